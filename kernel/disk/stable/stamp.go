package stable

import (
	"encoding/binary"
	"fmt"
)

// Mending an out-of-date or unrelated disk block by block would mix two
// histories. So whoever changes a volume first gives it a new stamp, and two
// disks are a mirror only while their stamps agree.
type stamp struct {
	current  uint64
	previous uint64 // The same, except while the other disk may still have the old one.
}

func decodeStamp(b *Block) stamp {
	return stamp{binary.LittleEndian.Uint64(b[0:]), binary.LittleEndian.Uint64(b[8:])}
}

func (s stamp) write() write {
	w := write{sector: stampSector}
	binary.LittleEndian.PutUint64(w.block[0:], s.current)
	binary.LittleEndian.PutUint64(w.block[8:], s.previous)
	return w
}

func (s stamp) follows(other stamp) bool {
	return s.current == other.current || s.previous == other.current
}

func (v *Volume) checkStamps() error {
	var stamps [2]stamp
	for i, d := range v.copies {
		b, err := readSealed(d, stampSector)
		if _, damaged := err.(*DamageError); damaged {
			return nil // It is mended like any other block.
		} else if err != nil {
			return err
		}
		stamps[i] = decodeStamp(b)
	}
	if stamps[0].follows(stamps[1]) || stamps[1].follows(stamps[0]) {
		return nil
	}
	return fmt.Errorf("%s and %s are not a mirror: one has been written without the other.\n"+
		"Neither has been changed. Move away the one that you do not want, and it is made anew as a copy",
		v.copies[0].Name(), v.copies[1].Name())
}

// renewStamp takes two steps, so that the disks agree wherever the power fails.
func (v *Volume) renewStamp() error {
	if v.stamp == 0 {
		return nil
	}
	next := stamp{v.stamp, v.stamp}
	if len(v.copies) == 2 {
		old, err := v.read(stampSector)
		if err == nil {
			err = v.storeAll(stamp{v.stamp, decodeStamp(old).current}.write())
		}
		if err != nil {
			return err
		}
	}
	v.stamp = 0
	return v.storeAll(next.write())
}
