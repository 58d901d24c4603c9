// Package stable makes storage that can be believed out of disks that cannot
// (Lampson and Sturgis). Every block has a checksum, so damage is never read as
// data. With two disks every block has two copies, which are never being written
// at the same time, so one mends the other.
//
// It needs nothing of the kernel, and is tested on the host.
package stable

import (
	"errors"
	"fmt"
)

// A Volume is an array of blocks on one disk, or mirrored over two. One thread
// may use it at a time. After an error from Flush, open it anew.
type Volume struct {
	copies  []Device
	onMend  func(Repair)
	stamp   uint64  // To be put on the disks before they first change; then 0.
	pending []write // Since the last Flush.
}

type write struct {
	sector int
	block  Block
}

// A Repair says that a sector of one disk has been rewritten from the other.
type Repair struct {
	Sector   int
	To, From string
	Cause    error // Nil if the copies were sound, but differed.
}

func (r Repair) String() string {
	why := "a write had reached only one of them"
	if _, damaged := r.Cause.(*DamageError); damaged {
		why = "its checksum was wrong"
	} else if r.Cause != nil {
		why = "it could not be read"
	}
	return fmt.Sprintf("mended sector %d of %s from %s: %s", r.Sector, r.To, r.From, why)
}

// A DamageError says that the only copy of a block has a wrong checksum, which
// is also what a torn write leaves.
type DamageError struct {
	Device string
	Sector int
}

func (e *DamageError) Error() string {
	return fmt.Sprintf("sector %d of %s is damaged: its checksum is wrong", e.Sector, e.Device)
}

// Open returns the volume on one or two devices. Of a mirror it compares every
// block, mends what it can and tells onMend, which may be nil. The stamp is a
// number, not 0, that has not been used for these disks before.
func Open(devices []Device, stamp uint64, onMend func(Repair)) (*Volume, error) {
	if len(devices) < 1 || len(devices) > 2 {
		return nil, fmt.Errorf("a volume needs one disk or two, not %d", len(devices))
	}
	v := &Volume{copies: devices, onMend: onMend, stamp: stamp}
	// The last user may have left writes in a cache. Nothing may come to rest on those.
	for _, d := range devices {
		if err := d.Flush(); err != nil {
			return nil, err
		}
	}
	if len(devices) == 1 {
		return v, nil
	}
	if err := v.checkMirror(); err != nil {
		return nil, err
	}
	for sector := stampSector; sector < sectors; sector++ {
		if _, err := v.read(sector); err != nil {
			return nil, err
		}
	}
	return v, nil
}

func sectorOf(block int) int {
	if block < 0 || block >= Blocks {
		panic(fmt.Sprintf("stable: there is no block %d: a volume has %d", block, Blocks))
	}
	return firstSector + block
}

// Read returns what was last written to a block.
func (v *Volume) Read(block int) (*Block, error) {
	sector := sectorOf(block)
	for i := len(v.pending) - 1; i >= 0; i-- {
		if w := v.pending[i]; w.sector == sector {
			return &w.block, nil
		}
	}
	return v.read(sector)
}

func (v *Volume) read(sector int) (*Block, error) {
	first, firstErr := readSealed(v.copies[0], sector)
	if len(v.copies) == 1 {
		return first, firstErr
	}
	second, secondErr := readSealed(v.copies[1], sector)
	switch {
	case firstErr != nil && secondErr != nil:
		// No power cut can do this, so it is not a DamageError, which a caller might excuse.
		return nil, errors.New("both copies of a block are lost:\n  " + firstErr.Error() + "\n  " + secondErr.Error())
	case firstErr != nil:
		return second, v.mend(0, sector, second, firstErr)
	case secondErr != nil || *first != *second:
		// If both are sound, a Flush was cut short. It promised nothing, so either will do.
		return first, v.mend(1, sector, first, secondErr)
	}
	return first, nil
}

func (v *Volume) mend(bad, sector int, good *Block, cause error) error {
	err := store(v.copies[bad], write{sector, *good})
	if err == nil && v.onMend != nil {
		v.onMend(Repair{sector, v.copies[bad].Name(), v.copies[1-bad].Name(), cause})
	}
	return err
}

// Write replaces a block. That is not stable until Flush has returned.
func (v *Volume) Write(block int, b *Block) {
	v.pending = append(v.pending, write{sectorOf(block), *b})
}

// Flush makes every earlier Write stable. If it is cut short, each of those
// blocks is old or new or, on a single disk, damaged.
func (v *Volume) Flush() error {
	writes := v.pending
	v.pending = nil
	if len(writes) == 0 {
		return nil
	}
	if err := v.renewStamp(); err != nil {
		return err
	}
	return v.storeAll(writes...)
}

// storeAll is done with the first disk before it touches the second.
func (v *Volume) storeAll(writes ...write) error {
	for _, d := range v.copies {
		if err := store(d, writes...); err != nil {
			return err
		}
	}
	return nil
}

func store(d Device, writes ...write) error {
	for _, w := range writes {
		if err := d.Write(w.sector, seal(w.sector, &w.block)); err != nil {
			return err
		}
	}
	return d.Flush()
}
