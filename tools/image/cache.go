package image

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"time"
)

// A shelf is a part of the cache. Its entries are folders that are named by
// what they were made from, and appear whole, so runs need no lock.
type shelf struct {
	name string // With the version of its entries' layout.
	keep int    // How many entries stay, besides those in use.
}

var (
	imageShelf  = shelf{"images-v1", 48}
	gorootShelf = shelf{"goroots-v1", 8}
	hollowShelf = shelf{"hollow-v2", 8}
	sourceShelf = shelf{"sources-v1", 48}
)

// inUse is how long after its last look-up an entry may still be needed by another run.
const inUse = 2 * time.Minute

// cached returns the entry for key. If there is none, fill makes it in an empty folder.
func (b *Builder) cached(s shelf, key string, fill func(dir string) error) (string, error) {
	parent := filepath.Join(b.Cache, s.name)
	entry := filepath.Join(parent, key)
	if now := time.Now(); os.Chtimes(entry, now, now) == nil {
		return entry, nil
	}
	if err := os.MkdirAll(parent, 0o777); err != nil {
		return "", err
	}
	draft, err := os.MkdirTemp(parent, "draft-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(draft)
	if err := fill(draft); err != nil {
		return "", err
	}
	// If another run got there first, its entry is as good as ours.
	if err := os.Rename(draft, entry); err != nil && !isDir(entry) {
		return "", err
	}
	trim(parent, s.keep)
	return entry, nil
}

// trim removes all but the most recently used entries. What it cannot remove waits for the next time.
func trim(parent string, keep int) {
	entries, _ := os.ReadDir(parent)
	var infos []os.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			infos = append(infos, info)
		}
	}
	slices.SortFunc(infos, func(a, b os.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, info := range infos[min(keep, len(infos)):] {
		// Renaming first means that nobody finds half an entry.
		old := filepath.Join(parent, "old-"+digest(info.Name()))
		entry := filepath.Join(parent, info.Name())
		if time.Since(info.ModTime()) > inUse && !isPinned(entry) && os.Rename(entry, old) == nil {
			os.RemoveAll(old)
		}
	}
}

// pin keeps an entry in the cache until the file is closed or collected. Without locks, it keeps nothing.
func pin(entry string) *os.File {
	f, err := os.Open(entry)
	if err == nil {
		syscall.Flock(int(f.Fd()), syscall.LOCK_SH)
	}
	return f
}

func isPinned(entry string) bool {
	f, err := os.Open(entry)
	if err != nil {
		return false
	}
	defer f.Close()
	return syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == syscall.EWOULDBLOCK
}

// digest names a list of strings.
func digest(parts ...string) string {
	h := sha256.New()
	for _, part := range parts {
		fmt.Fprintf(h, "%d:%s", len(part), part)
	}
	return fmt.Sprintf("%x", h.Sum(nil)[:12])
}

// kernelDigest changes whenever the kernel's source does.
func (b *Builder) kernelDigest() (string, error) {
	var parts []string
	add := func(file string) error {
		text, err := os.ReadFile(filepath.Join(b.Root, file))
		parts = append(parts, file, string(text))
		return err
	}
	for _, layer := range layers {
		err := walkSource(filepath.Join(b.Root, layer), func(file string) error { return add(filepath.Join(layer, file)) })
		if err != nil {
			return "", err
		}
	}
	err := add("linker.ld")
	return digest(parts...), err
}
