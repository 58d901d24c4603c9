//go:build interlock

// Package lockstat counts how often each lock and semaphore is taken, and how long threads wait for it.
package lockstat

import (
	"interlock/arch"
	"interlock/arch/protocol"
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/kernel/checks/notes"
	"interlock/kernel/console"
	"interlock/kernel/report"
	"interlock/sched"
	"sync/atomic"
)

// limit is the most locks that get a row each. Any more share one.
const limit = 1024

type row struct {
	kind seam.Kind
	tag  *seam.Tag
	used held.Place

	acquired, contended, failed, spins, waited atomic.Int64
}

var (
	// On is set while counts are being kept.
	On bool

	subscription seam.Subscription
	rows         *[limit]atomic.Pointer[row]
	made         atomic.Int64
	others       row
)

// Start begins to count, from zero.
// Context: threads only, while no other thread uses a lock.
func Start() {
	if rows == nil {
		rows = new([limit]atomic.Pointer[row])
		report.AtFinish(Stop)
	}
	if !On {
		On, subscription = true, seam.Subscribe(count, isCounted)
	}
}

// Stop sends the counts to the host, and forgets them.
func Stop() {
	if !On {
		return
	}
	On = false
	subscription.Cancel()
	r := console.Begin(protocol.LockstatRecord).List("locks")
	for i := range min(made.Swap(0), limit) {
		if row := rows[i].Swap(nil); row != nil {
			row.send(r, report.ThingOf(row.kind, row.tag, row.used[:]))
			notes.Of(row.tag).Stats = notes.Slot{}
		}
	}
	if others.acquired.Load()+others.failed.Load() > 0 {
		others.send(r, report.Thing{Kind: protocol.OtherLocks})
		others = row{}
	}
	r.EndList().End()
}

func (row *row) send(r console.Record, thing report.Thing) {
	thing.Write(r.Object(""))
	r.Int("acquired", int(row.acquired.Load())).Int("contended", int(row.contended.Load())).Int("failed", int(row.failed.Load())).
		Int("spins", int(row.spins.Load())).Int("waited", int(row.waited.Load())).EndObject()
}

func rowOf(kind seam.Kind, tag *seam.Tag) *row {
	slot := &notes.Of(tag).Stats
	if r := notes.Get[row](slot); r != nil {
		return r
	}
	if made.Load() >= limit {
		return &others
	}
	fresh := &row{kind: kind, tag: tag}
	arch.Callers(fresh.used[:])
	if r := notes.Fill(slot, fresh); r != fresh {
		return r
	}
	n := made.Add(1)
	if n > limit {
		*slot = notes.Slot{}
		return &others
	}
	rows[n-1].Store(fresh)
	return fresh
}

// A wait is when a thread, and the handler on top of it, began to wait. Zero means that it has not.
type wait [2]sched.Duration

func waitingSince() *sched.Duration {
	slot := &notes.Of(sched.Current().Tag()).Stats
	w := notes.Get[wait](slot)
	if w == nil {
		w = notes.Fill(slot, new(wait))
	}
	if sched.InInterrupt() {
		return &w[1]
	}
	return &w[0]
}

func isCounted(op seam.Op, kind seam.Kind) bool {
	return (op == seam.Block || op == seam.Spin || op == seam.Acquired || op == seam.GaveUp) &&
		(kind.IsLock() || kind == seam.Semaphore || kind == seam.SpinSemaphore)
}

func count(e seam.Event) {
	op, kind, tag := e.Op, e.Kind, e.Tag
	if tag == nil {
		return
	}
	switch op {
	case seam.Block, seam.Spin:
		if since := waitingSince(); *since == 0 {
			*since = sched.Now()
		}
		if op == seam.Spin {
			rowOf(kind, tag).spins.Add(1)
		}
	case seam.Acquired, seam.GaveUp:
		r, since := rowOf(kind, tag), waitingSince()
		if op == seam.GaveUp {
			r.failed.Add(1)
		} else {
			r.acquired.Add(1)
		}
		if op == seam.Acquired && *since != 0 {
			r.contended.Add(1)
		}
		if *since != 0 {
			r.waited.Add(int64(sched.Now() - *since))
			*since = 0
		}
	}
}
