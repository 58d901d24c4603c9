package explore

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"interlock/tools/report"
)

// An Action is one thing that a step did, in words.
type Action struct {
	Text  string
	Stack []uint64
	Minor bool // It only starts or joins a thread.
}

// A teller puts the steps of one schedule into words.
type teller struct {
	Names
	buffers bool
	shared  map[uint64]bool     // The variables whose hidden accesses are worth showing.
	stores  map[uint64][]uint64 // Where each was last written.
}

func newTeller(names Names, steps []Step, buffers bool) *teller {
	t := &teller{Names: names, buffers: buffers, shared: map[uint64]bool{}, stores: map[uint64][]uint64{}}
	user, several, written := map[uint64]int64{}, map[uint64]bool{}, map[uint64]bool{}
	var shown []uint64
	for _, step := range steps {
		for _, e := range step.Events {
			if e.Thing == nil || e.Thing.Kind != "variable" {
				continue
			}
			at := e.Thing.Addr
			several[at] = several[at] || user[at] != 0 && user[at] != step.Thing.ID
			user[at], written[at] = step.Thing.ID, written[at] || e.Op != "read" && e.Op != "load"
			if t.shared[at] = several[at] && written[at]; t.shared[at] || !e.isHidden() {
				shown = append(shown, at)
			}
		}
	}
	names.tellApart(shown)
	return t
}

func (e Event) isHidden() bool { return (e.Op == "read" || e.Op == "write") && !e.Begins }

// actions returns what a step did.
func (t *teller) actions(step Step) (actions []Action) {
	switch {
	case step.Drain != nil:
		at := step.Drain.Thing
		return []Action{{Text: fmt.Sprintf("%s = %s reaches memory", t.Of(at), t.Value(at, step.Drain.Value)), Stack: t.stores[at.Addr]}}
	case step.Timeout:
		actions = append(actions, Action{Text: "its time is up"})
	}
	known := map[uint64]bool{} // A hidden read of these would tell nothing new.
	for i, e := range step.Events {
		text := ""
		if e.Thing == nil || e.Thing.Kind != "variable" {
			text = t.operation(step, i)
		} else if !known[e.Thing.Addr] || !e.isHidden() || e.Op != "read" {
			text, known[e.Thing.Addr] = t.access(e), true
		}
		if last := len(actions) - 1; text != "" && (last < 0 || actions[last].Text != text) {
			actions = append(actions, Action{text, e.Stack, e.Kind == "thread" && e.Thing != nil && e.Op != "wake" && e.Op != "yield" && e.Op != "priority"})
		}
	}
	return actions
}

func (t *teller) access(e Event) string {
	if e.isHidden() && (!t.shared[e.Thing.Addr] || t.table.IsNotional(e.Stack)) {
		return ""
	}
	if t.table.IsEndOfTest(e.Stack) {
		return map[string]string{"read": "logs", "write": "the test ends"}[e.Op]
	}
	name, before, after := t.Of(*e.Thing), t.Value(*e.Thing, e.Before), t.Value(*e.Thing, e.After)
	switch e.Op {
	case "will-read", "will-write":
		return fmt.Sprintf("is about to %s %s", strings.TrimPrefix(e.Op, "will-"), name)
	case "read", "load":
		return fmt.Sprintf("reads %s: %s", name, before)
	case "update":
		return fmt.Sprintf("%s: %s → %s, atomically", name, before, after)
	}
	t.stores[e.Thing.Addr] = e.Stack
	if t.buffers && e.Op != "atomic-store" && !e.isHidden() && e.Thing.Size <= 8 {
		after += " (buffered)"
	}
	return name + " = " + after
}

// phrases gives, for the kinds of object that have words of their own, those for taking one and for letting it go.
var phrases = map[string][2]string{
	"interrupts": {"masks", "restores"}, "preemption": {"disables", "enables"},
	"semaphore": {"passes", "signals"}, "spinning semaphore": {"passes", "signals"},
	"monitor": {"enters", "leaves"}, "condition": {"returns from", "signals"},
	"channel": {"receives from", "closes"}, "thread": {"joins", ""}, "wait group": {"passes", "counts down"},
	"barrier": {"passes", "reaches"}, "completion": {"passes", "completes"}, "once": {"passes", "completes"},
	"dispatcher object": {"gets", "sets"},
}

var fixedWords = map[string]string{
	"fence": "fence", "yield": "yields", "exit": "ends", "end": "ends the program", "enter": "ENTERS the critical section",
	"leave": "leaves the critical section", "grant": "is served", "interrupt": "interrupt", "interrupt-return": "returns",
}

// operation returns the words for a step's event i, or "" if another event says it all.
func (t *teller) operation(step Step, i int) string {
	e, later := step.Events[i], step.Events[i+1:]
	name := e.Kind
	if e.Thing != nil {
		name = t.Of(*e.Thing)
	}
	verbs, ok := phrases[e.Kind]
	if !ok {
		verbs = [2]string{"locks", "unlocks"}
	}
	follows := func(ops ...string) bool {
		return slices.ContainsFunc(later, func(next Event) bool { return slices.Contains(ops, next.Op) })
	}
	switch e.Op {
	case "attempt":
		if e.Begins && !follows("acquired", "gave-up", "block", "update", "load") && e.Kind != "guard" {
			return "tries " + name
		}
	case "acquired":
		if e.Kind == "channel" && e.Value > 0 {
			return "sends on " + name
		}
		return verbs[0] + " " + name
	case "release":
		if e.Kind == "channel" && e.Mode != 0 {
			return "sets the timer of " + name
		}
		return verbs[1] + " " + name
	case "choice":
		return describeChoice(e)
	case "gave-up":
		return "gives up on " + name
	case "block":
		if e.Kind == "the clock" || e.Kind == "a wake-up" {
			return "sleeps"
		}
		return "waits for " + name
	case "spin":
		if len(later) == 0 {
			return strings.TrimSuffix("spins on "+name, " on nothing")
		}
	case "inspect":
		if e.Mode&modePrepares != 0 {
			return "prepares to block"
		}
		if e.Kind == "the clock" && e.Value != 0 {
			return "reads the clock: " + time.Duration(e.Value).String()
		}
		if e.Kind == "thread" && e.Thing == nil {
			return "counts the threads"
		}
		if e.Kind == "thread" && e.Thing.ID == step.Thing.ID {
			return [...]string{"changes", "reads"}[e.Mode&modeShared] + " its own state"
		}
		if e.Kind == "wait group" {
			return "adds to " + name
		}
		if e.Thing != nil {
			return "looks at " + name
		}
	case "spawn":
		return "starts " + name
	case "wake":
		if !slices.ContainsFunc(step.Events[:i], func(e Event) bool { return e.Op == "exit" }) {
			return "wakes " + name
		}
	case "priority":
		return fmt.Sprintf("%s gets priority %d", name, e.Value)
	case "print":
		if !follows("print") {
			return "prints " + quoteBriefly(step.Printed)
		}
	case "interrupt":
		if step.Beneath != 0 {
			return "interrupts " + t.Of(report.Thing{Kind: "thread", ID: int64(step.Beneath)})
		}
	}
	return fixedWords[e.Op]
}

func describeChoice(e Event) string {
	return strings.NewReplacer(
		"$text", quoteBriefly(e.Text), "$signed", fmt.Sprint(e.Value), "$unsigned", fmt.Sprint(uint64(e.Value)),
		"$real", fmt.Sprintf("%.8g", math.Float64frombits(uint64(e.Value))),
	).Replace(e.Words)
}

func quoteBriefly(text string) string {
	const most = 24
	if letters := []rune(strings.TrimSuffix(text, "\n")); len(letters) > most {
		return strconv.Quote(string(letters[:most]) + "…")
	}
	return strconv.Quote(strings.TrimSuffix(text, "\n"))
}
