// Package classics is the reference solution of its lab.
package classics

import "interlock/sync"

type Buffer struct {
	lock              sync.Mutex // Guards the fields below.
	notFull, notEmpty *sync.Cond
	slots             []int
	head, count       int
	closed            bool
}

func NewBuffer(size int) *Buffer {
	b := &Buffer{slots: make([]int, size)}
	b.notFull, b.notEmpty = sync.NewCond(&b.lock), sync.NewCond(&b.lock)
	return b
}

func (b *Buffer) Put(item int) {
	b.lock.Lock()
	defer b.lock.Unlock()
	for b.count == len(b.slots) {
		b.notFull.Wait()
	}
	b.slots[(b.head+b.count)%len(b.slots)] = item
	b.count++
	b.notEmpty.Signal()
}

func (b *Buffer) Get() (item int, ok bool) {
	b.lock.Lock()
	defer b.lock.Unlock()
	for b.count == 0 && !b.closed {
		b.notEmpty.Wait()
	}
	if b.count == 0 {
		return 0, false
	}
	item = b.slots[b.head]
	b.head, b.count = (b.head+1)%len(b.slots), b.count-1
	b.notFull.Signal()
	return item, true
}

func (b *Buffer) Close() {
	b.lock.Lock()
	defer b.lock.Unlock()
	b.closed = true
	b.notEmpty.Broadcast()
}
