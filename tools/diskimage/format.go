package diskimage

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
)

// The host's part of the format in docs/transactions.md: the label, and what an unused sector looks like.
const (
	magic      = "Interlock disk\n\x00"
	version    = 1
	sectorSize = 512
	imageSize  = 128 * sectorSize
)

// blank returns a new image. It has a stamp of its own, so that it is no other's mirror.
func blank() []byte {
	image := make([]byte, imageSize)
	binary.LittleEndian.PutUint32(image[copy(image, magic):], version)
	stamp := NewStamp()
	binary.LittleEndian.PutUint64(image[sectorSize:], stamp)
	binary.LittleEndian.PutUint64(image[sectorSize+8:], stamp)
	for sector := 1; sector < imageSize/sectorSize; sector++ {
		block := image[sector*sectorSize:][:sectorSize-crc32.Size]
		binary.LittleEndian.AppendUint32(block, crc32.Update(uint32(sector), crc32.IEEETable, block))
	}
	return image
}

// NewStamp returns a number for the kernel to stamp the disks with, if it changes them.
func NewStamp() uint64 { return 1 + rand.Uint64N(1<<62) }

// check judges a file by its first bytes and its size.
func check(start []byte, size int64) error {
	label, ours := bytes.CutPrefix(start, []byte(magic))
	if !ours || len(label) < 4 {
		return errors.New("it is not an Interlock disk image. Name a file that does not exist, and a new image or mirror is made there")
	}
	switch v := binary.LittleEndian.Uint32(label); {
	case v > version:
		return fmt.Errorf("its format is version %d, and this Interlock knows only version %d. Use a newer release", v, version)
	case v < 1:
		return errors.New("its label is damaged. If it has a mirror, move it away, and it is made anew as a copy")
	case size != imageSize:
		return fmt.Errorf("it has %d bytes, and a whole image has %d. If it has a mirror, move it away, and it is made anew as a copy", size, imageSize)
	}
	return nil
}
