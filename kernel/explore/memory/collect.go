//go:build interlock

package memory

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
}

// EndStep frees the garbage that a step has made, and adds the new objects to
// the state. It fails if that has grown too large.
func (m *Memory) EndStep(force bool) bool {
	if m.cursor == 0 && !m.always && !force {
		return true
	}
	m.list()
	for _, block := range m.roots {
		m.scan(words(block, block+blockSize))
	}
	for i := range m.stacks {
		m.scan(words(m.stacks[i].low, m.stacks[i].high))
	}
	for len(m.grey) > 0 {
		o := &m.objects[m.grey[len(m.grey)-1]]
		m.grey = m.grey[:len(m.grey)-1]
		m.scan(words(o.start+headerSize, o.end))
	}
	for i := range m.byThread {
		if m.first[i] != m.first[i+1] && !m.sweep(i, force) {
			return false
		}
	}
	m.cursor, m.freshCount = 0, 0
	return true
}

func (m *Memory) list() {
	m.objects = m.objects[:0]
	for i := range m.byThread {
		for start, end := range m.byThread[i].objects {
			m.objects = append(m.objects, object{start: start, end: end})
		}
		m.first[i+1] = len(m.objects)
	}
}

func (m *Memory) scan(words []uintptr) {
	base := m.base
	for _, word := range words {
		if word-base < MaxThreads*ArenaSize {
			m.mark(word)
		}
	}
}

func (m *Memory) mark(address uintptr) {
	n := (address - m.base) / ArenaSize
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

func (m *Memory) sweep(n int, expected bool) bool {
	a := &m.byThread[n]
	end := a.watched
	for _, o := range m.objects[m.first[n]:m.first[n+1]] {
		if o.marked {
			end = max(end, (o.end+blockSize-1)&^(blockSize-1))
			continue
		}
		m.always = m.always || !expected && !m.IsFresh(o.start)
		clear(words(o.start, o.end))
	}
	if !m.extend(a.watched, end) {
		return false
	}
	a.watched, a.top = end, end
	return true
}
