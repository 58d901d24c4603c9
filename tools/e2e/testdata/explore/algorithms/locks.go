package main

import (
	"interlock/sync"
	"interlock/user/check"
	"sync/atomic"
)

func init() {
	for name, f := range map[string]func(){
		"dekker": dekker, "hyman": hyman, "backOff": backOff, "filter": filter, "fastMutex": fastMutex, "oneBit": oneBit,
		"szymanski": szymanski, "kessels": kessels, "ticket": ticket, "clh": clh, "plainPeterson": plainPeterson, "dijkstra": dijkstra,
		"eisenberg": eisenberg, "bakery": bakery, "bakeryWithoutChoosing": bakeryWithoutChoosing,
	} {
		cases[name] = f
	}
}

type (
	flag   = sync.Volatile[bool]
	number = sync.Volatile[int]
)

// explore: mutual-exclusion=holds progress=holds starvation-freedom=holds bounded-waiting=violated
// explore --memory tso: verdict=mutual-exclusion
func dekker() {
	var wants [2]flag
	var turn number
	check.CriticalSection(2, func(i int) {
		for wants[i].Store(true); wants[1-i].Load(); {
			if turn.Load() != i {
				for wants[i].Store(false); turn.Load() != i; {
				}
				wants[i].Store(true)
			}
		}
	}, func(i int) {
		turn.Store(1 - i)
		wants[i].Store(false)
	})
}

// explore: verdict=mutual-exclusion
func hyman() {
	var wants [2]flag
	var turn number
	check.CriticalSection(2, func(i int) {
		for wants[i].Store(true); turn.Load() != i; turn.Store(i) {
			for wants[1-i].Load() {
			}
		}
	}, func(i int) { wants[i].Store(false) })
}

// explore: mutual-exclusion=holds progress=violated
func backOff() {
	var wants [2]flag
	check.CriticalSection(2, func(i int) {
		for wants[i].Store(true); wants[1-i].Load(); wants[i].Store(true) {
			wants[i].Store(false)
		}
	}, func(i int) { wants[i].Store(false) })
}

// explore: mutual-exclusion=holds progress=holds starvation-freedom=holds bounded-waiting=violated
func filter() {
	const n = 3
	var level, victim [n]number
	check.CriticalSection(n, func(i int) {
		for l := 1; l < n; l++ {
			level[i].Store(l)
			victim[l].Store(i)
			for k := range n {
				for k != i && level[k].Load() >= l && victim[l].Load() == i {
				}
			}
		}
	}, func(i int) { level[i].Store(0) })
}

// explore: mutual-exclusion=holds progress=holds starvation-freedom=violated
func fastMutex() {
	const n = 2
	var b [n]flag
	var x, y number
	check.CriticalSection(n, func(i int) {
		for {
			b[i].Store(true)
			x.Store(i + 1)
			if y.Load() != 0 {
				b[i].Store(false)
			} else {
				y.Store(i + 1)
				if x.Load() == i+1 {
					return
				}
				b[i].Store(false)
				for j := range n {
					for b[j].Load() {
					}
				}
				if y.Load() == i+1 {
					return
				}
			}
			for y.Load() != 0 {
			}
		}
	}, func(i int) {
		y.Store(0)
		b[i].Store(false)
	})
}

// explore: mutual-exclusion=holds progress=holds starvation-freedom=violated
func oneBit() {
	const n = 3
	var b [n]flag
	check.CriticalSection(n, func(i int) {
	again:
		b[i].Store(true)
		for j := range i {
			if b[j].Load() {
				for b[i].Store(false); b[j].Load(); {
				}
				goto again
			}
		}
		for j := i + 1; j < n; j++ {
			for b[j].Load() {
			}
		}
	}, func(i int) { b[i].Store(false) })
}

// explore: verdict=ok
func szymanski() {
	const n = 2
	var f [n]number
	all := func(from, to int, ok func(int) bool) {
		for j := from; j < to; j++ {
			for !ok(f[j].Load()) {
			}
		}
	}
	check.CriticalSection(n, func(i int) {
		f[i].Store(1)
		all(0, n, func(v int) bool { return v < 3 })
		f[i].Store(3)
		if f[1-i].Load() == 1 {
			for f[i].Store(2); f[1-i].Load() != 4; {
			}
		}
		f[i].Store(4)
		all(0, i, func(v int) bool { return v < 2 })
	}, func(i int) {
		all(i+1, n, func(v int) bool { return v < 2 || v == 4 })
		f[i].Store(0)
	})
}

// explore: verdict=ok
// explore --memory tso: verdict=mutual-exclusion
func kessels() {
	var wants [2]flag
	var turn [2]number
	check.CriticalSection(2, func(i int) {
		wants[i].Store(true)
		mine := turn[1-i].Load() ^ i
		for turn[i].Store(mine); wants[1-i].Load() && turn[1-i].Load()^i == mine; {
		}
	}, func(i int) { wants[i].Store(false) })
}

// explore: verdict=ok bound=2
// explore --memory tso: verdict=ok
func ticket() {
	const n = 4 // Tickets are compared modulo this, so the counters may wrap.
	var next atomic.Uint32
	var serving sync.Volatile[uint32]
	const step = 1 << 32 / n
	check.CriticalSection(3, func(int) {
		for mine := next.Add(step) - step; serving.Load() != mine; {
		}
	}, func(int) { serving.Store(serving.Load() + step) })
}

// explore: mutual-exclusion=holds progress=holds starvation-freedom=holds
func clh() {
	var tail atomic.Pointer[atomic.Bool]
	var mine [2]*atomic.Bool
	tail.Store(new(atomic.Bool))
	check.CriticalSection(2, func(i int) {
		mine[i] = new(atomic.Bool)
		mine[i].Store(true)
		for before := tail.Swap(mine[i]); before.Load(); {
		}
	}, func(i int) { mine[i].Store(false) })
}

// explore: verdict=data-race mutual-exclusion=holds progress=holds bounded-waiting=holds
// explore --races=false: verdict=ok
// explore --races=false --memory tso: verdict=mutual-exclusion
func plainPeterson() {
	var wants [2]bool
	var turn int
	check.CriticalSection(2, func(i int) {
		wants[i] = true
		turn = 1 - i
		for wants[1-i] && turn == 1-i {
		}
	}, func(i int) { wants[i] = false })
}

// explore: mutual-exclusion=holds progress=holds starvation-freedom=violated
func dijkstra() {
	const n = 2
	var wants, claims [n]flag
	var k number
	check.CriticalSection(n, func(i int) {
		for wants[i].Store(true); ; {
			if holder := k.Load(); holder != i {
				claims[i].Store(false)
				if !wants[holder].Load() {
					k.Store(i)
				}
			} else {
				claims[i].Store(true)
				if !claims[1-i].Load() {
					return
				}
			}
		}
	}, func(i int) {
		claims[i].Store(false)
		wants[i].Store(false)
	})
}

// explore: verdict=ok
func eisenberg() {
	const n, idle, waiting, active = 3, 0, 1, 2
	var state [n]number
	var turn number
	check.CriticalSection(n, func(i int) {
		for {
			state[i].Store(waiting)
			for j := turn.Load(); j != i; {
				if state[j].Load() != idle {
					j = turn.Load()
				} else {
					j = (j + 1) % n
				}
			}
			state[i].Store(active)
			j := 0
			for j < n && (j == i || state[j].Load() != active) {
				j++
			}
			if t := turn.Load(); j == n && (t == i || state[t].Load() == idle) {
				break
			}
		}
		turn.Store(i)
	}, func(i int) {
		j := (turn.Load() + 1) % n
		for state[j].Load() == idle {
			j = (j + 1) % n
		}
		turn.Store(j)
		state[i].Store(idle)
	})
}

// Its tickets grow without end.
//
// explore --max-states 5000: verdict=incomplete mutual-exclusion=unknown
func bakery() { bake(true) }

// explore --max-states 5000: verdict=mutual-exclusion
func bakeryWithoutChoosing() { bake(false) }

func bake(announce bool) {
	var choosing [2]flag
	var tickets [2]number
	check.CriticalSection(2, func(i int) {
		choosing[i].Store(announce)
		mine := tickets[1-i].Load() + 1
		tickets[i].Store(mine)
		choosing[i].Store(false)
		for choosing[1-i].Load() {
		}
		for t := tickets[1-i].Load(); t != 0 && (t < mine || t == mine && i == 1); t = tickets[1-i].Load() {
		}
	}, func(i int) { tickets[i].Store(0) })
}
