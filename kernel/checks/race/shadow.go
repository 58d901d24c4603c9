//go:build interlock

package race

import (
	"interlock/kernel/heap"
	"unsafe"
)

// Each word of the program's memory has a list of the accesses that a later one could race with.

// An access is a read or a write of some bytes of one word.
type access struct {
	next  *access
	epoch uint32
	lane  uint16
	bytes uint8 // One bit for each.
	how   how
	place place
}

type how uint8

const (
	writes how = 1 << iota
	atomically
)

// conflicts reports whether two accesses race unless one happens before the other.
func (h how) conflicts(other how) bool { return (h|other)&writes != 0 && h&other&atomically == 0 }

// covers reports whether all that conflicts with other conflicts with h too.
func (h how) covers(other how) bool { return other&^h&writes == 0 && h&^other&atomically == 0 }

const (
	wordSize  = 8
	pageWords = 128
	pageSize  = pageWords * wordSize
)

// A page shadows a piece of memory.
type page struct {
	accesses [pageWords]*access
	clocks   *[pageWords]*signal
}

var shadow struct {
	globals, heap []*page
	spare         *access
	size, limit   uintptr // In bytes.
}

// pageOf returns where the page of an address belongs, or nil if no other thread can reach the address.
func pageOf(address uintptr) **page {
	table := &shadow.globals
	if start, end := heap.Extent(); address >= start && address < end {
		table, address = &shadow.heap, address-start
	} else if address >= 1<<30 {
		return nil
	}
	n := int(address / pageSize)
	if n >= len(*table) {
		*table = append(*table, make([]*page, n+1-len(*table))...)
	}
	return &(*table)[n]
}

func makePage(at **page) *page {
	if *at == nil {
		*at = new(page)
		shadow.size += unsafe.Sizeof(page{})
	}
	return *at
}

// touch checks an access against the earlier ones, and records it.
func (a *actor) touch(address, size uintptr, h how) {
	epoch := a.epoch()
	for at, end := address, address+size; at < end; at = at&^(wordSize-1) + wordSize {
		p := pageOf(at)
		if p == nil {
			return
		}
		list := &makePage(p).accesses[at%pageSize/wordSize]
		bytes := uint8((1<<(min(end-at, wordSize)&15) - 1) << (at % wordSize))
		now := a.earlier(*list, bytes, h)
		if now != nil && now.epoch == epoch {
			continue // It adds nothing.
		}
		fresh := now == nil
		if fresh {
			now = newAccess()
			now.lane, now.bytes, now.how = a.lane, bytes, h
		}
		now.epoch, lanes[a.lane].lastAccess = epoch, epoch
		now.place.here()
		if fresh {
			a.compare(list, now, at&^(wordSize-1))
			now.next, *list = *list, now
			if shadow.size > shadow.limit {
				flush()
			}
		}
	}
}

// earlier returns a's last access of just this sort, if nothing that could conflict with it has come since.
func (a *actor) earlier(old *access, bytes uint8, h how) *access {
	for ; old != nil; old = old.next {
		if old.lane == a.lane && old.bytes == bytes && old.how == h {
			return old
		}
		if (old.how|h)&writes != 0 && old.bytes&bytes != 0 {
			break
		}
	}
	return nil
}

// compare reports the accesses in a list that race with a new one, and drops those that it supersedes.
func (a *actor) compare(list **access, now *access, word uintptr) {
	for old := *list; old != nil; old = *list {
		if old.bytes&now.bytes != 0 {
			ordered := old.epoch <= a.clock.at(old.lane)
			racing := !ordered && now.how.conflicts(old.how)
			if racing {
				reportRace(old, now, word)
			}
			if (ordered || racing) && now.how.covers(old.how) {
				old.bytes &^= now.bytes
			}
		}
		if old.bytes == 0 {
			*list, old.next, shadow.spare = old.next, shadow.spare, old
		} else {
			list = &old.next
		}
	}
}

func newAccess() *access {
	a := shadow.spare
	if a == nil {
		shadow.size += unsafe.Sizeof(access{})
		return new(access)
	}
	shadow.spare = a.next
	return a
}

// flush forgets every access, to make room. It keeps the signals, without which it would see races that are none.
func flush() {
	goBlind(&blind.memory, "the race detector's memory is full. It forgets all accesses whenever that happens, and so may miss races.",
		"It may use a third of the RAM, and needs up to 18 bytes for each byte that the program touches. Raise --ram.")
	for _, table := range [...][]*page{shadow.globals, shadow.heap} {
		for i, p := range table {
			if p != nil && p.clocks == nil {
				table[i] = nil
			} else if p != nil {
				clear(p.accesses[:])
			}
		}
	}
	shadow.spare, shadow.size = nil, 0
}

// forget wipes the shadow of memory that is being handed out anew.
func forget(address, size uintptr) {
	for at, end := address, address+size; at < end; at += wordSize {
		p := *pageOf(at)
		if p == nil {
			at |= pageSize - wordSize
			continue
		}
		word := at % pageSize / wordSize
		for a := p.accesses[word]; a != nil; a = p.accesses[word] {
			p.accesses[word], a.next, shadow.spare = a.next, shadow.spare, a
		}
		if p.clocks != nil {
			p.clocks[word] = nil
		}
	}
}
