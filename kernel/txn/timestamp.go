package txn

import "slices"

// Timestamp is timestamp ordering. An attempt draws a timestamp at its first
// access, and that fixes the serial order in advance. An access that comes too
// late for that order rolls its transaction back, to start again as the youngest.
//
// An item with an uncommitted write makes others wait, so no commit rests on a
// value that may yet be undone. Only the younger wait, so there is no deadlock.
func Timestamp() Protocol {
	return &ordering{attempts: make([]attempt, 0, room), items: make([]stamps, 0, room)}
}

type ordering struct {
	clock    int
	attempts []attempt
	items    []stamps
}

type attempt struct {
	tx        *Tx
	timestamp int
}

type stamps struct {
	item          string
	read, written int // The youngest to have done each.
	writer        *Tx // Until it ends.
}

func (o *ordering) admit(tx *Tx, item string, write bool) decision {
	timestamp, q := o.timestampOf(tx), o.stampsOf(item)
	switch {
	case timestamp < q.written: // A younger transaction has replaced the value.
		return rollBack
	case write && timestamp < q.read: // A younger one should have read this value, and did not.
		return rollBack
	case q.writer != nil && q.writer != tx:
		return wait
	case write:
		q.written, q.writer = timestamp, tx
	default:
		q.read = max(q.read, timestamp)
	}
	return proceed
}

func (o *ordering) timestampOf(tx *Tx) int {
	for _, a := range o.attempts {
		if a.tx == tx {
			return a.timestamp
		}
	}
	o.clock++
	o.attempts = append(o.attempts, attempt{tx, o.clock})
	return o.clock
}

func (o *ordering) stampsOf(item string) *stamps {
	for i, q := range o.items {
		if q.item == item {
			return &o.items[i]
		}
	}
	o.items = append(o.items, stamps{item: item})
	return &o.items[len(o.items)-1]
}

func (o *ordering) release(tx *Tx) {
	for i, q := range o.items {
		if q.writer == tx {
			o.items[i].writer = nil
		}
	}
	o.attempts = slices.DeleteFunc(o.attempts, func(a attempt) bool { return a.tx == tx })
	if len(o.attempts) == 0 {
		// Every later attempt is younger than every stamp, so time may start over.
		// The explorer then sees one state where it would have seen many.
		clear(o.items)
		o.clock, o.items = 0, o.items[:0]
	}
}
