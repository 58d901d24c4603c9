package main

import (
	"fmt"
	"interlock/sched"
	"interlock/sync"
	"interlock/user/ktap"
)

// Pintos's scenarios of priority donation, which is its word for inheritance.

func init() {
	addPintos("priority-donate-one", donateOne)
	addPintos("priority-donate-multiple", donateMultiple)
	addPintos("priority-donate-multiple2", donateOutOfOrder)
	addPintos("priority-donate-nest", donateNest)
	addPintos("priority-donate-chain", donateChain)
	addPintos("priority-donate-sema", donateSema)
	addPintos("priority-donate-lower", donateLower)
}

// taker starts a thread that takes a lock and releases it.
func (d *diary) taker(name string, priority int, lock *sync.Mutex) {
	launch(0, priority, func() {
		lock.Lock()
		d.note(name, "got")
		lock.Unlock()
		d.note(name, "done")
	})
}

func (d *diary) reads(name string) { d.note(name, myPriority()) }

func donateOne(t *ktap.T, d *diary) {
	var lock sync.Mutex
	lock.Lock()
	d.taker("A", 32, &lock)
	d.reads("main")
	d.taker("B", 33, &lock)
	d.reads("main")
	lock.Unlock()
	d.reads("main")
	d.expect(t, "main 32, main 33, B got, B done, A got, A done, main 31")
}

func donateMultiple(t *ktap.T, d *diary) {
	var a, b sync.Mutex
	a.Lock()
	b.Lock()
	d.taker("A", 32, &a)
	d.reads("main")
	d.taker("B", 33, &b)
	d.reads("main")
	b.Unlock()
	d.reads("main")
	a.Unlock()
	d.reads("main")
	d.expect(t, "main 32, main 33, B got, B done, main 32, A got, A done, main 31")
}

func donateOutOfOrder(t *ktap.T, d *diary) {
	var a, b sync.Mutex
	a.Lock()
	b.Lock()
	d.taker("A", 34, &a)
	d.reads("main")
	launch(0, 32, func() { d.note("C done") })
	d.taker("B", 36, &b)
	d.reads("main")
	a.Unlock()
	d.reads("main")
	b.Unlock()
	d.reads("main")
	d.expect(t, "main 34, main 36, main 36, B got, B done, A got, A done, C done, main 31")
}

func donateNest(t *ktap.T, d *diary) {
	var a, b sync.Mutex
	a.Lock()
	launch(0, 32, func() {
		b.Lock()
		a.Lock()
		d.reads("M")
		a.Unlock()
		sched.Yield()
		b.Unlock()
		sched.Yield()
		d.note("M done")
	})
	sched.Yield()
	d.reads("main")
	d.taker("H", 33, &b)
	sched.Yield()
	d.reads("main")
	a.Unlock()
	sched.Yield()
	d.reads("main")
	d.expect(t, "main 32, main 33, M 33, H got, H done, M done, main 31")
}

func donateChain(t *ktap.T, d *diary) {
	const donors = 7
	var locks [donors]sync.Mutex
	become(0)
	locks[0].Lock()
	for i := 1; i <= donors; i++ {
		name := fmt.Sprint("D", i)
		launch(0, 3*i, func() {
			if i < donors {
				locks[i].Lock()
			}
			locks[i-1].Lock()
			d.note(name, "got")
			locks[i-1].Unlock()
			d.reads(name)
			if i < donors {
				locks[i].Unlock()
			}
			d.reads(name + " ends")
		})
		ktap.Equal(t, "main's priority", myPriority(), 3*i)
		launch(0, 3*i-1, func() { d.note(fmt.Sprint("B", i)) })
	}
	locks[0].Unlock()
	d.reads("main ends")
	want := ""
	for i := 1; i <= donors; i++ {
		want += fmt.Sprintf("D%d got, D%d 21, ", i, i)
	}
	for i := donors; i >= 1; i-- {
		want += fmt.Sprintf("D%d ends %d, B%d, ", i, 3*i, i)
	}
	d.expect(t, want+"main ends 0")
}

// donateSema lends to a thread that sleeps on a semaphore, which moves it up that queue.
func donateSema(t *ktap.T, d *diary) {
	var lock sync.Mutex
	s := sync.NewSemaphore(0)
	launch(0, 32, func() {
		lock.Lock()
		s.Wait()
		d.note("L woke")
		lock.Unlock()
		d.note("L done")
	})
	launch(0, 34, func() { s.Wait(); d.note("M done") })
	launch(0, 36, func() {
		lock.Lock()
		d.note("H got")
		s.Signal()
		lock.Unlock()
		d.note("H done")
	})
	s.Signal()
	d.note("main done")
	d.expect(t, "L woke, H got, H done, M done, L done, main done")
}

// donateLower lowers the owner's own priority, which shows only when the loan ends.
func donateLower(t *ktap.T, d *diary) {
	var lock sync.Mutex
	lock.Lock()
	d.taker("A", 41, &lock)
	d.reads("main")
	become(21)
	d.reads("main")
	lock.Unlock()
	d.reads("main")
	d.expect(t, "main 41, main 41, A got, A done, main 21")
}
