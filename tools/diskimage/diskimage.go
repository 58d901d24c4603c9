// Package diskimage opens the files that --disk names, and creates those that are missing.
package diskimage

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"time"
)

// lockPatience lets the QEMU of a run that was just killed finish dying.
const lockPatience = 2 * time.Second

// A Set is one image, or the two of a mirror. No other run can have them until
// it has been closed, and so has every process that has inherited the files.
type Set []*os.File

// Close gives the images up.
func (s Set) Close() {
	for _, f := range s {
		if f != nil {
			f.Close()
		}
	}
}

// Open opens and locks the images. A missing one is made as a copy of the other,
// or else empty, but only once all that exist have been accepted. It tells say what it makes.
func Open(paths []string, say func(string)) (_ Set, err error) {
	if len(paths) > 2 {
		return nil, fmt.Errorf("--disk was given %d times. Give one image, or two for a mirror", len(paths))
	}
	set := make(Set, len(paths))
	defer func() {
		if err != nil {
			set.Close()
		}
	}()
	for i, path := range paths {
		if path == "" {
			return nil, errors.New("--disk needs the name of a file")
		}
		set[i], err = set.open(path)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, refusal(path, err)
		}
	}
	for i, path := range paths {
		if set[i] != nil {
			continue
		}
		if err := set.create(path, say); err != nil {
			return nil, fmt.Errorf("cannot create the disk image %s: %w", path, cause(err))
		}
		set[i], err = set.open(path)
		if err != nil {
			return nil, refusal(path, err)
		}
	}
	return set, nil
}

func refusal(path string, err error) error {
	return fmt.Errorf("cannot use %s as a disk: %w", path, cause(err))
}

// cause drops the name of the system call, and the path, which our own message has.
func cause(err error) error {
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return errno
	}
	return err
}

// open opens an image that exists, and is not yet in the set.
func (s Set) open(path string) (*os.File, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		if target, _ := os.Readlink(path); target != "" && errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("it is a link to %s, which does not exist", target)
		}
		return nil, err
	case info.IsDir():
		return nil, fmt.Errorf("it is a directory. Name a file, such as %s", filepath.Join(path, "bank.img"))
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not a regular file")
	case info.Mode()&0o222 == 0: // The system would let root write to it.
		return nil, errors.New("it is read-only, and even recovery writes. Work on a copy, or allow writing with chmod u+w")
	case slices.ContainsFunc(s, func(f *os.File) bool { other, _ := f.Stat(); return os.SameFile(info, other) }):
		return nil, errors.New("it is the same file as the other --disk. A mirror needs two")
	}
	f, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil, err
	}
	if err := accept(f, info.Size()); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func accept(f *os.File, size int64) error {
	label := make([]byte, min(size, sectorSize))
	if _, err := f.ReadAt(label, 0); err != nil {
		return err
	}
	if err := check(label, size); err != nil {
		return err
	}
	for deadline := time.Now().Add(lockPatience); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if err := syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != syscall.EWOULDBLOCK {
			return err
		}
	}
	return errors.New("another run is using it. Let that one end, or name another file")
}

// create makes an image, as a copy of one in the set if there is one.
func (s Set) create(path string, say func(string)) error {
	image, news := blank(), fmt.Sprintf("Created the disk image %s.\n", path)
	for _, f := range s {
		if f != nil {
			if _, err := io.ReadFull(io.NewSectionReader(f, 0, imageSize), image); err != nil {
				return err
			}
			news = fmt.Sprintf("Created the disk image %s, as a mirror of %s.\n", path, f.Name())
		}
	}
	err := publish(path, image)
	if err == nil && say != nil {
		say(news)
	}
	if errors.Is(err, fs.ErrExist) {
		return nil // Another run was faster. Its file is judged like any other.
	}
	return err
}

// publish makes a file appear whole or not at all, and replaces none.
func publish(path string, data []byte) error {
	dir, _ := filepath.Split(path)
	f, err := os.OpenFile(dir+".interlock-"+rand.Text(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	_, err = f.Write(data)
	if err := errors.Join(err, f.Sync(), f.Close()); err != nil {
		return err
	}
	err = os.Link(f.Name(), path)
	if err != nil && !errors.Is(err, fs.ErrExist) {
		// Some file systems have no links. There a rename is the best that can be done.
		if _, missing := os.Lstat(path); missing != nil {
			err = os.Rename(f.Name(), path)
		}
	}
	if folder, _ := os.Open(dir + "."); folder != nil {
		folder.Sync() // The name must outlast a power cut too, where the file system can promise that.
		folder.Close()
	}
	return err
}
