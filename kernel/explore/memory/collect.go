//go:build interlock

package memory

import (
	"interlock/arch"
	"slices"
)

// A conservative collector for the arenas. It runs between steps.

type object struct {
	start, end uintptr
	marked     bool
}

type collector struct {
	objects []object // By address.
	first   [MaxThreads + 1]int
	grey    []int

	// A step that allocates nothing can still drop an object. Most programs never
	// do, so we look only once we have found such garbage lying about.
	always bool
	owed   bool // The last look has been put off.
	freed  bool // The last look found garbage.

	// Since the last look,
	made  []uintptr // these objects have been made, as far as there is room to say,
	ended bool      // and a thread has ended.
}

// Save is the store's, after a collection. A state that has been saved holds no
// garbage, so if we have come to one of those, there is no need to look.
func (m *Memory) Save() (state uint32, isNew bool) {
	m.Compare()
	if m.owed {
		if state, known := m.Known(); known {
			m.owed = false
			return state, false
		}
		m.collect()
		if m.freed {
			m.Compare()
		}
	}
	return m.SaveCompared()
}

// EndStep ends the freshness of a step's objects. threadEnded says that it was its thread's last.
func (m *Memory) EndStep(threadEnded bool) {
	m.cursor, m.freshCount, m.published, m.ended = 0, 0, 0, m.ended || threadEnded
}

// BeginEdge makes the collection that has been put off, if no Save has.
func (m *Memory) BeginEdge() {
	if m.owed {
		m.collect()
	}
}

// EndEdge frees the garbage that some steps have made, and adds the new objects to
// the state. It fails if that has grown too large.
func (m *Memory) EndEdge() bool {
	if len(m.made) == 0 && !m.ended {
		m.owed = m.always
		return true
	}
	return m.collect()
}

func (m *Memory) collect() bool {
	m.owed, m.freed = false, false
	m.list()
	for _, run := range m.roots {
		m.scanBlocks(run.start, run.end)
	}
	for i := 0; i < MaxThreads && m.stacks[i].high != 0; i++ {
		m.scanBlocks(m.stacks[i].low, m.stacks[i].high)
	}
	for len(m.grey) > 0 {
		o := &m.objects[m.grey[len(m.grey)-1]]
		m.grey = m.grey[:len(m.grey)-1]
		m.scan(words(o.start+headerSize, o.end))
	}
	for i := range m.used {
		if m.first[i] != m.first[i+1] && !m.sweep(i) {
			return false
		}
	}
	m.made, m.ended = m.made[:0], false
	return true
}

func (m *Memory) list() {
	m.objects = m.objects[:0]
	for i := range m.used {
		for start, end := range m.byThread[i].objects {
			m.objects = append(m.objects, object{start: start, end: end})
		}
		m.first[i+1] = len(m.objects)
	}
}

// scanBlocks first asks whether any of eight words is worth a look. Few are, and under emulation a branch or a call is dear.
func (m *Memory) scanBlocks(start, end uintptr) {
	base := m.base
	inside := func(word uintptr) uintptr { return (word - base - allArenas) &^ (word - base) } // In the top bit.
	for ; start < end; start += 8 * 8 {
		w := arch.At[[8]uintptr](start)
		if int(inside(w[0])|inside(w[1])|inside(w[2])|inside(w[3])|inside(w[4])|inside(w[5])|inside(w[6])|inside(w[7])) < 0 {
			m.scan(w[:])
		}
	}
}

func (m *Memory) scan(words []uintptr) {
	if m.used == 0 {
		return
	}
	base, size := m.base, m.byThread[m.used-1].limit-m.base
	for _, word := range words {
		if word-base < size {
			m.mark(word)
		}
	}
}

func (m *Memory) mark(address uintptr) {
	n := m.arenaOf(address)
	for low, high := m.first[n], m.first[n+1]; low < high; {
		switch i := (low + high) / 2; {
		case address < m.objects[i].start+headerSize:
			high = i
		case address >= m.objects[i].end:
			low = i + 1
		case m.objects[i].marked:
			return
		default:
			m.objects[i].marked, m.grey = true, append(m.grey, i)
			return
		}
	}
}

func (m *Memory) sweep(n int) bool {
	a := &m.byThread[n]
	end := a.watched
	for _, o := range m.objects[m.first[n]:m.first[n+1]] {
		if o.marked {
			end = max(end, (o.end+blockSize-1)&^(blockSize-1))
			continue
		}
		m.freed, m.always = true, m.always || !m.ended && !slices.Contains(m.made, o.start)
		wipe(o.start, o.end)
	}
	if !m.extend(a.watched, end) {
		return false
	}
	a.watched, a.top = end, end
	return true
}
