// Package txn runs transactions over named numbers in memory, at the same time,
// and keeps the history so that it can be judged. A protocol decides, for each
// read and write, whether it goes ahead, waits, or rolls its transaction back:
// see serial.go, twophase.go and timestamp.go.
package txn

import (
	"interlock/kernel/txn/schedule"
	"slices"
	"sync"
)

// A Protocol is a way to keep transactions apart. Each DB needs one of its own,
// and calls its methods one at a time.
type Protocol interface {
	// admit is asked before each access, and again whenever a waiting one might proceed.
	admit(tx *Tx, item string, write bool) decision
	// release says that an attempt has ended, in a commit or a rollback.
	release(tx *Tx)
}

type decision int

const (
	proceed decision = iota
	wait
	rollBack
)

// A DB holds items, each of which is 0 until it is written. It is a monitor.
type DB struct {
	lock    sync.Mutex // Guards the fields below, for one access at a time.
	changed sync.Cond  // An attempt has ended.

	protocol Protocol
	values   map[string]int
	history  schedule.Schedule
	started  int // Transactions, however many attempts they take.
	finished int
	running  int // Attempts.
}

// room is the first capacity of each list that threads share. If a list grew, its
// address would depend on who had made it grow, and the explorer would see many states for one.
const room = 32

// New returns a database with the given values, under a protocol.
func New(protocol Protocol, values map[string]int) *DB {
	db := &DB{protocol: protocol, values: map[string]int{}, history: make(schedule.Schedule, 0, room)}
	db.changed.L = &db.lock
	for item, value := range values {
		db.values[item] = value
	}
	return db
}

// A Tx is a running transaction. It belongs to the thread that called Run.
type Tx struct {
	db       *DB // Nil between attempts.
	number   int
	undo     []oldValue
	rejected bool // The protocol has ordered a rollback.
}

type oldValue struct {
	item  string
	value int
}

// restart is the panic that leaves a transaction's body early.
type restart struct{}

// Run runs body as a transaction, and commits it. Whenever the protocol rolls it
// back, body is left in mid-access and later called afresh, so it should have no
// other effects. If it returns an error or panics, it is rolled back for good.
// Context: threads only; may sleep. Transactions do not nest.
func (db *DB) Run(body func(tx *Tx) error) error {
	db.lock.Lock()
	tx := &Tx{number: db.started}
	db.started++
	for {
		tx.db, tx.rejected = db, false
		db.running++
		db.lock.Unlock()
		if err := db.attempt(tx, body); !tx.rejected {
			return err
		}
		// Starting again at once could knock out the transaction that we lost to,
		// and so on for ever. So the losers stand aside until somebody has finished.
		db.lock.Lock()
		for seen := db.finished; db.finished == seen && db.running > 0; {
			db.changed.Wait()
		}
	}
}

func (db *DB) attempt(tx *Tx, body func(tx *Tx) error) (err error) {
	returned := false
	defer func() {
		db.end(tx, returned && err == nil && !tx.rejected)
		if tx.rejected {
			if p := recover(); p != nil && p != (restart{}) {
				panic(p)
			}
		}
	}()
	err = body(tx)
	returned = true
	return err
}

func (db *DB) end(tx *Tx, commit bool) {
	db.lock.Lock()
	defer db.lock.Unlock()
	if !commit {
		for _, old := range slices.Backward(tx.undo) {
			db.values[old.item] = old.value
		}
		db.history = slices.DeleteFunc(db.history, func(op schedule.Op) bool { return op.Tx == tx.number })
	}
	if !tx.rejected {
		db.finished++
	}
	db.protocol.release(tx)
	tx.db, tx.undo = nil, nil
	db.running--
	db.changed.Broadcast()
}

// enter returns, holding the monitor's lock, once an access may go ahead.
func (tx *Tx) enter(item string, write bool) *DB {
	db := tx.db
	if db == nil {
		panic("txn: a transaction was used after its end. Use it only inside the function given to Run")
	}
	db.lock.Lock()
	for !tx.rejected {
		switch db.protocol.admit(tx, item, write) {
		case proceed:
			db.history = append(db.history, schedule.Op{Tx: tx.number, Write: write, Item: item})
			return db
		case wait:
			db.changed.Wait()
		case rollBack:
			tx.rejected = true
		}
	}
	db.lock.Unlock()
	panic(restart{})
}

// Read returns an item's value.
func (tx *Tx) Read(item string) int {
	db := tx.enter(item, false)
	defer db.lock.Unlock()
	return db.values[item]
}

// Write changes an item in place, and keeps the old value for a rollback.
func (tx *Tx) Write(item string, value int) {
	db := tx.enter(item, true)
	defer db.lock.Unlock()
	tx.undo = append(tx.undo, oldValue{item, db.values[item]})
	db.values[item] = value
}

// Number returns the transaction's number in the history. They count from 0, in order of arrival.
func (tx *Tx) Number() int { return tx.number }

// History returns every read and write so far, but for those that were rolled back.
func (db *DB) History() schedule.Schedule {
	db.lock.Lock()
	defer db.lock.Unlock()
	return slices.Clone(db.history)
}
