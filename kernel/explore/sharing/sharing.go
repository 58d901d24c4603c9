// Package sharing learns which plain accesses the explorer must interleave.
//
// A step is one visible operation, and the hidden plain accesses that follow it.
// Hiding them loses nothing unless two threads can be in the middle of conflicting
// ones. So each thread carries the Footprint of its latest step, and an access
// that conflicts with another thread's footprint makes its variable visible. The
// search then starts again. One that learns nothing new has missed nothing.
package sharing

import "interlock/kernel/explore/pool"

// Classes is a set of shared words. Beyond 64 of them several share a bit, which
// can only make too much visible.
type Classes uint64

// A Footprint is the shared words that a step has read and written.
type Footprint struct{ Reads, Writes Classes }

// Add records an access.
func (f *Footprint) Add(c Classes, write bool) {
	if write {
		f.Writes |= c
	} else {
		f.Reads |= c
	}
}

// An Access says what is done to a word.
type Access uint8

// An access that is not Plain is atomic, or made under a lock that the explorer trusts.
const (
	Write Access = 1 << iota
	Plain
)

// A word is shared once two threads have used it, one has written to it, and some access was plain.
type word struct {
	index  uintptr // Its address over 8, plus 1.
	number uint32  // From 1, in the order of becoming shared.
	user   uint8
	seen   Access
}

// Several stands for a thread that cannot be told from the others, and so shares all that it uses.
const Several = 0xff

const tableBits = 17

// A Table holds what has been learnt. Nothing takes effect before Settle, so
// that within one search the same move always makes the same step.
type Table struct {
	words               []word
	used                int
	shared, settled     uint32
	racy, visible       Classes
	mixed, settledMixed Classes // Some of their accesses are not plain.
}

// Init prepares the table. If all is set, every shared word is visible.
func (t *Table) Init(p *pool.Pool, all bool) {
	t.words = pool.Make[word](p, 1<<tableBits)
	if all {
		t.racy, t.visible = ^Classes(0), ^Classes(0)
	}
}

// Stale reports whether anything has been learnt since Settle.
func (t *Table) Stale() bool {
	return t.shared != t.settled || t.racy != t.visible || t.mixed != t.settledMixed
}

// Settle puts what has been learnt into effect.
func (t *Table) Settle() { t.settled, t.visible, t.settledMixed = t.shared, t.racy, t.mixed }

// IsMixed reports whether a footprint has a word that is also used atomically. Such an
// access leaves no footprint of its own, so it can only be compared with one that is still there.
func (t *Table) IsMixed(f Footprint) bool { return (f.Reads|f.Writes)&t.settledMixed != 0 }

// Touch notes that a thread uses some bytes. It returns the shared words among
// them, and whether a plain access to them must be a step of its own.
func (t *Table) Touch(address, size uintptr, thread uint8, access Access) (c Classes, visible bool) {
	for index := address/8 + 1; index <= (address+size-1)/8+1; index++ {
		w := t.find(index, thread)
		if w == nil {
			return c, true // We cannot follow it, so we must assume the worst.
		}
		if w.number == 0 {
			if w.user != thread {
				w.user = Several
			}
			w.seen |= access
			if w.user == Several && w.seen == Write|Plain {
				t.shared++
				w.number = t.shared
			}
		} else if w.number <= t.settled {
			c |= 1 << (w.number % 64)
		}
	}
	if access&Plain == 0 {
		t.mixed |= c
	}
	return c, c&t.visible != 0
}

func (t *Table) find(index uintptr, thread uint8) *word {
	for i := uint64(index) * 0x9e3779b97f4a7c15 >> (64 - tableBits); ; i++ {
		switch w := &t.words[i%(1<<tableBits)]; {
		case w.index == index:
			return w
		case w.index != 0:
		case t.used == len(t.words)*3/4:
			return nil
		default:
			t.used++
			w.index, w.user = index, thread
			return w
		}
	}
}

// Compare learns from an access that is made while other threads have the given footprint.
func (t *Table) Compare(c Classes, write bool, others Footprint) {
	t.racy |= c & others.Writes
	if write {
		t.racy |= c & others.Reads
	}
}
