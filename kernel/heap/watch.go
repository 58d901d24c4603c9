//go:build interlock

package heap

import "unsafe"

// Weak pointers, finalizers and cleanups all wait for an object to become garbage.

// An Action is run for an object that has become garbage.
type Action = interface{ Run(object unsafe.Pointer) }

type watchKind uint8

const (
	weak watchKind = iota
	finalizer
	cleanup
)

// A watch hangs from the page of its object. It is allocated as if it held no
// pointers, so that it does not keep the object alive.
type watch struct {
	kind   watchKind
	object unsafe.Pointer
	action Action
	next   *watch
}

// due lists the watches whose actions are waiting to be run. Guarded by the heap's lock.
var due *watch

// addWatch returns the watch of a kind on object, and whether it is new. There
// may be many cleanups. What is outside the heap never dies, and gets no watch.
func addWatch(kind watchKind, object unsafe.Pointer, action Action) (w *watch, added bool) {
	n, _ := locate(uintptr(object))
	if n == 0 {
		return nil, true
	}
	fresh := (*watch)(Alloc(unsafe.Sizeof(watch{}), false, 0))
	defer unlock(lock())
	p := pageAt(n)
	for w := p.watches; w != nil && kind != cleanup; w = w.next {
		if w.kind == kind && w.object == object {
			return w, false
		}
	}
	*fresh = watch{kind, object, action, p.watches}
	p.watches = fresh
	return fresh, true
}

// SetFinalizer sets object's finalizer, and fails if it has one. Nil removes it.
func SetFinalizer(object unsafe.Pointer, action Action) bool {
	w, added := addWatch(finalizer, object, action)
	if action == nil {
		w.cancel()
	}
	return added || action == nil
}

// AddCleanup adds an action that gets no pointer to object, and returns a function that cancels it.
func AddCleanup(object unsafe.Pointer, action Action) (cancel func()) {
	w, _ := addWatch(cleanup, object, action)
	return w.cancel
}

func (w *watch) cancel() {
	if w == nil {
		return
	}
	defer unlock(lock())
	if n, _ := locate(uintptr(w.object)); n != 0 {
		pageAt(n).removeWatches(func(other *watch) bool { return other == w })
		w.object = nil
	}
}

// Weaken returns a handle on object that does not keep it alive. It is the same each time.
func Weaken(object unsafe.Pointer) (handle unsafe.Pointer) {
	if w, _ := addWatch(weak, object, nil); w != nil {
		return unsafe.Pointer(w)
	}
	return object
}

// Strengthen returns the object of a handle, or nil if it has become garbage.
func Strengthen(handle unsafe.Pointer) unsafe.Pointer {
	if n, _ := locate(uintptr(handle)); n == 0 {
		return handle
	}
	return (*watch)(handle).object
}

// TakeDue returns an action that is waiting to be run, or nil.
func TakeDue() (action Action, object unsafe.Pointer) {
	defer unlock(lock())
	if due != nil {
		action, object, due.object, due = due.action, due.object, nil, due.next
	}
	return action, object
}

// removeWatches unlinks the watches that match. The test may link them elsewhere.
func (p *page) removeWatches(matches func(*watch) bool) {
	for link := &p.watches; *link != nil; {
		if w, next := *link, (*link).next; matches(w) {
			*link = next
		} else {
			link = &w.next
		}
	}
}

// watching tells whether any watch was seen in this collection.
var watching bool

// markWatches keeps the watches and their actions, and the objects of those that are due.
func markWatches() {
	for w := due; w != nil; w = w.next {
		w.mark()
		mark(uintptr(w.object))
	}
	watching = false
	for n := range heap.top {
		for w := pageAt(n).watches; w != nil; w = w.next {
			w.mark()
			watching = true
		}
	}
}

func (w *watch) mark() {
	mark(uintptr(unsafe.Pointer(w)))
	action := uintptr(unsafe.Pointer(&w.action))
	scan(action, action+unsafe.Sizeof(w.action))
}

// settleWatches deals with the watched objects that the roots did not reach.
func settleWatches() {
	if !watching {
		return
	}
	eachUnmarked(weak, func(w *watch) bool {
		w.object = nil
		return true
	})
	// A finalizer may use what its object points to, so that must wait for a later collection.
	eachUnmarked(finalizer, func(w *watch) bool {
		if object, _ := Find(uintptr(w.object)); pageAt((object.Base - heapStart) / pageSize).pointers {
			scan(object.Base, object.Base+object.Size)
		}
		return false
	})
	drain()
	eachUnmarked(finalizer, func(w *watch) bool {
		mark(uintptr(w.object))
		w.next, due = due, w
		return true
	})
	drain()
	eachUnmarked(cleanup, func(w *watch) bool {
		w.object, w.next, due = nil, due, w
		return true
	})
}

// eachUnmarked visits the watches of a kind whose objects have no mark, and removes them if told to.
func eachUnmarked(kind watchKind, visit func(*watch) (remove bool)) {
	for n := range heap.top {
		p := pageAt(n)
		p.removeWatches(func(w *watch) bool {
			_, slot := locate(uintptr(w.object))
			return w.kind == kind && !p.marked.has(slot) && visit(w)
		})
	}
}
