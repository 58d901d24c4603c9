//go:build interlock

package lockorder

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/kernel/checks/notes"
	"interlock/kernel/heap"
	"sync/atomic"
	"unsafe"
)

// A class is a node of the graph: one lock, or the locks that the program has grouped.
type class struct {
	// Fixed at creation.
	kind    seam.Kind
	grouped bool
	tag     unsafe.Pointer // A weak handle: the graph keeps no lock alive.

	// Each of these is set once.
	handedOver bool
	exposed    [2]bool     // It has its edge to the interrupts: as a writer's, and as a reader's.
	nested     atomic.Bool // Two holds within it have been reported.

	recent atomic.Pointer[edge] // The edge from here that was last looked for.

	// Guarded by the graph's lock.
	edges  []*edge // A hash table of those that start here.
	count  int
	level  uintptr
	wanted bool // An edge leads here.
	visits [2]visit
}

// A key tells the edges of one class apart.
type key struct {
	to         *class
	shared     bool // The first lock was held by a reader.
	overtaking bool // The second was wanted by a reader that waits only for a writer who is inside.
}

// An edge records the first time that one lock was taken inside another.
type edge struct {
	key
	from        *class
	holder      *held.Holder
	held, taken held.Place
	reported    bool // It closes a cycle, and searches leave it out.
	next        *edge
}

var interrupts = class{kind: seam.Interrupts, level: 1 << 62}

func classTag(tag *seam.Tag) *seam.Tag {
	if tag.Class != nil {
		return tag.Class
	}
	return tag
}

func knownClass(tag *seam.Tag) *class {
	if n := notes.Peek(classTag(tag)); n != nil {
		return notes.Get[class](&n.Order)
	}
	return nil
}

func classOf(kind seam.Kind, tag *seam.Tag) *class {
	if c := knownClass(tag); c != nil {
		return c
	}
	address := unsafe.Pointer(classTag(tag))
	// Locks are often taken in order of address, and then no level ever has to change.
	c := &class{kind: kind, grouped: tag.Class != nil, tag: heap.Weaken(address), level: 1<<60 + uintptr(address)}
	return notes.Fill(&notes.Of(classTag(tag)).Order, c)
}

// lock returns the class's tag, or nil if that has become garbage or been overwritten.
func (c *class) lock() *seam.Tag {
	if tag := (*seam.Tag)(heap.Strengthen(c.tag)); tag != nil && knownClass(tag) == c {
		return tag
	}
	return nil
}

func (c *class) bucket(to *class) **edge {
	return &c.edges[uintptr(unsafe.Pointer(to))*0x9e3779b97f4a7c15>>32&uintptr(len(c.edges)-1)]
}

func (c *class) find(k key) *edge {
	if c.count == 0 {
		return nil
	}
	e := *c.bucket(k.to)
	for e != nil && e.key != k {
		e = e.next
	}
	return e
}

func (c *class) insert(e *edge) {
	if c.count == len(c.edges) {
		c.rebuild()
	}
	first := c.bucket(e.to)
	e.next, *first = *first, e
	c.count++
}

// rebuild makes room in a full table. A large one first drops the edges to locks that are gone.
func (c *class) rebuild() {
	const large = 4096
	if c.count >= large {
		heap.Collect()
	}
	var kept *edge
	count := 0
	for e := range c.all {
		if c.count < large || e.to == &interrupts || e.to.lock() != nil {
			e.next, kept = kept, e
			count++
		}
	}
	size := 2
	for size < 2*count {
		size *= 2
	}
	c.edges, c.count = make([]*edge, size), 0
	for e := kept; e != nil; e = kept {
		kept = e.next
		c.insert(e)
	}
}

// all yields the edges that start at c. The one in hand may be linked elsewhere.
func (c *class) all(yield func(*edge) bool) {
	for _, next := range c.edges {
		for e := next; e != nil; e = next {
			next = e.next
			if !yield(e) {
				return
			}
		}
	}
}

// hasRoom reports whether the graph may have one more edge. It lives in the
// heap, and stops growing once that takes half of the memory.
func hasRoom() bool {
	graph.made++
	if graph.made%8192 == 0 && !graph.full && crowded() {
		heap.Collect()
		if crowded() {
			graph.full = true
			reportFull()
		}
	}
	return !graph.full
}

func crowded() bool {
	_, total := arch.Memory()
	return heap.ReadUsage().Bytes > uint64(total/2)
}
