//go:build interlock

// Package syscall is the little that the stock package time asks of an
// operating system. It finds no zone files, and so keeps UTC.
package syscall

import (
	"internal/strconv"
	_ "unsafe" // For go:linkname.
)

// An Errno is a Unix error number.
type Errno uintptr

// ENOENT and ENOSYS are the only errors that occur. Package filepath names the other.
const (
	ENOENT  Errno = 2
	ENOTDIR Errno = 20
	ENOSYS  Errno = 38
)

// Error returns the message.
func (e Errno) Error() string {
	switch e {
	case ENOENT:
		return "no such file or directory"
	case ENOSYS:
		return "Interlock has no system calls"
	}
	return "errno " + strconv.Itoa(int(e))
}

// The values that these have under Linux.
const (
	O_RDONLY = 0
	SIGCHLD  = 17
)

// Open fails: there are no files.
func Open(string, int, uint32) (int, error) { return -1, ENOENT }

// Read fails, as Open.
func Read(int, []byte) (int, error) { return 0, ENOENT }

// Seek fails, as Open.
func Seek(int, int64, int) (int64, error) { return 0, ENOENT }

// Close fails, as Open.
func Close(int) error { return ENOENT }

// Kill fails: there are no processes.
func Kill(int, int) error { return ENOENT }

// Getpid returns 1.
func Getpid() int { return 1 }

// Getpagesize returns the size of a page, in bytes.
func Getpagesize() int { return 4096 }

// Getenv knows one variable: an empty TZ, which means UTC.
func Getenv(key string) (value string, found bool) { return "", key == "TZ" }

// Syscall fails, so a library that asks whether it has a terminal is told that it has none.
//
//go:linkname Syscall
func Syscall(trap, a1, a2, a3 uintptr) (r1, r2 uintptr, err Errno) { return ^uintptr(0), 0, ENOSYS }
