package qemu

import (
	"errors"
	"io"
	"os"
	"strings"

	"github.com/u-root/u-root/pkg/cpio"
)

// A File is a member of the initrd.
type File struct {
	Name string
	Data []byte
}

// packInitrd writes files as a newc cpio archive.
func packInitrd(w io.Writer, files []File) error {
	archive := cpio.Newc.Writer(w)
	for _, f := range files {
		if err := archive.WriteRecord(cpio.StaticFile(f.Name, string(f.Data), 0o555)); err != nil { // Linux, in tools/dev/linux, runs some.
			return err
		}
	}
	return cpio.WriteTrailer(archive)
}

// writeInitrd packs files into a temporary file and returns its path.
func writeInitrd(files []File) (string, error) {
	dir := os.TempDir()
	if strings.ContainsAny(dir, " ,") { // QEMU's -initrd splits at both.
		dir = "/tmp"
	}
	f, err := os.CreateTemp(dir, "interlock-initrd-")
	if err != nil {
		return "", err
	}
	if err := errors.Join(packInitrd(f, files), f.Close()); err != nil {
		os.Remove(f.Name())
		return "", err
	}
	return f.Name(), nil
}
