package sched

// A link joins a thread to its neighbours. The links lie inside the threads, so
// that queueing never allocates.
type link struct {
	thread     *Thread
	prev, next *link
}

// A list is a first-in, first-out queue of threads.
type list struct{ first, last *link }

func (l *list) empty() bool { return l.first == nil }

func (l *list) append(t *Thread, n *link) {
	n.thread, n.prev = t, l.last
	if l.last == nil {
		l.first = n
	} else {
		l.last.next = n
	}
	l.last = n
}

func (l *list) remove(n *link) {
	if n.prev == nil {
		l.first = n.next
	} else {
		n.prev.next = n.next
	}
	if n.next == nil {
		l.last = n.prev
	} else {
		n.next.prev = n.prev
	}
	*n = link{}
}
