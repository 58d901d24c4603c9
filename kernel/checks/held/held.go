// Package held knows which locks each thread holds now, and which it waits for.
//
// That is part of the state that the explorer stores, so it keeps no history:
// what is released is wiped, and equal situations are equal bytes.
package held

import (
	"interlock/arch/seam"
	"interlock/sched"
	"sync/atomic"
	"unsafe"
)

// A Hold is one lock that is held or wanted. Masked interrupts and disabled
// preemption count too, with no tag.
type Hold struct {
	Tag     *seam.Tag
	Kind    seam.Kind
	Mode    seam.Mode
	Exposed bool // Interrupts being on during this hold would tell the check of lock order nothing new.
	Place   Place
}

// IsShared reports whether the lock is taken as a reader.
func (h *Hold) IsShared() bool { return h.Mode&seam.Shared != 0 }

// Manner returns what a report says of the mode, after the name of the lock.
func (h *Hold) Manner() string {
	if h.IsShared() {
		return " for reading"
	}
	return ""
}

// A Holder is a thread, or the interrupt handler on top of one. Only it changes its fields.
type Holder struct {
	Thread *sched.Thread
	Holds  []Hold // Oldest first.

	// Wants is what it will wait for however long that takes, from the Attempt on.
	// Once it is Stuck, which is guarded by the deadlock check's lock, its Holds stand still.
	Wants Hold
	Stuck bool

	Server bool // The thread is meant to be left waiting.

	Bubble unsafe.Pointer // Belongs to kernel/std/bubble.

	From, Next *Holder // Set only during a search for a deadlock.

	handler *Holder
	room    [2]Hold // Holds starts here.
}

func newHolder(t *sched.Thread) *Holder {
	h := &Holder{Thread: t}
	h.Holds = h.room[:0]
	return h
}

// Of returns a thread's own Holder.
func Of(t *sched.Thread) *Holder {
	tag := t.Tag()
	if tag.Holder == nil {
		tag.Holder = unsafe.Pointer(newHolder(t))
	}
	return (*Holder)(tag.Holder)
}

// Own returns the Holder of the thread that is running, or nil if it has none yet. In a handler, that is the one beneath.
func Own() *Holder { return (*Holder)(sched.Current().Tag().Holder) }

// Current returns the caller's Holder.
func Current() *Holder {
	if h := Own(); h != nil && !sched.InInterrupt() {
		return h
	}
	return firstOrHandler()
}

func firstOrHandler() *Holder {
	h := Of(sched.Current())
	if !sched.InInterrupt() {
		return h
	}
	if h.handler == nil {
		h.handler = newHolder(h.Thread)
	}
	return h.handler
}

// Handler returns the Holder of the handlers that interrupt t, or nil if none has needed one.
func Handler(t *sched.Thread) *Holder {
	if h := (*Holder)(t.Tag().Holder); h != nil {
		return h.handler
	}
	return nil
}

// allExcused is set by ExcuseAll.
var allExcused bool

// ExcuseAll makes a server of every thread, for a program that is about to be cut short.
func ExcuseAll() { allExcused = true }

// IsServer reports whether a thread is meant to be left waiting.
func IsServer(t *sched.Thread) bool {
	h := (*Holder)(t.Tag().Holder)
	return allExcused || h != nil && h.Server
}

// IsHandler reports whether h stands for an interrupt handler.
func (h *Holder) IsHandler() bool { return unsafe.Pointer(h) != h.Thread.Tag().Holder }

// Writer returns who holds a lock other than as a reader, or nil.
func Writer(tag *seam.Tag) *Holder { return (*Holder)(atomic.LoadPointer(&tag.Holder)) }

// Add records a lock that h has just got. The caller fills in the place.
func (h *Holder) Add(kind seam.Kind, tag *seam.Tag, mode seam.Mode) *Hold {
	n := len(h.Holds)
	if n == cap(h.Holds) {
		h.grow()
	}
	h.Holds = h.Holds[:n+1]
	hold := &h.Holds[n]
	hold.Tag, hold.Kind, hold.Mode = tag, kind, mode
	if tag != nil && mode&seam.Shared == 0 {
		tag.Holder = unsafe.Pointer(h)
	}
	return hold
}

// Obtain is Add for a Holder that holds nothing, and has got the lock that it Wants.
func (h *Holder) Obtain(mode seam.Mode) *Hold {
	h.Holds = h.Holds[:1]
	hold, tag := &h.Holds[0], h.Wants.Tag
	hold.Tag, hold.Kind, hold.Mode = tag, h.Wants.Kind, mode
	h.Wants.Tag, h.Wants.Kind, h.Wants.Mode = nil, seam.Nothing, 0
	if mode&seam.Shared == 0 {
		tag.Holder = unsafe.Pointer(h)
	}
	return hold
}

func (h *Holder) grow() {
	old := h.Holds
	h.Holds = make([]Hold, len(old), 2*len(old))
	for i := range old {
		h.Holds[i], old[i] = old[i], Hold{}
	}
}

// Find returns the index of the latest hold of a lock, or -1.
func (h *Holder) Find(kind seam.Kind, tag *seam.Tag) int {
	i := len(h.Holds) - 1
	for i >= 0 && (h.Holds[i].Tag != tag || h.Holds[i].Kind != kind) {
		i--
	}
	return i
}

// Remove forgets a hold.
func (h *Holder) Remove(i int) {
	last := len(h.Holds) - 1
	for ; i < last; i++ {
		h.Holds[i] = h.Holds[i+1]
	}
	h.Holds[last] = Hold{}
	h.Holds = h.Holds[:last]
}

// RemoveOnly is Remove for a Holder that has one hold.
func (h *Holder) RemoveOnly() {
	h.Holds[0] = Hold{}
	h.Holds = h.Holds[:0]
}

// Lost reports whether the lock of one of h's holds no longer knows of it: it
// has been overwritten or, if it has no owner, unlocked by somebody else.
func (h *Holder) Lost(hold *Hold) bool {
	return hold.Tag != nil && !hold.IsShared() && Writer(hold.Tag) != h
}

// Locks yields the locks that a thread holds. The thread must stand still.
func Locks(t *sched.Thread) func(yield func(*Hold) bool) {
	return func(yield func(*Hold) bool) {
		h := (*Holder)(t.Tag().Holder)
		for i := 0; h != nil && i < len(h.Holds); i++ {
			if hold := &h.Holds[i]; hold.Tag != nil && !h.Lost(hold) && !yield(hold) {
				return
			}
		}
	}
}
