package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// A kernel is Debian's packages of one Linux, unpacked in the user's cache. Nothing is installed.
type kernel struct {
	root    string
	release string // As in "6.1.0-59-amd64".
}

func (k kernel) image() string { return filepath.Join(k.root, "boot", "vmlinuz-"+k.release) }

// findKernel returns the kernel that Debian ships today, and downloads it the first time.
func findKernel() (kernel, error) {
	for _, tool := range []string{"apt-cache", "apt-get", "dpkg-deb", "gcc", "make"} {
		if _, err := exec.LookPath(tool); err != nil {
			return kernel{}, fmt.Errorf("%s is missing. Measuring Linux needs Debian on amd64, with gcc and make", tool)
		}
	}
	images := dependencies("linux-image-amd64")
	if len(images) == 0 {
		return kernel{}, errors.New("apt knows no linux-image-amd64. Run apt-get update; the host must be Debian on amd64")
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return kernel{}, err
	}
	k := kernel{release: strings.TrimPrefix(images[0], "linux-image-")}
	k.root = filepath.Join(cache, "interlock-linux", k.release)
	if _, err := os.Stat(k.root); err == nil {
		return k, nil
	}
	return k, k.download()
}

var linuxDependency = regexp.MustCompile(`(?m)^ +Depends: (linux-(?:image|headers|kbuild)-\S+)`)

// dependencies returns the other parts of Linux that a package needs.
func dependencies(name string) (names []string) {
	cmd := exec.Command("apt-cache", "depends", name)
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	out, _ := cmd.Output() // An unknown package has none.
	for _, match := range linuxDependency.FindAllStringSubmatch(string(out), -1) {
		names = append(names, match[1])
	}
	return names
}

// download makes the root appear whole, or not at all.
func (k kernel) download() error {
	if err := os.MkdirAll(filepath.Dir(k.root), 0o777); err != nil {
		return err
	}
	draft, err := os.MkdirTemp(filepath.Dir(k.root), "draft-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(draft)
	headers := "linux-headers-" + k.release
	packages := append([]string{"linux-image-" + k.release, headers, "busybox-static"}, dependencies(headers)...)
	fmt.Fprintln(os.Stderr, "Downloading", strings.Join(packages, ", "))
	if err := run(draft, "apt-get", append([]string{"download"}, packages...)...); err != nil {
		return err
	}
	archives, err := os.ReadDir(draft)
	if err != nil {
		return err
	}
	for _, archive := range archives {
		if err := run(draft, "dpkg-deb", "--extract", archive.Name(), "root"); err != nil {
			return err
		}
	}
	if err := os.RemoveAll(filepath.Join(draft, "root", "lib", "modules")); err != nil { // Most of the size, and of no use.
		return err
	}
	return os.Rename(filepath.Join(draft, "root"), k.root)
}

// run is silent unless the program fails.
func run(dir, program string, args ...string) error {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "MAKEFLAGS=") // Our own make's variables are not for Linux's.
	if said, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s failed: %w\n%s", program, err, said)
	}
	return nil
}
