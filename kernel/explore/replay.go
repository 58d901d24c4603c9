//go:build interlock

package explore

import (
	"encoding/binary"
	"interlock/kernel/console"
	"interlock/kernel/explore/graph"
	"interlock/kernel/explore/machine"
)

// A schedule goes to the host, and comes back for a replay, as a list of numbers:
// the reason, the threads a and b, the others, the loop and the machine's habits,
// and then the actor, choice and hidden accesses of each move.
const scheduleHeader = 6

func (s *search) sendSchedule(f *finding, taken int, ok bool) {
	r := console.Begin("schedule").Bool("ok", ok).Int("taken", taken).List("numbers")
	for _, n := range [scheduleHeader]int{int(f.reason), f.a, f.b, int(f.others), f.loop, int(s.Habits)} {
		r.Int("", n)
	}
	for _, v := range f.moves {
		r.Int("", int(v.Actor)).Int("", int(v.Choice)).Int("", int(v.Hidden))
	}
	r.EndList().End()
}

// replay takes the steps of a schedule whose numbers the host has checked.
func (s *search) replay(file []byte) {
	number := func(i int) int { return int(int32(binary.LittleEndian.Uint32(file[4*i:]))) }
	f := &finding{reason: reason(number(0)), a: number(1), b: number(2), others: graph.Threads(number(3)), loop: number(4)}
	for i := scheduleHeader; 4*i < len(file); i += 3 {
		f.moves = append(f.moves, machine.Move{Actor: uint8(number(i)), Choice: uint8(number(i + 1)), Hidden: int32(number(i + 2))})
	}
	s.Habits, s.steps = machine.Habits(number(5)), len(f.moves)
	s.narrate(f)
}
