//go:build !linux

package qemu

import "syscall"

// HasKVM reports whether this host lets us run the guest on its own CPUs. Only Linux does.
func HasKVM() bool { return false }

// processAttributes keep the terminal's signals from QEMU.
func processAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true}
}
