package main

import (
	"embed"
	"fmt"
	"os"
	"path/filepath"

	"interlock/qemu"
)

//go:embed guest
var guest embed.FS

// initrd builds the benchmarks' module, and returns all the files that Linux will have.
func (k kernel) initrd() ([]qemu.File, error) {
	work, err := os.MkdirTemp("", "interlock-linux-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(work)
	if err := os.CopyFS(work, guest); err != nil {
		return nil, err
	}
	module := filepath.Join(work, "guest")
	common, err := k.find("usr/src/linux-headers-*-common")
	if err != nil {
		return nil, err
	}
	// The packages' own Makefile has absolute paths, so we start from the common one.
	configured := filepath.Join(k.root, "usr/src/linux-headers-"+k.release)
	if err := run(common, "make", "O="+configured, "M="+module, "CONFIG_DEBUG_INFO_BTF_MODULES=", "modules"); err != nil {
		return nil, err
	}
	busybox, err := k.find("bin/busybox", "usr/bin/busybox")
	if err != nil {
		return nil, err
	}
	var files []qemu.File
	for _, name := range []string{busybox, filepath.Join(module, "init"), filepath.Join(module, "bench.ko")} {
		data, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		files = append(files, qemu.File{Name: filepath.Base(name), Data: data})
	}
	return files, nil
}

// find returns the first file under the root that fits a pattern.
func (k kernel) find(patterns ...string) (string, error) {
	for _, pattern := range patterns {
		if found, _ := filepath.Glob(filepath.Join(k.root, pattern)); found != nil {
			return found[0], nil
		}
	}
	return "", fmt.Errorf("%s has no %s. Delete that folder, and try again", k.root, patterns[0])
}
