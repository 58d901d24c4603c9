// Package snapshot saves, recognises and restores the contents of memory.
//
// Memory is watched in blocks. A block gets a column once it has been seen to
// change, and a state is then a short row of numbers, one per column, that name
// the blocks' contents. States are compared in full: no hash stands in for one.
package snapshot

import (
	"interlock/kernel/explore/pool"
	"unsafe"
)

// MaxBlocks is the most that can be watched.
const MaxBlocks = 1 << 16

// A watch is one block of the program's memory.
type watch struct {
	memory   *block
	expected *block // What it held at the last Save or Restore.
	original uint32 // The number of what it held at the start.
	column   int32  // -1 until it has changed.
}

// A Store holds states, numbered from 0 in the order in which they were first saved.
type Store struct {
	// Full is set once something did not fit. No more states can be saved.
	Full bool

	blocks  blocks
	watches []watch
	columns []*watch

	row  []uint32 // The present state. 0 stands for a block's original content.
	hash uint64   // Of row, kept up as it changes.

	rows   []uint32 // All the states, end to end, without their trailing zeros.
	starts []uint32 // Where each begins in rows, and where the last ends.
	index  index
}

// BytesPerState is the room that a store needs for each state, apart from its contents.
const BytesPerState = 4 + 36

// Init gives the store room for so many states, and so many bytes of their contents.
func (s *Store) Init(p *pool.Pool, states, bytes int) {
	blockCount := 1 + MaxBlocks + bytes/4/(BlockSize+36)
	s.blocks = blocks{pool.Room[block](p, blockCount)[:1], newIndex(p, blockCount)}
	s.watches, s.columns = pool.Room[watch](p, MaxBlocks), pool.Room[*watch](p, MaxBlocks)
	s.row, s.rows = pool.Room[uint32](p, MaxBlocks), pool.Room[uint32](p, bytes*3/4/4)
	s.starts, s.index = append(pool.Room[uint32](p, states+1), 0), newIndex(p, states)
}

// Watch adds a block to the state. In all states so far it held original, or
// zeros if that is nil. There must be Room.
func (s *Store) Watch(memory, original unsafe.Pointer) {
	content := &zeros
	if original != nil {
		content = (*block)(original)
	}
	number := s.blocks.number(content, 0)
	s.watches = append(s.watches, watch{(*block)(memory), &s.blocks.all[number], number, -1})
}

var zeros block

// Room returns how many more bytes can be watched.
func (s *Store) Room() int { return (MaxBlocks - len(s.watches)) * BlockSize }

// Len returns the number of states.
func (s *Store) Len() int { return len(s.starts) - 1 }

// Forget drops all the states.
func (s *Store) Forget() {
	s.rows, s.starts, s.Full = s.rows[:0], s.starts[:1], false
	s.index.reset()
}

// Save returns the number of the state that memory is in, and whether it is a new one.
func (s *Store) Save() (state uint32, isNew bool) {
	s.Compare()
	return s.SaveCompared()
}

// Compare finds the blocks that have changed. Undo can then no longer put them back.
func (s *Store) Compare() {
	for i := range s.watches {
		w := &s.watches[i]
		if a, b := w.memory, w.expected; a.four(b, 0)|a.four(b, 4)|a.four(b, 8)|a.four(b, 12) != 0 {
			s.record(w)
		}
	}
}

// Known returns the number of the state that memory was in at the last Compare, if that has been saved.
func (s *Store) Known() (state uint32, ok bool) {
	at, _ := s.find()
	return at.number - 1, at.number != 0 && !s.Full
}

// SaveCompared is Save for memory that has not changed since Compare.
func (s *Store) SaveCompared() (state uint32, isNew bool) {
	switch at, row := s.find(); {
	case s.Full:
	case at.number != 0:
		return at.number - 1, false
	case len(s.starts) == cap(s.starts) || len(s.rows)+len(row) > cap(s.rows):
		s.Full = true
	default:
		s.rows = append(s.rows, row...)
		s.starts = append(s.starts, uint32(len(s.rows)))
		s.index.fill(at, slot{uint32(s.hash >> 32), uint32(s.Len())})
		return uint32(s.Len() - 1), true
	}
	return 0, false
}

// find returns the present state's slot in the index, which may be empty, and its row.
func (s *Store) find() (*slot, []uint32) {
	row := s.row
	for len(row) > 0 && row[len(row)-1] == 0 {
		row = row[:len(row)-1]
	}
	hash := uint32(s.hash >> 32)
	for i := hash; ; i++ {
		if at := s.index.at(i); at.number == 0 || at.hash == hash && text(s.rowOf(at.number-1)) == text(row) {
			return at, row
		}
	}
}

func (s *Store) rowOf(state uint32) []uint32 { return s.rows[s.starts[state]:s.starts[state+1]] }

// text lets rows be compared many bytes at a time.
func text(row []uint32) string {
	return unsafe.String((*byte)(unsafe.Pointer(unsafe.SliceData(row))), 4*len(row))
}

// record notes the new content of a block.
func (s *Store) record(w *watch) {
	number := s.blocks.number(w.memory, MaxBlocks-len(s.watches))
	if number == 0 {
		s.Full = true
		return
	}
	if w.column < 0 {
		w.column = int32(len(s.columns))
		s.columns, s.row = append(s.columns, w), append(s.row, 0)
	}
	w.expected = &s.blocks.all[number]
	if number == w.original {
		number = 0
	}
	s.set(int(w.column), number)
}

func (s *Store) set(column int, number uint32) {
	s.hash += scramble(column, number) - scramble(column, s.row[column])
	s.row[column] = number
}

func scramble(column int, number uint32) uint64 {
	h := uint64(number) * (uint64(2*column+1) * goldenRatio)
	return (h ^ h>>31) * goldenRatio
}

// Restore puts memory in a state. It must not have changed since the last Save or Undo.
func (s *Store) Restore(state uint32) {
	row := s.rowOf(state)
	for column, now := range s.row {
		var number uint32
		if column < len(row) {
			number = row[column]
		}
		if number == now {
			continue
		}
		s.set(column, number)
		w := s.columns[column]
		if number == 0 {
			number = w.original
		}
		w.expected = &s.blocks.all[number]
		*w.memory = *w.expected
	}
}

// Undo drops the changes since the last Save or Restore.
func (s *Store) Undo() {
	for i := range s.watches {
		if w := &s.watches[i]; w.memory.differs(w.expected) {
			*w.memory = *w.expected
		}
	}
}
