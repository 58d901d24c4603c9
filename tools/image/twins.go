package image

import (
	"errors"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"
)

// A twin is one of the twinnedPackages under a second import path, where the
// compiler agrees to watch it. The runtime keeps the original, and the packages
// that a program can import get the twin.

// twinFolder holds the twins in the private GOROOT.
const twinFolder = "internal/twin"

func twinOf(name string) string { return path.Join(twinFolder, path.Base(name)) }

// addTwins writes the twins under src, with a copy of each file of the importers that must import one.
func (b *Builder) addTwins(src string, importers []string) error {
	var paths []string
	for _, name := range twinnedPackages {
		paths = append(paths, strconv.Quote(name), strconv.Quote(twinOf(name)))
	}
	redirect := strings.NewReplacer(paths...)
	var errs []error
	for _, name := range twinnedPackages {
		errs = append(errs, b.eachStockFile(name, func(file, text string) error {
			return writeText(filepath.Join(src, twinOf(name), file), redirect.Replace(text))
		}))
		if text, ok := twinAssembly[name]; ok {
			errs = append(errs, writeText(filepath.Join(src, twinOf(name), "twin.s"), text))
		}
	}
	for _, name := range importers {
		if b.isReplaced(name) {
			continue // Ours replaces it.
		}
		errs = append(errs, b.eachStockFile(name, func(file, text string) error {
			if changed := redirect.Replace(text); changed != text {
				return writeText(filepath.Join(src, name, file), changed)
			}
			return nil
		}))
	}
	return errors.Join(errs...)
}

// eachStockFile visits the Go files of a standard package, but for its tests.
func (b *Builder) eachStockFile(name string, visit func(file, text string) error) error {
	dir := filepath.Join(b.StockRoot, "src", name)
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".go" || strings.HasSuffix(entry.Name(), "_test.go") {
			continue
		}
		text, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			return err
		}
		if err := visit(entry.Name(), string(text)); err != nil {
			return err
		}
	}
	return nil
}

func writeText(name, text string) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	return os.WriteFile(name, []byte(text), 0o666)
}
