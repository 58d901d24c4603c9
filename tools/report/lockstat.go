package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"interlock/tools/naming"
	"interlock/tools/symbols"
)

// LockCounts are the statistics of one lock or semaphore.
type LockCounts struct {
	Acquired  int64 `json:"acquired"`
	Contended int64 `json:"contended"` // Acquisitions that had to wait.
	Failed    int64 `json:"failed"`    // Tries and timed waits that gave up.
	Spins     int64 `json:"spins"`     // Rounds of busy waiting.
	Waited    int64 `json:"waited"`    // Nanoseconds, summed over all threads.
}

// A LockStat is a lock's name with its counts.
type LockStat struct {
	Lock string `json:"lock"`
	LockCounts
}

// A LockRecord is the statistics as the kernel sends them.
type LockRecord struct {
	Locks []struct {
		Thing naming.Thing
		LockCounts
	}
}

// Stats names the locks of a record, and puts those first for which threads waited longest.
func (r LockRecord) Stats(table *symbols.Table) []LockStat {
	var things []naming.Thing
	for _, l := range r.Locks {
		things = append(things, l.Thing)
	}
	names, stats := naming.Choose(table, things), []LockStat{}
	for _, l := range r.Locks {
		stats = append(stats, LockStat{names.Full(l.Thing), l.LockCounts})
	}
	slices.SortStableFunc(stats, func(a, b LockStat) int {
		return cmp.Or(cmp.Compare(b.Waited, a.Waited), cmp.Compare(b.Acquired, a.Acquired))
	})
	return stats
}

// LockTable returns the first rows of the statistics as text.
func LockTable(stats []LockStat) string {
	const rows = 30
	if len(stats) == 0 {
		return "The program took no lock and no semaphore.\n"
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%10s %10s %8s %10s %11s  %s\n", "ACQUIRED", "CONTENDED", "FAILED", "SPINS", "WAITED", "LOCK")
	for _, s := range stats[:min(len(stats), rows)] {
		milliseconds := float64(s.Waited) / float64(time.Millisecond)
		fmt.Fprintf(&text, "%10d %10d %8d %10d %8.3f ms  %s\n", s.Acquired, s.Contended, s.Failed, s.Spins, milliseconds, s.Lock)
	}
	if len(stats) > rows {
		fmt.Fprintf(&text, "… and %d more, which `interlock run --lockstat --json` lists.\n", len(stats)-rows)
	}
	return text.String()
}
