// Package disk drives the disks that --disk attaches. Package stable makes a
// volume of them, and package wal keeps transactions on that.
package disk

import (
	"errors"
	"interlock/kernel/disk/stable"
	"interlock/kernel/initrd"
	"strings"
	"sync"
)

var attached struct {
	lock   sync.Mutex // Guards the fields below.
	drives []stable.Device
	opened uint64 // How often.
}

// Attached reports whether the machine has a disk.
func Attached() bool { return len(initrd.File("disks")) > 0 }

// Open returns the volume on the machine's disk, or mirrored over its two. It
// tells onMend, which may be nil, of each copy that it mends. A volume that was
// opened before must not be used any more.
// Context: threads only; may sleep.
func Open(onMend func(stable.Repair)) (*stable.Volume, error) {
	if !Attached() {
		return nil, errors.New("the machine has no disk. Give it one with --disk FILE")
	}
	attached.lock.Lock()
	defer attached.lock.Unlock()
	if attached.drives == nil {
		for channel, name := range strings.Split(string(initrd.File("disks")), "\x00") {
			attached.drives = append(attached.drives, newDrive(channel, name))
		}
	}
	attached.opened++
	// The host draws the stamp, because the kernel's random numbers repeat with the seed.
	return stable.Open(attached.drives, uint64(initrd.Number("stamp", 0))+attached.opened, onMend)
}
