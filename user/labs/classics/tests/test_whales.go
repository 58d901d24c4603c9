package main

import (
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/labs/classics"
	"interlock/user/labs/kit"
)

var roleNames = [...]string{"male", "female", "matchmaker"}

// A sea is a pod with two whales of each role. The males are called 10 and 11, the females 20 and 21, and so on.
type sea struct {
	scene
	pod     *classics.Pod
	sent    int
	arrived [3][2]bool
	trios   [3][2]classics.Trio // What each whale has been told, or another has been told of it.
}

func newSea() *sea { return &sea{pod: classics.NewPod()} }

func (s *sea) swim(role, n int, mating func()) {
	name, me, calls := 10*(role+1)+n, sched.Current(), 0
	kit.Note(func() { s.arrived[role][n] = true })
	[...]func(int, func(classics.Trio)){s.pod.Male, s.pod.Female, s.pod.Matchmaker}[role](name, func(trio classics.Trio) {
		check.Assert(sched.Current() == me, "mate was called in another whale's thread")
		calls++
		names := [...]int{trio.Male, trio.Female, trio.Matchmaker}
		check.Assert(names[role] == name, "a whale is not in its own trio")
		kit.Note(func() {
			for r, name := range names {
				i := name - 10*(r+1)
				check.Assert((i == 0 || i == 1) && s.arrived[r][i], "the trio names a whale that has not arrived")
				check.Assert(s.trios[r][i] == classics.Trio{} || s.trios[r][i] == trio, "a whale is in two trios")
				s.trios[r][i] = trio
			}
		})
		mating()
	})
	check.Assert(calls == 1, "a whale must call mate exactly once")
}

// send has a whale arrive that is less urgent than those before. On one CPU that leaves a
// single schedule, for the tests whose six threads would have too many.
func (s *sea) send(role, n int, mating func()) {
	sched.Current().SetPriority(sched.MinPriority)
	s.sent++
	priority := sched.DefaultPriority - s.sent
	s.arrive(roleNames[role], func() {
		sched.Current().SetPriority(priority)
		s.swim(role, n, mating)
	})
}

func nothing() {}

func init() {
	kit.Add("whales-wait", func() {
		s, last := newSea(), kit.Choose(3)
		whale := func(role, n int) { s.send(role, n, func() { s.log.Add('w') }) }
		for i := range 4 {
			whale((last+1+i/2)%3, i%2)
		}
		whale(last, 0)
		s.log.Expect("there are enough whales for one trio", "www")
		whale(last, 1)
		s.Wait()
	})
	kit.Add("whales-together", func() {
		s, part := newSea(), sync.NewSemaphore(0)
		for i := range 6 {
			s.send(i%3, i/3, func() {
				s.log.Add('w')
				part.Wait()
			})
		}
		s.log.Expect("six whales (w) must be able to mate at once", "wwwwww")
		for range 6 {
			part.Signal()
			kit.Settle()
		}
		s.Wait()
	})
	kit.Add("whales-meet", func() {
		s := newSea()
		kit.Each(3, "whale", func(role int) { s.swim(role, 0, nothing) })
	})
	kit.Add("whales-slow", func() {
		s, slow, step := newSea(), kit.Choose(3), 1+kit.Choose(2)
		s.send(slow, 0, nothing)
		// The other five are more urgent, so the first runs again only when they can get no further.
		sched.Current().SetPriority(sched.MaxPriority)
		rising := kit.Choose(2) == 1
		var others []*sched.Thread
		for i := 1; i < 6; i++ {
			role, priority := (slow+i*step)%3, 50-i
			if rising {
				priority = 50 + i
			}
			t := sched.New(roleNames[role], func() { s.swim(role, i/3, nothing) })
			t.SetPriority(priority)
			t.Start()
			others = append(others, t)
		}
		for _, t := range others {
			t.Join()
		}
		s.Wait()
	})
	kit.Add("whales-rivals", func() {
		s, rivals := newSea(), kit.Choose(3)
		others := func(n int) {
			for _, role := range [...]int{(rivals + 1) % 3, (rivals + 2) % 3} {
				s.arrive(roleNames[role], func() { s.swim(role, n, nothing) })
			}
		}
		others(0)
		s.GoEach(2, roleNames[rivals], func(n int) { s.swim(rivals, n, nothing) })
		kit.Settle()
		others(1)
		s.Wait()
	})
}
