package main

import (
	"interlock/user/check"
	"interlock/user/labs/kit"
	"interlock/user/labs/monitor"
)

// A scene is a monitor, and the threads that the test has sent into it.
type scene struct {
	*monitor.Monitor
	kit.Threads
	log kit.Log
}

// send starts a thread that runs body in the monitor, and then logs its own initial.
func (s *scene) send(name string, body func()) {
	s.Go(name, func() {
		s.Enter()
		body()
		s.log.Add(name[0])
		s.Leave()
	})
}

func init() {
	kit.Add("hoare-handover", func() {
		s := scene{Monitor: monitor.NewMonitor()}
		c := s.NewCondition()
		s.send("waiter", func() { c.Wait(0) })
		kit.Settle()
		s.Enter()
		s.send("newcomer", func() {})
		c.Signal()
		s.log.Add('s')
		s.Leave()
		s.Wait()
		s.log.Expect("they went on in the wrong order", "wsn")
	})
	kit.Add("hoare-ranks", func() {
		s := scene{Monitor: monitor.NewMonitor()}
		c, unrelated := s.NewCondition(), s.NewCondition()
		s.Enter()
		c.Signal()
		s.Leave()
		for i, rank := range [...]int{5, -2, 5, 1, 5} {
			s.send("ABCDE"[i:i+1], func() { c.Wait(rank) })
			kit.Settle()
		}
		s.Enter()
		unrelated.Signal()
		for i := range 5 {
			s.log.Expect("A to E wait with ranks 5, -2, 5, 1 and 5, and each Signal runs one", "BDACE"[:i])
			c.Signal()
		}
		s.Leave()
		s.Wait()
	})
	kit.Add("hoare-relay", func() {
		s := scene{Monitor: monitor.NewMonitor()}
		first, second := s.NewCondition(), s.NewCondition()
		s.send("a", func() {
			first.Wait(0)
			second.Signal()
		})
		kit.Settle()
		s.send("b", func() {
			second.Wait(0)
			s.log.Add('B')
			second.Wait(0)
		})
		kit.Settle()
		s.Enter()
		s.send("newcomer", second.Signal)
		first.Signal()
		s.log.Add('s')
		s.Leave()
		s.Wait()
		s.log.Expect("s signals a, which signals B, which waits again until n signals it", "Basbn", "Bsabn")
	})
	kit.Add("hoare-resource", func() {
		m := monitor.NewMonitor()
		free, busy := m.NewCondition(), false
		var room kit.Room
		kit.Each(3, "user", func(int) {
			m.Enter()
			if busy {
				free.Wait(0)
			}
			check.Assert(!busy, "the waiter's condition was false again when it ran")
			busy = true
			m.Leave()

			m.Enter()
			busy = false
			free.Signal()
			room.Visit()
			m.Leave()
		})
	})
}
