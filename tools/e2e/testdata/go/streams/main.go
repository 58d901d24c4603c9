// This program passes many times the machine's RAM through linked queues. It runs
// out of memory if anything keeps a queue's first node, which leads to all the others.
package main

import (
	"fmt"
	"sync"
)

const count = 100_000

type node struct {
	next *node
	data [1000]byte
}

type queue struct {
	lock       sync.Mutex
	head, tail *node
}

func (q *queue) put() {
	q.lock.Lock()
	defer q.lock.Unlock()
	q.tail.next = new(node)
	q.tail = q.tail.next
}

func (q *queue) take() {
	q.lock.Lock()
	defer q.lock.Unlock()
	q.head = q.head.next
}

func betweenThreads() {
	first := new(node)
	q, ready := &queue{head: first, tail: first}, make(chan bool, 1000)
	go func() {
		for range count {
			q.put()
			ready <- true
		}
		close(ready)
	}()
	for range ready {
		q.take()
	}
}

//go:noinline
func extend(n *node) {
	for range count {
		n.next = new(node)
		n = n.next
	}
}

var escaped *node

func newFirst() *node {
	defer func() { escaped = nil }()
	escaped = new(node)
	return escaped
}

func main() {
	betweenThreads()
	fmt.Println("between threads")

	extend(newFirst())
	fmt.Println("from an argument")

	done := make(chan bool)
	go func(n *node) { extend(n); close(done) }(newFirst())
	<-done
	fmt.Println("from a go statement")
}
