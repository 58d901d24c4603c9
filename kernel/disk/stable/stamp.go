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

// checkMirror refuses two disks that have different histories.
func (v *Volume) checkMirror() error {
	if first, second, sound := v.pair(stampSector); sound {
		if a, b := decodeStamp(first), decodeStamp(second); !a.follows(b) && !b.follows(a) {
			return v.notAMirror()
		}
		return nil
	}
	// With a stamp lost, the blocks themselves must agree.
	for sector := firstSector; sector < sectors; sector++ {
		if first, second, sound := v.pair(sector); sound && *first != *second {
			return v.notAMirror()
		}
	}
	return nil
}

func (v *Volume) pair(sector int) (first, second *Block, sound bool) {
	first, firstErr := readSealed(v.copies[0], sector)
	second, secondErr := readSealed(v.copies[1], sector)
	return first, second, firstErr == nil && secondErr == nil
}

func (v *Volume) notAMirror() error {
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
