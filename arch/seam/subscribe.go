package seam

import (
	"math/bits"
	"sync/atomic"
)

const (
	ops          = EndAtomic + 1
	maxListeners = 32
)

var (
	listeners [maxListeners]func(Event)
	taken     atomic.Uint32               // A bit for each place in listeners.
	tenancies [maxListeners]atomic.Uint32 // How often each place has been taken or given up.
	audiences [ops][Kinds]atomic.Uint32   // Those that want each sort of event.

	// What a hook calls: nil, the only one of the audience, or tellAll. An event that
	// nobody wants thus costs one test.
	routes [ops][Kinds]func(Event)
)

// A Subscription is one listener's place at the seam.
type Subscription struct{ place, tenancy uint32 }

// Subscribe has hear called with each event of an op and a kind that wants accepts.
// It is called in whatever context the event happens, and must not sleep. It takes the
// lowest free place, and higher places are told first. So it is told ahead of those that
// subscribed before it, unless it fills a gap that Cancel has left among them.
// Context: any.
func Subscribe(hear func(Event), wants func(Op, Kind) bool) Subscription {
	place := takePlace()
	s := Subscription{uint32(place), tenancies[place].Add(1)}
	listeners[place] = hear
	for op := range ops {
		for kind := range Kinds {
			if wants(op, kind) {
				audiences[op][kind].Or(1 << place)
				reroute(op, kind)
			}
		}
	}
	return s
}

// Everything is what a listener passes to Subscribe if it wants every event.
func Everything(Op, Kind) bool { return true }

// Cancel ends a subscription, unless it has ended. An event that another CPU is reporting just then may still arrive.
// Context: any.
func (s Subscription) Cancel() {
	if !tenancies[s.place].CompareAndSwap(s.tenancy, s.tenancy+1) {
		return // The place may be another listener's by now.
	}
	bit := uint32(1) << s.place
	for op := range ops {
		for kind := range Kinds {
			if audiences[op][kind].Load()&bit != 0 {
				audiences[op][kind].And(^bit)
				reroute(op, kind)
			}
		}
	}
	taken.And(^bit)
}

func takePlace() int {
	for {
		before := taken.Load()
		place := bits.TrailingZeros32(^before)
		if place == maxListeners {
			Misuse(Nothing, nil, "subscribed one listener too many", "The seam has room for 32. Cancel those that you have done with.")
		}
		if taken.CompareAndSwap(before, before|1<<place) {
			return place
		}
	}
}

// reroute goes round again if another CPU has changed the audience meanwhile.
func reroute(op Op, kind Kind) {
	for {
		audience := audiences[op][kind].Load()
		switch bits.OnesCount32(audience) {
		case 0:
			routes[op][kind] = nil
		case 1:
			routes[op][kind] = listeners[bits.TrailingZeros32(audience)]
		default:
			routes[op][kind] = tellAll
		}
		if audiences[op][kind].Load() == audience {
			return
		}
	}
}

func tellAll(e Event) {
	for rest := audiences[e.Op][e.Kind].Load(); rest != 0; {
		last := bits.Len32(rest) - 1
		rest &^= 1 << last
		listeners[last](e)
	}
}
