//go:build interlock

package race

import (
	"interlock/kernel/report"
	"math/bits"
)

// reportLimit is the most races that one run reports.
const reportLimit = 64

// Each variable is reported once, and so is each pair of places.
var reported struct {
	count int
	races [reportLimit]struct {
		address     uintptr
		first, then place
	}
}

// The reasons, each given once, for which races may be missed.
var blind struct{ memory, lanes, epochs, reports bool }

func goBlind(said *bool, why, advice string) {
	if !*said {
		*said = true
		report.Begin(report.Incomplete).Text(why).End(advice)
	}
}

func isNews(old, now *access, address uintptr) bool {
	for i := range reported.count {
		r := &reported.races[i]
		if r.address == address || r.first.sameCall(&old.place) && r.then.sameCall(&now.place) || r.first.sameCall(&now.place) && r.then.sameCall(&old.place) {
			return false
		}
	}
	if reported.count == reportLimit {
		goBlind(&blind.reports, "there are more than 64 data races, and the rest go unreported.", "Mend these first.")
		return false
	}
	r := &reported.races[reported.count]
	r.address, r.first, r.then = address, old.place, now.place
	reported.count++
	return true
}

func reportRace(old, now *access, word uintptr) {
	both := old.bytes & now.bytes
	address := word + uintptr(bits.TrailingZeros8(both))
	if !isNews(old, now, address) {
		return
	}
	f := report.Begin(report.DataRace)
	var stack [len(place{})]uintptr
	describe := func(a *access) {
		for i, pc := range &a.place {
			stack[i] = uintptr(pc)
		}
		describeActor(f, a.lane, a.epoch).Text([...]string{" read ", " wrote ", " atomically read ", " atomically wrote "}[a.how]).
			Thing(report.Variable(address, bits.OnesCount8(both), stack[:]))
	}
	describe(old)
	f.Text(",").At(stack[:]).Text("and ")
	describe(now)
	f.Text(", with nothing to order the two.").At(stack[:])
	if lanes[old.lane].actor.thread == nil || lanes[now.lane].actor.thread == nil {
		f.End("A handler can come between any two instructions. Guard both accesses with one SpinLock, which threads take with LockIRQ.")
	} else {
		f.End("The result depends on the schedule, even if this run's was right. Hold one lock around both, make both atomic, or have one wait for the other.")
	}
}
