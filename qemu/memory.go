package qemu

import (
	"encoding/json"
	"fmt"
)

// SaveMemory asks QEMU to copy bytes at one of the guest's virtual addresses to a file.
// It does not wait, but QEMU carries out its commands in order.
func (m *Machine) SaveMemory(address, size uint64, path string) error {
	file, _ := json.Marshal(path)
	return m.monitor.sendWith("memsave", fmt.Sprintf(`{"val":%d,"size":%d,"filename":%s}`, address, size, file))
}

// Break sends a break down the serial line, once earlier commands have been carried out.
func (m *Machine) Break() error { return m.monitor.sendWith("chardev-send-break", `{"id":"console"}`) }
