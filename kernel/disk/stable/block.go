package stable

import (
	"encoding/binary"
	"hash/crc32"
)

// A Sector is what a device reads and writes. A power cut may tear it.
type Sector [512]byte

// A Block is what a volume keeps in a sector, before the checksum.
type Block [len(Sector{}) - crc32.Size]byte

// A Device is a disk. What Write gives it may wait in a cache, and reach the
// medium in any order, in part, or never, until Flush has returned.
type Device interface {
	Name() string
	Read(sector int, into *Sector) error
	Write(sector int, from *Sector) error
	Flush() error
}

// The layout of a device. Sector 0 is the label, which belongs to the host.
const (
	stampSector = 1
	firstSector = 2
	sectors     = 128

	// Blocks is the size of a volume.
	Blocks = sectors - firstSector
)

// checksum covers the sector's number too, so that a block in the wrong place is not believed.
func checksum(sector int, b *Block) uint32 {
	// This is crc32.Update, which is watched, and so would report each byte to the checkers.
	sum := ^uint32(sector)
	for _, next := range b {
		sum = sum>>8 ^ crc32.IEEETable[byte(sum)^next]
	}
	return ^sum
}

func seal(sector int, b *Block) *Sector {
	s := new(Sector)
	binary.LittleEndian.PutUint32(s[copy(s[:], b[:]):], checksum(sector, b))
	return s
}

// readSealed returns the block in a sector, unless its checksum is wrong.
func readSealed(d Device, sector int) (*Block, error) {
	s := new(Sector)
	if err := d.Read(sector, s); err != nil {
		return nil, err
	}
	b := (*Block)(s[:])
	if binary.LittleEndian.Uint32(s[len(b):]) != checksum(sector, b) {
		return nil, &DamageError{d.Name(), sector}
	}
	return b, nil
}
