package semaphore

import (
	"interlock/arch/seam"
	"interlock/sched"
	"interlock/sync"
)

type Pool struct {
	lock    sync.SpinLock // Guards the fields below.
	permits int
	queue   []taker
}

type taker struct {
	thread *sched.Thread
	wants  int
}

func NewPool(permits int) *Pool { return &Pool{permits: permits} }

func (p *Pool) Take(n int) {
	p.lock.Lock()
	if len(p.queue) == 0 && p.permits >= n {
		p.permits -= n
		p.lock.Unlock()
		return
	}
	p.queue = append(p.queue, taker{sched.Current(), n})
	sched.PrepareToBlock(seam.Wakeup, nil)
	p.lock.Unlock()
	sched.Block()
}

func (p *Pool) Give(n int) {
	p.lock.Lock()
	p.permits += n
	for len(p.queue) > 0 && p.permits >= p.queue[0].wants {
		p.permits -= p.queue[0].wants
		sched.Wake(p.queue[0].thread)
		p.queue = p.queue[1:]
	}
	p.lock.Unlock()
}
