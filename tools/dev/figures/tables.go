package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/dustin/go-humanize"
)

// tables gives the text for each marker.
var tables = map[string]func(*results) string{
	"counted": countedTable, "timed": timedTable, "delay": delayTable, "checks": checksTable,
}

// targets are the most instructions that we allow ourselves, as a share of Linux's.
var targets = []struct {
	benchmark string
	share     float64
}{
	{"SpinLock", 1.5}, {"SpinLockIRQ", 1.5}, {"Mutex", 1.25}, {"RWSemRead", 1.25}, {"Semaphore", 1},
	{"BoundedBuffer", 0.4}, {"Yield", 0.15}, {"SemPingPong", 0.15}, {"SpawnJoin", 0.05},
}

func row(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

func heading(cells ...string) string {
	return row(cells...) + "|---" + strings.Repeat("|--:", len(cells)-1) + "|\n"
}

func whole(x float64) string { return humanize.Comma(int64(math.Round(x))) }

// share sets a ratio in bold if it misses its target.
func share(ratio, target float64) string {
	if ratio > target {
		return fmt.Sprintf("**%.3f**", ratio)
	}
	return fmt.Sprintf("%.3f", ratio)
}

// span writes nanoseconds with three digits.
func span(nanoseconds float64) string {
	value, prefix := humanize.ComputeSI(nanoseconds / 1e9)
	return fmt.Sprintf("%.3g %ss", value, prefix)
}

func countedTable(r *results) string {
	text := heading("instructions", "Linux", "Interlock", "share", "target")
	text += row("EmptyLoop", whole(r.instructions("linux", "EmptyLoop")), whole(r.instructions("interlock", "EmptyLoop")), "", "")
	for _, t := range targets {
		linux, ours := r.instructions("linux", t.benchmark), r.instructions("interlock", t.benchmark)
		text += row(t.benchmark, whole(linux), whole(ours), share(ours/linux, t.share), fmt.Sprint(t.share))
	}
	return text
}

func timedTable(r *results) string {
	text := heading("time, 2 CPUs", "Linux", "Interlock", "share", "target")
	add := func(benchmark string, target float64) {
		linux, ours := r.median("linux", benchmark+"-2", "ns/op"), r.median("interlock", benchmark+"-2", "ns/op")
		text += row(benchmark, span(linux), span(ours), share(ours/linux, target), fmt.Sprint(target))
	}
	add("EmptyLoop", 1)
	for _, t := range targets {
		add(t.benchmark, 1)
	}
	for _, benchmark := range []string{"SemPingPongCross", "SpinLockContended", "MutexContended"} {
		add(benchmark, 1)
	}
	add("Boot", 0.1)
	return text
}

func delayTable(r *results) string {
	text := heading("`--preempt`", "mean delay", "worst delay")
	for _, model := range []string{"none", "voluntary", "full"} {
		name := "WakeDelay/preempt=" + model + "-1"
		text += row("`"+model+"`", whole(r.median("interlock", name, "mean-delay-insns")), whole(r.median("interlock", name, "worst-delay-insns")))
	}
	return text
}

func checksTable(r *results) string {
	text := heading("instructions", "`--fast`", "default", "factor")
	for _, t := range targets {
		fast, checked := r.instructions("interlock", t.benchmark), r.instructions("checked", t.benchmark)
		text += row(t.benchmark, whole(fast), whole(checked), fmt.Sprintf("%.1f", checked/fast))
	}
	return text
}
