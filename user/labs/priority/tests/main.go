// The tests of the priority lab. The grader uses its own copy.
package main

import (
	"interlock/sched"
	"interlock/user/check"
	"interlock/user/labs/kit"
	"interlock/user/labs/priority"
	"strconv"
)

func main() { kit.Main() }

// A scene is the main thread, at priority 10, and those that it starts.
type scene struct {
	me      *priority.Task
	threads []*sched.Thread
	log     kit.Log
}

func newScene() *scene {
	sched.Current().SetPriority(10)
	return &scene{me: priority.NewTask()}
}

// start starts a thread, which must end with no loan.
func (s *scene) start(name string, base int, body func(me *priority.Task)) {
	t := sched.New(name, func() {
		body(priority.NewTask())
		expectPriority(base, "it holds no mutex")
	})
	t.SetPriority(base)
	s.threads = append(s.threads, t)
	t.Start()
}

// taker starts a thread that takes some mutexes in order and logs its initial. It returns when all are asleep or have ended.
func (s *scene) taker(name string, base int, mutexes ...*priority.Mutex) {
	s.start(name, base, func(me *priority.Task) { hold(me, mutexes, func() { s.log.Add(name[0]) }) })
	kit.Settle()
}

func hold(me *priority.Task, mutexes []*priority.Mutex, inside func()) {
	if len(mutexes) == 0 {
		inside()
		return
	}
	mutexes[0].Lock(me)
	hold(me, mutexes[1:], inside)
	mutexes[0].Unlock(me)
}

func (s *scene) wait() {
	for _, t := range s.threads {
		t.Join()
	}
}

func expectPriority(want int, why string) {
	if got := sched.Current().Priority(); got != want {
		check.Assert(false, "its priority is "+strconv.Itoa(got)+", and should be "+strconv.Itoa(want)+": "+why)
	}
}
