// The tests of the races lab. The grader uses its own copy.
package main

import (
	"interlock/arch"
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/labs/kit"
)

func main() { kit.Main() }

type counter interface{ Add(n int) int }

func addCounterTests(prefix string, fresh func() counter) {
	kit.Add(prefix+"-threads", func() {
		add, end := audit(fresh())
		kit.Each(3, "adder", func(i int) { add(1 << i) })
		end(1 + 2 + 4)
	})
	kit.Add(prefix+"-handler", func() {
		add, end := audit(fresh())
		handled := kit.Interrupt(func() { add(4) })
		kit.Each(2, "adder", func(i int) { add(1 << i) })
		handled()
		end(1 + 2 + 4)
	})
	kit.Add(prefix+"-masked", func() {
		c := fresh()
		keepsTheMask(func() { c.Add(1) })
	})
}

// audit returns an Add for distinct powers of two, and a function that checks the total.
func audit(c counter) (add func(n int), end func(total int)) {
	var before, after [8]bool // The values from which, and to which, some Add has gone.
	add = func(n int) {
		value := c.Add(n)
		check.Assert(value&n != 0 && value > 0 && value < len(after), "Add returned a value that it cannot have made")
		kit.Note(func() {
			check.Assert(!before[value-n] && !after[value], "two calls of Add began or ended at the same value")
			before[value-n], after[value] = true, true
		})
	}
	return add, func(total int) {
		check.Assert(c.Add(0) == total, "an Add was lost")
		check.Assert(before[0] && after[total], "Add returned a value that another call had made")
	}
}

func keepsTheMask(call func()) {
	call()
	check.Assert(arch.InterruptsEnabled() && sched.PreemptCount() == 0, "the call left interrupts or preemption off")
	saved := sync.DisableInterrupts()
	call()
	check.Assert(!arch.InterruptsEnabled(), "the call turned on interrupts that its caller had masked")
	sync.RestoreInterrupts(saved)
}

type table interface {
	Allocate() (pid int, ok bool)
	Free(pid int)
}

// A registry knows which ids of a table of two have an owner.
type registry struct {
	table
	owned [3]bool
}

func (r *registry) allocate() (pid int, ok bool) {
	pid, ok = r.Allocate()
	if ok {
		check.Assert(pid == 1 || pid == 2, "the id is out of range")
		kit.Note(func() {
			check.Assert(!r.owned[pid], "two processes have the same id")
			r.owned[pid] = true
		})
	}
	return pid, ok
}

// live is the life of a process, while there is an id for it.
func (r *registry) live() {
	pid, ok := r.allocate()
	check.Assert(ok, "Allocate failed, although an id was free")
	kit.Dawdle()
	kit.Note(func() { r.owned[pid] = false })
	r.Free(pid)
}

func addTableTests(prefix string, fresh func(n int) table) {
	kit.Add(prefix+"-unique", func() {
		r := &registry{table: fresh(2)}
		kit.Each(3, "parent", func(int) { r.allocate() })
		check.Assert(r.owned[1] && r.owned[2], "Allocate failed, although an id was free")
		keepsTheMask(func() { r.allocate() })
	})
	kit.Add(prefix+"-reuse", func() {
		r := &registry{table: fresh(2)}
		kit.Each(2, "parent", func(int) {
			r.live()
			r.live()
		})
		keepsTheMask(r.live)
	})
	kit.Add(prefix+"-handler", func() {
		r := &registry{table: fresh(2)}
		handled := kit.Interrupt(r.live)
		r.live()
		r.live()
		handled()
	})
}
