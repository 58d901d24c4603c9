package frames

import "golang.org/x/arch/x86/x86asm"

// needed returns, for each instruction, the bytes that may be read directly from there on, before they are written.
func (f *function) needed() []byteSet {
	sets, size := make([]byteSet, len(f.instructions)), (f.words+7)/8
	for changed := true; changed; {
		changed = false
		for i := len(sets) - 1; i >= f.body; i-- {
			var used byteSet
			in := &f.instructions[i]
			if in.reads || in.writes {
				used.add(in.from, in.to)
			}
			for w := range size {
				var now uint64
				for _, j := range in.next {
					now |= sets[j][w]
				}
				now &^= used[w]
				if in.reads {
					now |= used[w]
				}
				if in.sent != nil {
					now = now&^in.received[w] | in.sent[w]
				}
				changed, sets[i][w] = changed || now != sets[i][w], now
			}
		}
	}
	return sets
}

// filled returns, for each instruction, the bytes that the function may have put something in by then.
func (f *function) filled() []byteSet {
	sets, size := make([]byteSet, len(f.instructions)), (f.words+7)/8
	for changed := true; changed; {
		changed = false
		for i := f.body; i < len(sets); i++ {
			now, in := sets[i], &f.instructions[i]
			now.add(in.from, in.to)
			for _, j := range append(in.next[:len(in.next):len(in.next)], f.recoveries...) {
				for w := range size {
					changed = changed || j <= i && now[w]&^sets[j][w] != 0
					sets[j][w] |= now[w]
				}
			}
		}
	}
	return sets
}

// live returns the bytes that matter while call i is under way. A local matters if it has
// been filled, and either will be read directly or might be reached by a pointer.
// So does a result that has been put in the caller's frame.
func (f *function) live(i int, needed, filled []byteSet) (set byteSet) {
	reachable, results := &f.reachable, byteSet{}
	results.add((f.locals+2)*8, f.words*8)
	spills := f.spills()
	for w := range (f.words + 7) / 8 {
		set[w] = needed[i+1][w]
		for _, j := range f.recoveries {
			set[w] |= needed[j][w]
		}
		if call := &f.instructions[i]; call.sent != nil {
			set[w] |= call.sent[w] | call.received[w]
		}
		set[w] = set[w]&^reachable[w]&(filled[i][w]|results[w]) | filled[i][w]&(reachable[w]|results[w]&^spills[w])
	}
	return set
}

// spills returns the places in the caller's frame that are only for saving argument
// registers. The code that grows the stack, last in the function, reloads them all.
func (f *function) spills() (set byteSet) {
	all := f.instructions
	last := len(all) - 1
	if distance, ok := all[last].Args[0].(x86asm.Rel); !ok || all[last].Op != x86asm.JMP || all[last].at+all[last].Len+int(distance) != 0 {
		return set
	}
	frame := (f.locals + 1) * 8 // That code runs before the frame is made.
	for i := last; !all[i].calls && i > f.body; i-- {
		if all[i].reads && frame+all[i].to <= maxWords*8 {
			set.add(frame+all[i].from, frame+all[i].to)
		}
	}
	return set
}
