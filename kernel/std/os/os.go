//go:build interlock

// Package os replaces Go's package of that name with what a kernel without
// files or processes can offer: arguments, exit and the standard streams.
package os

import (
	"interlock/kernel/initrd"
	"internal/oserror"
	"syscall"
	_ "unsafe" // For go:linkname.
)

// Args holds the program's name and its arguments.
var Args = arguments()

func arguments() []string {
	if args := initrd.Args(); len(args) > 0 {
		return args
	}
	return []string{"interlock"}
}

// Exit ends the program without running deferred calls. A status other than 0
// is reported as a panic.
func Exit(status int) { exit(status) }

//go:linkname exit
func exit(status int)

// Getpid returns 1: the program is the only one.
func Getpid() int { return 1 }

// Getpagesize returns the size of a page, in bytes.
func Getpagesize() int { return syscall.Getpagesize() }

// The errors that programs compare with.
var (
	ErrInvalid    = oserror.ErrInvalid
	ErrPermission = oserror.ErrPermission
	ErrExist      = oserror.ErrExist
	ErrNotExist   = oserror.ErrNotExist
	ErrClosed     = oserror.ErrClosed
)
