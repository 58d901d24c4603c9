package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"interlock/tools/lab"
)

// install replaces whatever release is under the prefix.
func install(destDir, prefix string) error {
	top, err := locate(destDir, prefix)
	if err != nil {
		return err
	}
	files, err := contents(command)
	if err != nil {
		return err
	}
	syscall.Umask(0o022) // Every user must be able to read it.
	if err := replace(top, files); err != nil {
		return fmt.Errorf("cannot install in %s: %w\nChoose a folder that you can write to, as in: make install PREFIX=~/.local", top, err)
	}
	fmt.Println("Installed", filepath.Join(top, command))
	if bin := filepath.Join(top, "bin"); destDir == "" && !slices.Contains(filepath.SplitList(os.Getenv("PATH")), bin) {
		fmt.Printf("Add %s to your PATH.\n", bin)
	}
	return nil
}

func replace(top string, files []file) error {
	// Both folders are tried first, so that a refusal leaves the old release whole.
	for _, dir := range []string{"bin", "share"} {
		const writable = 2
		dir = filepath.Join(top, dir)
		if err := os.MkdirAll(dir, 0o755); err != nil {
			return err
		}
		if err := syscall.Access(dir, writable); err != nil {
			return fmt.Errorf("%s: %w", dir, err)
		}
	}
	if err := remove(top); err != nil { // A file of an older kernel would be compiled too.
		return err
	}
	for _, f := range files {
		name := filepath.Join(top, f.name)
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(name, f.data, f.mode); err != nil {
			return err
		}
	}
	return nil
}

func uninstall(destDir, prefix string) error {
	top, err := locate(destDir, prefix)
	if err != nil {
		return err
	}
	if !exists(filepath.Join(top, sourceDir)) {
		return fmt.Errorf("there is no Interlock in %s. Give the PREFIX that you gave to make install", top)
	}
	return remove(top)
}

// remove deletes only what install writes.
func remove(top string) error {
	names := []string{command}
	for _, c := range completions {
		names = append(names, c.name)
	}
	for _, name := range lab.ProjectEntries {
		names = append(names, filepath.Join(sourceDir, name))
	}
	for _, name := range names {
		if err := os.RemoveAll(filepath.Join(top, name)); err != nil {
			return err
		}
	}
	os.Remove(filepath.Join(top, sourceDir)) // It stays if the user keeps something there.
	return nil
}

// locate returns the folder to install in, and refuses one where that would destroy something.
func locate(destDir, prefix string) (string, error) {
	if prefix == "" {
		return "", errors.New("PREFIX is empty. Name a folder, as in PREFIX=~/.local")
	}
	if prefix == "~" || strings.HasPrefix(prefix, "~/") { // Not every shell expands it after "=".
		home, err := os.UserHomeDir()
		if err != nil {
			return "", err
		}
		prefix = home + prefix[1:]
	}
	top, err := filepath.Abs(filepath.Join(destDir, prefix))
	source := filepath.Join(top, sourceDir)
	if exists(filepath.Join(top, "linker.ld")) || exists(filepath.Join(source, ".git")) || exists(filepath.Join(source, command)) {
		return "", fmt.Errorf("%s, or its %s, is a checkout of Interlock. Choose another PREFIX", top, sourceDir)
	}
	return top, err
}

func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}
