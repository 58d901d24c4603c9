package sched

// A timerHeap is a pairing heap (Fredman, Sedgewick, Sleator and Tarjan, 1986):
// a tree in which no timer is earlier than its parent. Adding takes constant
// time, removing takes logarithmic time when amortised, and neither allocates.
//
// A timer points to its first child and its next sibling, and back to whichever
// timer points to it.
type timerHeap struct{ first *Timer }

func (h *timerHeap) add(t *Timer) {
	t.heap = h
	h.first = meld(h.first, t)
}

func (h *timerHeap) remove(t *Timer) {
	switch {
	case t == h.first:
		h.first = nil
	case t.before.child == t:
		t.before.child = t.sibling
	default:
		t.before.sibling = t.sibling
	}
	if t.sibling != nil {
		t.sibling.before = t.before
	}
	h.first = meld(h.first, meldSiblings(t.child))
	t.heap, t.child, t.sibling, t.before = nil, nil, nil, nil
}

// meld joins two trees, either of which may be nil.
func meld(a, b *Timer) *Timer {
	if a == nil || b != nil && (b.when < a.when || b.when == a.when && b.order < a.order) {
		a, b = b, a
	}
	if b != nil {
		b.before, b.sibling = a, a.child
		if a.child != nil {
			a.child.before = b
		}
		a.child = b
	}
	if a != nil {
		a.before, a.sibling = nil, nil
	}
	return a
}

// meldSiblings joins a row of trees: first in pairs, then the pairs from the last back.
func meldSiblings(row *Timer) (tree *Timer) {
	var pairs *Timer
	for row != nil {
		a, b := row, row.sibling
		row = nil
		if b != nil {
			row = b.sibling
		}
		pair := meld(a, b)
		pair.sibling, pairs = pairs, pair
	}
	for pairs != nil {
		pair := pairs
		pairs = pair.sibling
		tree = meld(tree, pair)
	}
	return tree
}
