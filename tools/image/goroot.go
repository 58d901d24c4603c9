package image

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// The kernel is compiled under a private GOROOT made of symbolic links. It has
// the stock library, but for the packages that kernel/std replaces, and our
// layers stand in it as interlock/..., so each side can import the other.

// goroot returns the private GOROOT, making it if need be.
func (b *Builder) goroot() (string, error) {
	files, err := b.replacementFiles()
	if err != nil {
		return "", err
	}
	importable, err := b.supportedPackages()
	if err != nil {
		return "", err
	}
	hollow, err := b.hollowSources(importable)
	if err != nil {
		return "", err
	}
	key := digest(slices.Concat([]string{filepath.Base(hollow), b.Root, b.StockRoot, b.GoVersion, fmt.Sprint(twinnedPackages, twinAssembly)}, files, importable)...)
	return b.cached(gorootShelf, key, func(dir string) error {
		for _, name := range []string{"bin", "lib", "pkg", "VERSION", "go.env"} {
			if err := link(filepath.Join(b.StockRoot, name), filepath.Join(dir, name)); err != nil {
				return err
			}
		}
		for _, layer := range layers {
			if err := link(filepath.Join(b.Root, layer), filepath.Join(dir, "src", "interlock", layer)); err != nil {
				return err
			}
		}
		for _, file := range files {
			if err := link(filepath.Join(b.stdDir(), file), filepath.Join(dir, "src", file)); err != nil {
				return err
			}
		}
		if err := b.addTwins(filepath.Join(dir, "src"), importable); err != nil {
			return err
		}
		hollowFiles, err := copyHollow(hollow, filepath.Join(dir, "src"))
		if err != nil {
			return err
		}
		return b.linkStock(filepath.Join(dir, "src"), ".", append(hollowFiles, files...))
	})
}

func (b *Builder) stdDir() string { return filepath.Join(b.Root, "kernel", "std") }

// replacementFiles lists the files of kernel/std that stand in for a stock package's, as "runtime/panic.go".
func (b *Builder) replacementFiles() ([]string, error) {
	var files []string
	err := walkSource(b.stdDir(), func(file string) error {
		if dir := path.Dir(file); dir != "." && isDir(filepath.Join(b.StockRoot, "src", dir)) {
			files = append(files, file)
		}
		return nil
	})
	return files, err
}

// linkStock fills the folder src/dir with the stock entries that are not replaced.
func (b *Builder) linkStock(src, dir string, replacements []string) error {
	stock := filepath.Join(b.StockRoot, "src", dir)
	entries, err := os.ReadDir(stock)
	if err != nil {
		return err
	}
	replaced := slices.ContainsFunc(replacements, func(file string) bool { return path.Dir(file) == dir })
	for _, entry := range entries {
		from, to := filepath.Join(stock, entry.Name()), filepath.Join(src, dir, entry.Name())
		switch {
		case isDir(to): // It has a replacement somewhere inside.
			err = b.linkStock(src, path.Join(dir, entry.Name()), replacements)
		case exists(to): // It is a replacement, or a copy that imports a twin.
		case !replaced || isDir(from):
			err = link(from, to)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Packages lists the import paths of the kernel's own packages under the private GOROOT.
func (b *Builder) Packages() ([]string, error) {
	var packages []string
	for _, layer := range layers {
		err := walkSource(filepath.Join(b.Root, layer), func(file string) error {
			name := path.Join("interlock", layer, path.Dir(file))
			if std, ok := strings.CutPrefix(name, "interlock/kernel/std/"); ok && isDir(filepath.Join(b.StockRoot, "src", std)) {
				name = std
			}
			if path.Ext(file) == ".go" {
				packages = append(packages, name)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	slices.Sort(packages)
	return slices.Compact(packages), nil
}

// walkSource visits each file under dir that can be part of an image, by its path from dir.
func walkSource(dir string, visit func(file string) error) error {
	if !isDir(dir) {
		return nil
	}
	return fs.WalkDir(os.DirFS(dir), ".", func(file string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && entry.Name() == "testdata":
			return fs.SkipDir
		case entry.IsDir(), strings.HasPrefix(entry.Name(), "."), strings.HasSuffix(file, "_test.go"):
			return nil
		case slices.Contains([]string{".go", ".s", ".S", ".h", ".txt"}, path.Ext(file)):
			return visit(file)
		}
		return nil
	})
}

func link(from, to string) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return os.Symlink(from, to)
}

func exists(name string) bool {
	_, err := os.Lstat(name)
	return err == nil
}

func isDir(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}
