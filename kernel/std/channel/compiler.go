//go:build interlock

package channel

import (
	"interlock/arch/seam"
	"interlock/kernel/heap"
	"interlock/kernel/std/bubble"
	"internal/abi"
	"internal/runtime/sys"
	"unsafe"
)

// The calls into which the compiler turns channel operations.

//go:linkname panicPlain runtime.panicPlain
func panicPlain(message string)

//go:linkname makeChannel runtime.makechan
func makeChannel(t *abi.ChanType, capacity int) *Channel {
	const maxBuffer = 1<<48 - 1<<8 // Bytes. Beyond this Go panics, rather than running out of memory.
	width := t.Elem.Size_
	if capacity < 0 || width > 0 && uintptr(capacity) > maxBuffer/width {
		panicPlain("makechan: size out of range")
	}
	c := (*Channel)(heap.Alloc(unsafe.Sizeof(Channel{}), true, sys.GetCallerPC()))
	c.width, c.capacity, c.buffer, c.bubble = width, capacity, unsafe.Pointer(c), bubble.Current()
	if size := width * uintptr(capacity); size > 0 {
		c.buffer = heap.Alloc(size, t.Elem.Pointers(), sys.GetCallerPC())
	}
	seam.Note(seam.Create, seam.Channel, &c.tag)
	return c
}

//go:linkname makeChannel64 runtime.makechan64
func makeChannel64(t *abi.ChanType, capacity int64) *Channel { return makeChannel(t, int(capacity)) }

// nilTag stands for every nil channel in reports.
var nilTag = seam.Tag{Name: "nil"}

// operate does a send or a receive that is not part of a select.
func operate(c *Channel, value unsafe.Pointer, sends, block bool) (done, ok bool) {
	if sends {
		c.watchOpenness(seam.Read)
	}
	cases, guards := [1]waiter{{channel: c, value: value, sends: sends}}, [1]*Channel{c}
	s := Selection{cases: cases[:], kind: seam.Channel, tag: &nilTag}
	if c != nil {
		s.guards, s.tag = guards[:], &c.tag
	}
	index, ok := (*Selection)(abi.NoEscape(unsafe.Pointer(&s))).run(block)
	return index == 0, ok
}

//go:linkname send runtime.chansend1
func send(c *Channel, value unsafe.Pointer) { operate(c, value, true, true) }

//go:linkname receive runtime.chanrecv1
func receive(c *Channel, value unsafe.Pointer) { operate(c, value, false, true) }

//go:linkname receiveOK runtime.chanrecv2
func receiveOK(c *Channel, value unsafe.Pointer) bool {
	_, ok := operate(c, value, false, true)
	return ok
}

//go:linkname sendOrDefault runtime.selectnbsend
func sendOrDefault(c *Channel, value unsafe.Pointer) bool {
	done, _ := operate(c, value, true, false)
	return done
}

//go:linkname receiveOrDefault runtime.selectnbrecv
func receiveOrDefault(value unsafe.Pointer, c *Channel) (done, ok bool) {
	return operate(c, value, false, false)
}

//go:linkname closeChannel runtime.closechan
func closeChannel(c *Channel) { c.close() }

//go:linkname length runtime.chanlen
func length(c *Channel) int {
	if c == nil {
		return 0
	}
	seam.Note(seam.Inspect, seam.Channel, &c.tag)
	return c.count
}

//go:linkname capacity runtime.chancap
func capacity(c *Channel) int {
	if c == nil {
		return 0
	}
	return c.capacity
}

// A compiledCase is one case of a select statement. The sends come first.
type compiledCase struct {
	channel *Channel
	value   unsafe.Pointer
}

//go:linkname selectStatement runtime.selectgo
func selectStatement(first *compiledCase, _, _ unsafe.Pointer, sends, receives int, block bool) (index int, ok bool) {
	const onStack = 8 // A select with more cases allocates.
	cases, guards := make([]waiter, onStack), make([]*Channel, 0, onStack)
	if n := sends + receives; n > onStack {
		cases, guards = make([]waiter, n), make([]*Channel, 0, n)
	}
	for i, c := range unsafe.Slice(first, sends+receives) {
		cases[i] = waiter{channel: c.channel, value: c.value, sends: i < sends}
	}
	return selectAmong(cases[:sends+receives], guards, block)
}

// selectAmong runs a select. guards is empty, with room for a channel per case.
func selectAmong(cases []waiter, guards []*Channel, block bool) (index int, ok bool) {
	s := (*Selection)(abi.NoEscape(unsafe.Pointer(&Selection{cases: cases, guards: guards, kind: seam.Select})))
	for i := range cases {
		if cases[i].sends {
			cases[i].channel.watchOpenness(seam.Read)
		}
		s.addGuard(cases[i].channel)
	}
	return s.run(block)
}

//go:linkname emptySelect runtime.block
func emptySelect() { selectAmong(nil, nil, true) }
