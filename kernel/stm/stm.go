// Package stm is software transactional memory (Shavit and Touitou), with the
// Retry of Haskell's (Harris, Marlow, Peyton Jones and Herlihy). A program says
// what must be atomic, and names no lock, so it cannot take two in the wrong order.
//
// Transactions run optimistically, and keep their writes to themselves until they
// commit. A variable knows who has read it, and a commit marks those readers as
// stale; they start again. So no transaction sees a mixture of old and new, and
// one fails only because another has succeeded.
package stm

import "sync"

// lock guards every Var, and each Tx's stale. It is held for one Load or one
// commit, and never while a transaction's own code runs. Generic code is
// compiled with the program that uses it, so it is marked norace: the checkers
// would otherwise take each of its steps for one of the program's.
var lock sync.Mutex

// A Var is a variable that is shared through transactions. The zero value holds
// T's. It must not be copied, and what it points to must not be changed in place.
type Var[T any] struct {
	readers *read
	value   T
}

// A read says that a transaction has loaded a variable. It is on a list of each.
type read struct {
	tx                  *Tx
	readers             **read // The head of the variable's list.
	nextOfVar, nextOfTx *read
}

// NewVar returns a variable that holds value.
func NewVar[T any](value T) *Var[T] { return &Var[T]{value: value} }

// A Tx is a running transaction. It belongs to the thread that called Atomically.
type Tx struct {
	reads   *read
	writes  []write
	running bool

	stale   bool      // Something that it has read has been written since.
	spoiled sync.Cond // Signalled when that happens.
}

type write interface{ publish() }

type newValue[T any] struct {
	of    *Var[T]
	value T
}

//go:norace
func (w *newValue[T]) publish() {
	w.of.value = w.value
	for r := w.of.readers; r != nil; r = r.nextOfVar {
		r.tx.stale = true
		r.tx.spoiled.Signal()
	}
}

// restart is the panic that leaves a transaction's body early.
type restart struct{}

// Atomically runs body as if no other thread ran meanwhile. It may be left in the
// middle and called afresh, so it should have no effects but on Vars. If it
// panics, it has none. To make one transaction of two, pass tx to both: an inner
// Atomically would commit by itself.
// Context: threads only; may sleep.
func Atomically(body func(tx *Tx)) {
	tx := new(Tx)
	tx.spoiled.L = &lock
	for !tx.attempt(body) {
	}
}

func (tx *Tx) attempt(body func(tx *Tx)) (committed bool) {
	returned := false
	defer func() {
		committed = tx.end(returned)
		if !tx.running {
			if p := recover(); p != nil && p != (restart{}) {
				panic(p)
			}
		}
		tx.running = false
	}()
	tx.running = true
	body(tx)
	returned = tx.running
	return
}

// end commits if it is asked to and may, and leaves tx ready for another attempt.
func (tx *Tx) end(commit bool) bool {
	lock.Lock()
	defer lock.Unlock()
	for r := tx.reads; r != nil; r = r.nextOfTx {
		link := r.readers
		for *link != r {
			link = &(*link).nextOfVar
		}
		*link = r.nextOfVar
	}
	commit = commit && !tx.stale
	if commit {
		for _, w := range tx.writes {
			w.publish()
		}
	}
	tx.reads, tx.writes, tx.stale = nil, nil, false
	return commit
}

func (tx *Tx) startAgain() {
	tx.running = false
	panic(restart{})
}

func (tx *Tx) check() {
	if !tx.running {
		panic("stm: a transaction was used after its end. Use it only inside the function given to Atomically")
	}
}

// written returns the transaction's own new value for v, or nil.
//
//go:norace
func (v *Var[T]) written(tx *Tx) *newValue[T] {
	tx.check()
	for _, w := range tx.writes {
		if w, ok := w.(*newValue[T]); ok && w.of == v {
			return w
		}
	}
	return nil
}

// Load returns the variable's value.
//
//go:norace
func (v *Var[T]) Load(tx *Tx) T {
	if w := v.written(tx); w != nil {
		return w.value
	}
	lock.Lock()
	defer lock.Unlock()
	if tx.stale {
		tx.startAgain()
	}
	for r := v.readers; r != nil; r = r.nextOfVar {
		if r.tx == tx {
			return v.value
		}
	}
	tx.reads = &read{tx, &v.readers, v.readers, tx.reads}
	v.readers = tx.reads
	return v.value
}

// Store sets the variable. Others see that once the transaction has committed.
//
//go:norace
func (v *Var[T]) Store(tx *Tx, value T) {
	if w := v.written(tx); w != nil {
		w.value = value
	} else {
		tx.writes = append(tx.writes, &newValue[T]{v, value})
	}
}

// Retry gives the attempt up, sleeps until a variable that it has loaded is
// written, and starts it again. It takes the place of a condition variable,
// and nobody has to remember to signal.
func (tx *Tx) Retry() {
	tx.check()
	if tx.reads == nil {
		panic("stm: Retry in a transaction that has read nothing, so that nothing could wake it. Load what it waits for first")
	}
	lock.Lock()
	for !tx.stale {
		tx.spoiled.Wait()
	}
	lock.Unlock()
	tx.startAgain()
}
