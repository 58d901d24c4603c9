package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

var hosts = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64"}

// writeTarball packs an installation for a host, or for this one, into one folder of an archive.
func writeTarball(host string) error {
	if host == "" {
		host = runtime.GOOS + "/" + runtime.GOARCH
	}
	if !slices.Contains(hosts, host) {
		return fmt.Errorf("FOR must be one of %s, not %q", strings.Join(hosts, ", "), host)
	}
	system, processor, _ := strings.Cut(host, "/")
	binary := fmt.Sprintf("%s-%s-%s", command, system, processor)
	build := exec.Command("go", "build", "-ldflags=-s -w", "-o", binary, "./tools/interlock")
	build.Env, build.Stderr = append(os.Environ(), "GOOS="+system, "GOARCH="+processor), os.Stderr
	if err := build.Run(); err != nil {
		return fmt.Errorf("cannot build the command for %s: %w", host, err)
	}
	defer os.Remove(binary)
	files, err := contents(binary)
	if err != nil {
		return err
	}
	version, err := ask("--version")
	if err != nil {
		return err
	}
	top := fmt.Sprintf("interlock-%s-%s-%s", strings.TrimSpace(strings.TrimPrefix(version, "interlock version")), system, processor)
	archive, err := pack(top, files)
	if err != nil {
		return err
	}
	return publish(top+".tar.gz", archive)
}

func pack(top string, files []file) ([]byte, error) {
	var archive bytes.Buffer
	packed := gzip.NewWriter(&archive)
	w, now := tar.NewWriter(packed), time.Now().Truncate(time.Second)
	for _, f := range files {
		if err := w.WriteHeader(&tar.Header{Name: path.Join(top, f.name), Mode: int64(f.mode), Size: int64(len(f.data)), ModTime: now}); err != nil {
			return nil, err
		}
		if _, err := w.Write(f.data); err != nil {
			return nil, err
		}
	}
	err := errors.Join(w.Close(), packed.Close())
	return archive.Bytes(), err
}

// publish writes a file to distDir, and says so.
func publish(name string, data []byte) error {
	name = filepath.Join(distDir, name)
	if err := os.MkdirAll(distDir, 0o777); err != nil {
		return err
	}
	if err := os.WriteFile(name, data, 0o666); err != nil {
		return err
	}
	fmt.Println("Wrote", name)
	return nil
}
