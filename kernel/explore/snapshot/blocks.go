package snapshot

import "interlock/kernel/explore/pool"

// BlockSize is the unit in which memory is compared, stored and restored.
const BlockSize = 128

type block [BlockSize / 8]uint64

// differs is unrolled, without branches, because the search spends most of its time here.
func (a *block) differs(b *block) bool {
	return a.four(b, 0)|a.four(b, 4)|a.four(b, 8)|a.four(b, 12) != 0
}

func (a *block) four(b *block, i int) uint64 {
	return a[i] ^ b[i] | (a[i+1] ^ b[i+1]) | (a[i+2] ^ b[i+2]) | (a[i+3] ^ b[i+3])
}

const goldenRatio = 0x9e3779b97f4a7c15

func (a *block) hash() uint32 {
	var h uint64
	for i := 0; i < len(a); i += 4 {
		h = ((((h+a[i])*goldenRatio+a[i+1])*goldenRatio+a[i+2])*goldenRatio + a[i+3]) * goldenRatio
		h ^= h >> 29
	}
	return uint32(h * goldenRatio >> 32)
}

// An index finds numbered things by their hash. It grows as it fills.
type index struct {
	slots, spare []slot
	used         int
}

type slot struct{ hash, number uint32 } // Number 0 is an empty slot.

const firstIndexSize = 1 << 12

func newIndex(p *pool.Pool, most int) index {
	size := firstIndexSize
	for size < most*3/2 {
		size *= 2
	}
	x := index{slots: pool.Room[slot](p, size), spare: pool.Room[slot](p, size/2)}
	x.reset()
	return x
}

func (x *index) reset() {
	x.slots, x.used = x.slots[:firstIndexSize], 0
	clear(x.slots)
}

// fill puts a new entry in the empty slot at which a search ended.
func (x *index) fill(at *slot, entry slot) {
	*at = entry
	x.used++
	if x.used*2 <= len(x.slots) || len(x.slots) == cap(x.slots) {
		return
	}
	old := append(x.spare[:0], x.slots...)
	x.slots = x.slots[:2*len(old)]
	clear(x.slots)
	for _, entry := range old {
		if entry.number != 0 {
			i := entry.hash
			for x.at(i).number != 0 {
				i++
			}
			*x.at(i) = entry
		}
	}
}

func (x *index) at(i uint32) *slot { return &x.slots[int(i)&(len(x.slots)-1)] }

// blocks stores each distinct content once.
type blocks struct {
	all   []block // Number 0 is not used.
	index index
}

// number returns the number of b's content, or 0 if adding it would leave
// no room for so many spare blocks.
func (s *blocks) number(b *block, spare int) uint32 {
	hash := b.hash()
	for i := hash; ; i++ {
		switch at := s.index.at(i); {
		case at.number == 0 && len(s.all)+spare >= cap(s.all):
			return 0
		case at.number == 0:
			s.all = append(s.all, *b)
			s.index.fill(at, slot{hash, uint32(len(s.all) - 1)})
			return uint32(len(s.all) - 1)
		case at.hash == hash && !b.differs(&s.all[at.number]):
			return at.number
		}
	}
}
