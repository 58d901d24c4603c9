// Package checks listens at the seam, and names the bugs that it hears.
//
// This file follows what each thread holds and wants, and misuse.go judges each
// operation by that. listen.go passes events on to the checkers that have a
// memory, each in a package of its own. docs/findings.md shows their reports.
package checks

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/kernel/deadlock"
	"interlock/sched"
)

// Safety is a listener that finds misuse, and cycles of threads that wait for
// each other's locks. It remembers only the present, so the explorer can use it.
func Safety(e seam.Event) {
	if e.Kind == seam.Guard {
		return
	}
	switch e.Op {
	case seam.Attempt:
		attempt(held.Current(), e.Kind, e.Tag, e.Mode)
	case seam.Acquired:
		if h := held.Current(); arrive(h, e.Kind) {
			arch.Callers(h.Add(e.Kind, e.Tag, e.Mode).Place[:])
		}
	case seam.GaveUp:
		arrive(held.Current(), e.Kind)
	case seam.Release:
		if isHeld(e.Kind) && !release(held.Current(), e.Kind, e.Tag, e.Mode) && e.Mode&seam.Shared != 0 {
			endOthersRead(e.Kind, e.Tag)
		}
	case seam.Block, seam.Spin:
		wait(e.Op, e.Kind, e.Tag)
	case seam.Requeue:
		deadlock.Requeue(sched.ThreadOf((*seam.Tag)(e.Address)), e.Kind, e.Tag)
	case seam.Yield:
		if !maySleep() {
			reportSleep("yielded its CPU", seam.Nothing, nil)
		}
	case seam.Spawn:
		held.Of(sched.ThreadOf(e.Tag))
	case seam.Exit:
		checkEnd(held.Current(), "ended")
	case seam.InterruptExit:
		checkHandlerEnd()
	}
}

// isHeld reports whether objects of a kind are held from Acquired to Release.
func isHeld(kind seam.Kind) bool {
	return kind.IsLock() || kind == seam.Interrupts || kind == seam.Preemption
}

func attempt(h *held.Holder, kind seam.Kind, tag *seam.Tag, mode seam.Mode) {
	if mode&seam.Try != 0 {
		return
	}
	// A wait on a condition first gives up its lock, which may be a spinlock.
	if kind.Sleeps() && kind != seam.Condition && !maySleep() {
		reportSleep("", kind, tag)
	}
	if kind == seam.Interrupts && arch.InterruptsEnabled() {
		for i := h.Find(kind, nil); i >= 0; i = h.Find(kind, nil) {
			h.Remove(i) // Restoring an outer state has undone the inner ones too.
		}
	}
	if kind.IsOwned() && len(h.Holds) > 0 {
		checkRelock(h, kind, tag, mode)
	}
	if mode&seam.Timed == 0 && (kind.IsLock() || kind == seam.Thread) {
		h.Wants.Tag, h.Wants.Kind, h.Wants.Mode = tag, kind, mode
		if sched.InInterrupt() {
			deadlock.CheckHandler(h)
		}
	}
}

// arrive ends a wait, and reports whether a thread that succeeds then holds something.
func arrive(h *held.Holder, kind seam.Kind) bool {
	if h.Stuck {
		deadlock.EndWait(h)
	}
	h.Wants.Tag, h.Wants.Kind, h.Wants.Mode = nil, seam.Nothing, 0
	if kind.IsLock() && !kind.IsOwned() {
		// If others have unlocked it for us before, those holds are over.
		for i := len(h.Holds) - 1; i >= 0; i-- {
			if hold := &h.Holds[i]; hold.Kind == kind && h.Lost(hold) {
				h.Remove(i)
			}
		}
	}
	return isHeld(kind)
}

// release reports whether it is h that held the lock.
func release(h *held.Holder, kind seam.Kind, tag *seam.Tag, mode seam.Mode) bool {
	i := h.Find(kind, tag)
	mine := i >= 0 && !h.Lost(&h.Holds[i]) && (h.Holds[i].Mode^mode)&seam.Shared == 0
	if !mine && kind.IsOwned() {
		reportUnlock(h, i, kind, tag, mode)
	}
	if i >= 0 {
		h.Remove(i)
	}
	if tag != nil && mode&seam.Shared == 0 {
		tag.Holder = nil
	}
	return mine
}

// endOthersRead wipes the hold of some reader, since any thread may end a read of Go's RWMutex.
// Only the explorer comes here, so the other threads stand still.
func endOthersRead(kind seam.Kind, tag *seam.Tag) {
	ended := false
	sched.EachThread(func(t *sched.Thread) {
		h := held.Of(t)
		if i := h.Find(kind, tag); i >= 0 && !ended {
			h.Remove(i)
			ended = true
		}
	})
}

// wait handles a thread that is about to block, or goes round a spin.
func wait(op seam.Op, kind seam.Kind, tag *seam.Tag) {
	if op == seam.Block && !maySleep() {
		reportSleep("", kind, tag)
	}
	if h := held.Current(); tag != nil && tag == h.Wants.Tag && !h.Stuck {
		deadlock.BeginWait(h)
	}
}
