package main

import "interlock/sync"

const slots = 3

// A ring gives out its oldest item, or its newest if it is broken.
type ring struct {
	items      [slots]int
	out, count int
	broken     bool
}

func (r *ring) push(item int) {
	r.items[(r.out+r.count)%slots] = item
	r.count++
}

func (r *ring) pop() int {
	r.count--
	if r.broken {
		return r.items[r.count]
	}
	item := r.items[r.out]
	r.out = (r.out + 1) % slots
	return item
}

func semaphoreBuffer(r *ring) (put func(int), get func() int) {
	empty, full, mutex := sync.NewSemaphore(slots), sync.NewSemaphore(0), sync.NewSemaphore(1)
	put = func(item int) {
		empty.Wait()
		mutex.Wait()
		r.push(item)
		mutex.Signal()
		full.Signal()
	}
	get = func() int {
		full.Wait()
		mutex.Wait()
		item := r.pop()
		mutex.Signal()
		empty.Signal()
		return item
	}
	return put, get
}

func monitorBuffer(r *ring) (put func(int), get func() int) {
	m := sync.NewMonitor(sync.Hoare)
	notFull, notEmpty := m.NewCondition(), m.NewCondition()
	put = func(item int) {
		m.Enter()
		if r.count == slots {
			notFull.Wait()
		}
		r.push(item)
		notEmpty.Signal()
		m.Leave()
	}
	get = func() int {
		m.Enter()
		if r.count == 0 {
			notEmpty.Wait()
		}
		item := r.pop()
		notFull.Signal()
		m.Leave()
		return item
	}
	return put, get
}

// buffer makes producers of the even threads, and consumers of the odd ones. No two items are equal.
func buffer(put func(int), get func() int) subject {
	produce := func(c *client) {
		item := len(c.log)*threads + c.id
		c.record("put", func() int { put(item); return item })
	}
	consume := func(c *client) { c.record("get", get) }
	return subject{
		opening: func(c *client) { produce(c); produce(c); consume(c); consume(c) },
		round: func(c *client) {
			if c.id%2 == 0 {
				produce(c)
			} else {
				consume(c)
			}
		},
	}
}
