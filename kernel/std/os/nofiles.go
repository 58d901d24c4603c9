//go:build interlock

package os

import (
	"errors"
	"io/fs"
)

// There is no file system. These functions exist so that libraries which only
// sometimes use files can be compiled, and each fails with an error that says so.

// Types that package fs defines.
type (
	DirEntry  = fs.DirEntry
	FileInfo  = fs.FileInfo
	FileMode  = fs.FileMode
	PathError = fs.PathError
)

// The values that these have under Linux.
const (
	PathSeparator     = '/'
	PathListSeparator = ':'

	O_RDONLY, O_WRONLY, O_RDWR          = 0x0, 0x1, 0x2
	O_CREATE, O_EXCL, O_TRUNC, O_APPEND = 0x40, 0x80, 0x200, 0x400
)

type noFileSystem struct{}

func (noFileSystem) Error() string        { return "Interlock has no file system" }
func (noFileSystem) Is(target error) bool { return target == ErrNotExist }

func refuse(op, name string) error { return &PathError{Op: op, Path: name, Err: noFileSystem{}} }

// IsPathSeparator reports whether c is a slash.
func IsPathSeparator(c uint8) bool { return c == PathSeparator }

// IsNotExist reports whether err says that a file is missing.
func IsNotExist(err error) bool { return errors.Is(err, ErrNotExist) }

// Open fails.
func Open(name string) (*File, error) { return nil, refuse("open", name) }

// OpenFile fails.
func OpenFile(name string, flag int, perm FileMode) (*File, error) { return Open(name) }

// Create fails.
func Create(name string) (*File, error) { return Open(name) }

// CreateTemp fails.
func CreateTemp(dir, pattern string) (*File, error) { return Open(pattern) }

// MkdirTemp fails.
func MkdirTemp(dir, pattern string) (string, error) { return "", refuse("mkdir", pattern) }

// ReadFile fails.
func ReadFile(name string) ([]byte, error) { return nil, refuse("open", name) }

// WriteFile fails.
func WriteFile(name string, data []byte, perm FileMode) error { return refuse("open", name) }

// Remove fails.
func Remove(name string) error { return refuse("remove", name) }

// ReadDir fails.
func ReadDir(name string) ([]DirEntry, error) { return nil, refuse("open", name) }

// Readlink fails.
func Readlink(name string) (string, error) { return "", refuse("readlink", name) }

// Stat fails.
func Stat(name string) (FileInfo, error) { return nil, refuse("stat", name) }

// Lstat fails.
func Lstat(name string) (FileInfo, error) { return nil, refuse("lstat", name) }

// Executable fails.
func Executable() (string, error) { return "", refuse("executable", Args[0]) }

// Getwd fails.
func Getwd() (string, error) { return "", refuse("getwd", ".") }

// Stat fails.
func (f *File) Stat() (FileInfo, error) { return nil, refuse("stat", "") }

// Readdir fails.
func (f *File) Readdir(n int) ([]FileInfo, error) { return nil, refuse("readdir", "") }

// Readdirnames fails.
func (f *File) Readdirnames(n int) ([]string, error) { return nil, refuse("readdir", "") }
