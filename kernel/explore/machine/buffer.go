//go:build interlock

package machine

import (
	"interlock/arch"
	"interlock/arch/seam"
	"unsafe"
)

// BufferSize is how many stores can wait in one thread's buffer.
const BufferSize = 4

// A Store has been made, and has not yet reached memory.
type Store struct {
	Address uintptr
	Value   uint64
	Size    uint8
}

// A buffer fills a block of the state. Between steps, memory is what all CPUs
// see. During one, the running thread's stores are swapped in, so that its code
// reads them as it would on a real CPU.
type buffer struct {
	stores [BufferSize]Store // Oldest first.
	count  int
	_      [24]byte
}

// bufferSize is how much of a buffer belongs to the state.
func (m *Machine) bufferSize() uintptr {
	if m.Model == SC {
		return 0
	}
	return unsafe.Sizeof(buffer{})
}

// Buffered returns the stores that wait in a thread's buffer, oldest first.
func (m *Machine) Buffered(slot int) []Store { return m.buffers[slot].stores[:m.buffers[slot].count] }

// fences reports whether an operation has to wait until the buffer is empty.
// Every primitive uses a locked instruction, and so does.
func (o Operation) fences() bool {
	switch o.Op {
	case seam.Attempt, seam.Release, seam.Inspect:
		return o.Kind != seam.Interrupts && o.Kind != seam.Preemption && !(o.Op == seam.Inspect && o.Kind == seam.Sleep)
	case seam.Write, seam.Store:
		return o.Size > 8
	case seam.AtomicStore, seam.Update, seam.Fence, seam.Spawn, seam.Exit, seam.Block, seam.Wake, seam.Print:
		return true
	}
	return false
}

// admits reports whether the buffer lets its thread make an operation now.
func (b *buffer) admits(o Operation) bool {
	return b.count == 0 || !o.fences() && (b.count < BufferSize || o.Op != seam.Write && o.Op != seam.Store)
}

// fence lets the running thread's stores stay in memory, where they are for the moment.
func (m *Machine) fence() {
	m.step.unfenced = false
	if b := &m.buffers[m.step.slot]; m.Model != SC && b.count != 0 {
		*b = buffer{}
	}
}

// add makes room for a store that is about to be made. swapOut will put its value there.
func (b *buffer) add(o Operation) {
	if o.Size <= 8 && o.Address >= arch.PageSize {
		s := &b.stores[b.count]
		s.Address, s.Size, s.Value = o.Address, uint8(o.Size), peek(o.Address, uint8(o.Size))
		b.count++
	}
}

func (s *Store) swap() {
	old := peek(s.Address, s.Size)
	poke(s.Address, s.Size, s.Value)
	s.Value = old
}

func (b *buffer) swapIn() {
	for i := range b.count {
		b.stores[i].swap()
	}
}

func (b *buffer) swapOut() {
	for i := b.count - 1; i >= 0; i-- {
		b.stores[i].swap()
	}
}

// mayDrain reports whether store i can be the next to reach memory.
func (b *buffer) mayDrain(i int, model Model) bool {
	s := &b.stores[i]
	for _, older := range b.stores[:i] {
		if model == TSO || older.Address < s.Address+uintptr(s.Size) && s.Address < older.Address+uintptr(older.Size) {
			return false
		}
	}
	return true
}

func (b *buffer) drain(i int) {
	poke(b.stores[i].Address, b.stores[i].Size, b.stores[i].Value)
	for b.count--; i < b.count; i++ {
		to, from := &b.stores[i], &b.stores[i+1]
		to.Address, to.Value, to.Size = from.Address, from.Value, from.Size
	}
	b.stores[i] = Store{}
}

func peek(address uintptr, size uint8) (value uint64) {
	if size == 8 {
		return *arch.At[uint64](address)
	}
	for i, b := range arch.Bytes(address, uintptr(size)) {
		value |= uint64(b) << (8 * i)
	}
	return value
}

func poke(address uintptr, size uint8, value uint64) {
	if size == 8 {
		*arch.At[uint64](address) = value
		return
	}
	for i := range uintptr(size) {
		*arch.At[byte](address + i) = byte(value >> (8 * i))
	}
}
