// This program runs the patterns of Linux's lock-order self-test, and more, on one
// thread. For each it prints the verdict that is due and a name, which its locks share.
package main

import (
	"fmt"
	"interlock/sched"
	"interlock/sync"
	"runtime"
	"strings"
	gosync "sync"
	"sync/atomic"
)

// A mode is a way to take a lock.
type mode struct{ lock, unlock func() }

func (m mode) around(inside func()) { m.lock(); inside(); m.unlock() }
func (m mode) take()                { m.around(func() {}) }
func nest(outer, inner mode)        { outer.around(inner.take) }

// A lock has two modes, which may be the same, and the one that its column tests.
type lock struct {
	mode
	write, read mode
	setClass    func(*sync.Class)
}

type exclusive interface {
	gosync.Locker
	SetName(string)
	SetClass(*sync.Class)
}

var current string // The name of the case.

func newLock(column, name string) lock {
	kind, reads := strings.CutSuffix(column, "-read")
	l := map[string]exclusive{
		"spin": new(sync.SpinLock), "rwspin": new(sync.RWSpinLock), "mutex": new(sync.Mutex),
		"rwlock": new(sync.RWLock), "readers-first": sync.NewRWLock(sync.PreferReaders),
	}[kind]
	l.SetName(current + " " + name)
	write := mode{l.Lock, l.Unlock}
	made := lock{write, write, write, l.SetClass}
	if rw, ok := l.(interface {
		RLock()
		RUnlock()
	}); ok {
		made.read = mode{rw.RLock, rw.RUnlock}
	}
	if reads {
		made.mode = made.read
	}
	return made
}

func oneClass(column string) (x1, x2 lock) {
	x1, x2, class := newLock(column, "X1"), newLock(column, "X2"), sync.NewClass("X")
	x1.setClass(class)
	x2.setClass(class)
	return x1, x2
}

// table runs a pattern in each column. verdicts has R where a report is due.
func table(name string, columns []string, verdicts string, pattern func(column string)) {
	for i, column := range columns {
		current = name + "/" + column
		fmt.Printf("%c %s\n", verdicts[i], current)
		pattern(column)
	}
}

func orders() {
	columns := []string{"spin", "rwspin", "rwspin-read", "mutex", "rwlock", "rwlock-read", "readers-first-read"}
	table("AA", columns, "RR-RRR-", func(c string) { x1, x2 := oneClass(c); nest(x1.mode, x2.mode) })
	for pairs, verdicts := range map[string]string{
		"AB,BA": "RR-RRR-", "AB,BC,CA": "RR-RRR-", "AB,CA,BC": "RR-RRR-", "AB,BC,CD,DA": "RR-RRR-", "AB,CD,BD,DA": "RR-RRR-",
		"DC,CB,BA,AD": "RR-RRR-", "CD,BC,AB,DA": "RR-RRR-", "AB,BC,AC,AB": "-------", "DC,BA,CB,DA": "-------",
	} {
		table(pairs, columns, verdicts, func(c string) {
			locks := map[byte]mode{}
			for _, name := range "ABCD" {
				locks[byte(name)] = newLock(c, string(name)).mode
			}
			for pair := range strings.SplitSeq(pairs, ",") {
				nest(locks[pair[0]], locks[pair[1]])
			}
		})
	}
}

func reads() {
	columns, other := []string{"rwspin", "rwlock"}, map[string]string{"rwspin": "spin", "rwlock": "mutex"}
	table("read-again", columns, "-R", func(c string) { a := newLock(c, "A"); nest(a.read, a.read) })
	table("read-read", columns, "-R", func(c string) { x1, x2 := oneClass(c); nest(x1.read, x2.read) })
	table("read-write", columns, "RR", func(c string) { x1, x2 := oneClass(c); nest(x1.read, x2.write) })
	table("write-read", columns, "RR", func(c string) { x1, x2 := oneClass(c); nest(x1.write, x2.read) })
	mixed := func(name, verdicts string, modes func(a lock) (first, later mode)) {
		table(name, columns, verdicts, func(c string) {
			first, later := modes(newLock(c, "A"))
			b := newLock(other[c], "B").mode
			nest(first, b)
			nest(b, later)
		})
	}
	mixed("rB,Br", "-R", func(a lock) (mode, mode) { return a.read, a.read })
	mixed("rB,Bw", "RR", func(a lock) (mode, mode) { return a.read, a.write })
	mixed("wB,Br", "RR", func(a lock) (mode, mode) { return a.write, a.read })
	mixed("wB,Bw", "RR", func(a lock) (mode, mode) { return a.write, a.write })
	table("through-a-reader", columns, "RR", func(c string) {
		a, b, d := newLock(c, "A"), newLock(c, "B"), newLock(c, "C")
		a.around(func() { nest(b.read, d.write) })
		nest(d.write, a.write)
	})
	table("harmless-then-not", columns[:1], "R", func(c string) {
		a, b := newLock(c, "A"), newLock(c, "B")
		nest(a.read, b.read)
		nest(b.read, a.read)
		nest(a.write, b.write)
	})
}

// handedOver breaks a chain of three locks in the middle. Its ends must stay in order.
func handedOver() {
	table("around-a-baton", []string{"mutex"}, "R", func(c string) {
		a, b, baton := newLock(c, "A"), newLock(c, "B"), new(gosync.Mutex)
		a.around(func() { nest(mode{baton.Lock, baton.Unlock}, b.mode) })
		baton.Lock()
		sched.Spawn("", baton.Unlock).Join()
		nest(b.mode, a.mode)
	})
}

// longChain orders locks against their addresses, as in a list that grows at its head. Then it closes the circle.
func longChain() {
	table("long-chain", []string{"mutex"}, "R", func(c string) {
		end := newLock(c, "A")
		head := end.mode
		for range 10_000 {
			m := new(sync.Mutex)
			added := mode{m.Lock, m.Unlock}
			nest(added, head)
			head = added
		}
		nest(end.mode, head)
	})
}

func inHandler(f func()) func() {
	return func() {
		var done atomic.Bool
		timer := &sched.Timer{Do: func() { f(); done.Store(true) }}
		for timer.Start(sched.Now()); !done.Load(); {
		}
	}
}

func masked(f func()) func() {
	return func() {
		saved := sync.DisableInterrupts()
		f()
		sync.RestoreInterrupts(saved)
	}
}

func interrupts() {
	columns := []string{"spin", "rwspin", "rwspin-read"}
	anyOrder := func(name string, columns []string, verdicts string, events func(c string) []func()) {
		for _, order := range []string{"012", "021", "102", "120", "201", "210"} {
			table(name+"/"+order, columns, verdicts, func(c string) {
				steps := append(events(c), func() {})
				for _, i := range order {
					steps[i-'0']()
				}
			})
		}
	}
	anyOrder("unsafe", columns, "RR-", func(c string) []func() { a := newLock(c, "A"); return []func(){inHandler(a.take), a.take} })
	anyOrder("safe", columns, "---", func(c string) []func() { a := newLock(c, "A"); return []func(){inHandler(a.take), masked(a.take)} })
	anyOrder("unmasked-inside", columns, "RR-", func(c string) []func() {
		a := newLock(c, "A")
		return []func(){inHandler(a.take), func() { masked(a.lock)(); a.unlock() }}
	})
	anyOrder("unmasked-between", columns, "RR-", func(c string) []func() {
		a := newLock(c, "A")
		return []func(){inHandler(a.take), func() { masked(a.lock)(); masked(a.unlock)() }}
	})
	anyOrder("AB", columns, "RR-", func(c string) []func() {
		a, b := newLock(c, "A"), newLock(c, "B")
		return []func(){func() { nest(a.mode, b.mode) }, b.take, inHandler(a.take)}
	})
	anyOrder("masked-AB", columns, "RR-", func(c string) []func() {
		a, b := newLock(c, "A"), newLock(c, "B")
		return []func(){masked(func() { nest(a.mode, b.mode) }), b.take, inHandler(a.take)}
	})
	anyOrder("inversion", columns, "RR-", func(c string) []func() {
		a, b := newLock("rwspin", "A"), newLock(c, "B")
		return []func(){masked(func() { nest(a.write, b.mode) }), b.take, inHandler(a.read.take)}
	})
	anyOrder("handler-nests", columns[1:], "R-", func(c string) []func() {
		a, b := newLock(c, "A"), newLock("spin", "B")
		return []func(){masked(a.write.take), a.read.take, inHandler(func() { nest(a.mode, b.mode) })}
	})
	anyOrder("inside-a-safe-lock", columns[1:], "R-", func(c string) []func() {
		a, b := newLock(c, "A"), newLock("spin", "B")
		return []func(){masked(func() { nest(b.mode, a.mode) }), a.read.take, inHandler(b.take)}
	})
}

// silent does what must not be reported. Its locks have no names.
func silent() {
	var row [300]sync.Mutex
	for i := range row {
		row[i].Lock()
	}
	for i := range row {
		row[i].Unlock()
	}
	a, b := new(sync.Mutex), new(sync.Mutex)
	first, second := mode{a.Lock, a.Unlock}, mode{b.Lock, b.Unlock}
	nest(first, second)
	nest(second, mode{func() { a.TryLock() }, a.Unlock})
	nest(second, mode{func() { a.LockFor(sched.Second) }, a.Unlock})
	*b = sync.Mutex{} // A new lock at the old address.
	nest(second, first)

	s, t := sync.NewSemaphore(1), sync.NewSemaphore(1)
	nest(mode{s.Wait, s.Signal}, mode{t.Wait, t.Signal})
	nest(mode{t.Wait, t.Signal}, mode{s.Wait, s.Signal})

	var baton, other gosync.Mutex // The first serves as a semaphore.
	baton.Lock()
	go baton.Unlock()
	nest(mode{baton.Lock, baton.Unlock}, mode{other.Lock, other.Unlock})
	nest(mode{other.Lock, other.Unlock}, mode{baton.Lock, baton.Unlock})

	for i := range 2000 { // Short-lived locks, whose addresses come round again.
		m := new(gosync.Mutex)
		if brief := (mode{m.Lock, m.Unlock}); i%2 == 0 {
			nest(first, brief)
		} else {
			nest(brief, first)
		}
		if i%500 == 0 {
			runtime.GC()
		}
	}
}

func main() {
	orders()
	reads()
	handedOver()
	longChain()
	interrupts()
	silent()
}
