package qemu

import (
	"os"
	"runtime"
	"syscall"
)

// HasKVM reports whether this host lets us run the guest on its own CPUs. Setting INTERLOCK_NO_KVM says no.
func HasKVM() bool {
	if runtime.GOARCH != "amd64" || os.Getenv("INTERLOCK_NO_KVM") != "" {
		return false
	}
	device, err := os.OpenFile("/dev/kvm", os.O_RDWR, 0)
	if err != nil {
		return false
	}
	device.Close()
	return true
}

// processAttributes keep the terminal's signals from QEMU, and end it with us, however we end.
func processAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}
