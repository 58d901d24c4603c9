// Package wal keeps a few numbers on a disk, and changes them in transactions
// that are atomic across crashes, by write-ahead logging. Two rules do it all:
//
//   - A record of the old and new value is stable before the item is written.
//   - The commit record is stable before the commit is acknowledged.
//
// Transactions run one at a time; package txn shows how they can overlap.
// The package needs nothing of the kernel, and is tested on the host.
package wal

import (
	"encoding/binary"
	"errors"
	"interlock/kernel/disk/stable"
	"sync"
)

// A Store holds the items 'A' to 'Z', which are 0 on a new disk. Each has a
// block to itself, so a torn write harms only an item that the log can restore.
// After an error from the disk every operation fails, until it is opened anew.
// Context: threads only; may sleep.
type Store struct {
	turn   sync.Mutex // Held from Begin to Commit or Abort. Guards the fields below.
	log    log
	values [items]int64 // As the last commit left them.
	nextTx uint64
	busy   bool // Something has been logged since the last checkpoint.
}

// A Tx is a transaction. It belongs to one thread, and must end in Commit or Abort.
type Tx struct {
	store   *Store // Nil once it has ended.
	number  uint64
	values  [items]int64
	dirty   [items]bool // Changed, but not yet written to the disk.
	written [items]bool // The disk may have an uncommitted value.
	tooLong bool
}

// reserve is the pages that a transaction must leave for its own end and a checkpoint.
const reserve = 5

// Begin starts a transaction, when the one before it has ended.
func (s *Store) Begin() *Tx {
	s.turn.Lock()
	if s.log.room() < ringSize/2 {
		s.checkpoint()
	}
	tx := &Tx{store: s, number: s.nextTx, values: s.values}
	s.nextTx, s.busy = s.nextTx+1, true
	s.log.append(Record{kind: start, tx: tx.number})
	return tx
}

func (tx *Tx) running() *Store {
	if tx.store == nil {
		panic("wal: this transaction has already ended. Begin another")
	}
	return tx.store
}

// Read returns an item's value.
func (tx *Tx) Read(item Item) int64 {
	tx.running()
	return tx.values[item.index()]
}

// Write changes an item. If anything goes wrong, Commit says so.
func (tx *Tx) Write(item Item, value int64) {
	s, i := tx.running(), item.index()
	tx.tooLong = tx.tooLong || s.log.room() <= reserve
	if !tx.tooLong {
		s.log.append(Record{kind: write, tx: tx.number, item: item, old: tx.values[i], new: value})
		tx.dirty[i] = true
	}
	tx.values[i] = value
}

// Output puts the changes so far on the disk, uncommitted, as a cache that is
// short of room would. It is why recovery must be able to undo.
func (tx *Tx) Output() error {
	s := tx.running()
	tx.output()
	s.log.flush()
	return s.log.err
}

func (tx *Tx) output() {
	if tx.tooLong || tx.dirty == [items]bool{} {
		return
	}
	tx.store.log.force() // The first rule.
	for i, dirty := range tx.dirty {
		if dirty {
			tx.store.writeItem(i, tx.values[i])
			tx.dirty[i], tx.written[i] = false, true
		}
	}
}

// Commit ends the transaction, and returns nil once no crash can undo it.
// After an error from the disk, recovery will find all of it or none.
func (tx *Tx) Commit() error {
	s := tx.running()
	if tx.tooLong {
		return errors.Join(errors.New("the transaction was aborted, because it does not fit in the log. Split it"), tx.Abort())
	}
	defer tx.end()
	tx.output()
	s.log.append(Record{kind: commit, tx: tx.number})
	// The second rule. The record may reach the disk before the items do, which
	// is why recovery must be able to redo.
	s.log.force()
	if s.log.err == nil {
		s.values = tx.values
	}
	return s.log.err
}

// Abort ends the transaction, and puts the old values back.
func (tx *Tx) Abort() error {
	s := tx.running()
	defer tx.end()
	for i, written := range tx.written {
		if written {
			s.writeItem(i, s.values[i])
		}
	}
	s.log.append(Record{kind: abort, tx: tx.number})
	s.log.force()
	return s.log.err
}

func (tx *Tx) end() {
	tx.store.turn.Unlock()
	tx.store = nil
}

// Value returns an item's committed value. It waits for a running transaction to end.
func (s *Store) Value(item Item) int64 {
	s.turn.Lock()
	defer s.turn.Unlock()
	return s.values[item.index()]
}

// Checkpoint leaves recovery nothing to do. It waits for a running transaction
// to end. Begin makes one by itself when half of the log is in use.
func (s *Store) Checkpoint() error {
	s.turn.Lock()
	defer s.turn.Unlock()
	s.checkpoint()
	return s.log.err
}

func (s *Store) checkpoint() {
	if !s.busy {
		return
	}
	s.log.flush() // The items first: the record says that they need no log any more.
	s.log.append(Record{kind: checkpoint, tx: s.nextTx})
	s.log.first, s.busy = s.log.open.number, false
	s.log.force()
}

func (s *Store) writeItem(index int, value int64) {
	var b stable.Block
	binary.LittleEndian.PutUint64(b[:], uint64(value))
	s.log.write(index, &b)
}

func (s *Store) readItem(index int) (int64, error) {
	b, err := s.log.volume.Read(index)
	if err != nil {
		return 0, err
	}
	return int64(binary.LittleEndian.Uint64(b[:])), nil
}
