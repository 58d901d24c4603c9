package wal

import (
	"encoding/binary"
	"fmt"
)

// An Item names one of the store's numbers. It is a letter from 'A' to 'Z'.
type Item byte

const items = 26

func (i Item) valid() bool { return i >= 'A' && i <= 'Z' }

func (i Item) index() int {
	if !i.valid() {
		panic(fmt.Sprintf("wal: there is no item %q: items are the letters 'A' to 'Z'", rune(i)))
	}
	return int(i - 'A')
}

type kind byte

const (
	start kind = 1 + iota
	write
	commit
	abort
	checkpoint
)

// A Record is one entry of the log.
type Record struct {
	kind     kind
	tx       uint64 // In a checkpoint, the number that the next transaction gets.
	item     Item
	old, new int64
}

const recordSize = 26

// String returns the record in the textbook's notation, such as <T0, A, 1000, 950>.
func (r Record) String() string {
	switch r.kind {
	case start:
		return fmt.Sprintf("<T%d starts>", r.tx)
	case write:
		return fmt.Sprintf("<T%d, %c, %d, %d>", r.tx, r.item, r.old, r.new)
	case commit:
		return fmt.Sprintf("<T%d commits>", r.tx)
	case abort:
		return fmt.Sprintf("<T%d aborts>", r.tx)
	}
	return "<checkpoint>"
}

func (r Record) encode(b []byte) {
	b[0], b[1] = byte(r.kind), byte(r.item)
	binary.LittleEndian.PutUint64(b[2:], r.tx)
	binary.LittleEndian.PutUint64(b[10:], uint64(r.old))
	binary.LittleEndian.PutUint64(b[18:], uint64(r.new))
}

func decodeRecord(b []byte) (r Record, ok bool) {
	r = Record{
		kind: kind(b[0]),
		item: Item(b[1]),
		tx:   binary.LittleEndian.Uint64(b[2:]),
		old:  int64(binary.LittleEndian.Uint64(b[10:])),
		new:  int64(binary.LittleEndian.Uint64(b[18:])),
	}
	return r, r.kind >= start && r.kind <= checkpoint && (r.kind != write || r.item.valid())
}
