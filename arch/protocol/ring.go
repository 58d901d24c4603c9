package protocol

// The tracer keeps these in the guest's memory, and the host copies them out. They have no padding.

// A RingEntry is one event of a run. It does not name its thread, which the Switch before it tells.
type RingEntry struct {
	// In nanoseconds, but in cycles until the ring is delivered. It is set last, so an entry
	// that the end of the run has cut short has an earlier time than those before it.
	Time   int64
	Object uint64 // The address of an access, or else the Serial of a Description.

	// For an access, the aligned word before and after it. Otherwise the event's value,
	// and its detail or the Serial of the other thread that it concerns.
	Value, After uint64

	Header Header

	Stack        [12]uint32 // As far as the first 0.
	Site, Offset uint32     // Where an accessed object was allocated, and how far into it the access lies.
}

// A Header holds an entry's small fields in one word, which is cheap to pass and to store.
type Header uint64

// NewHeader packs a header. number is the size of an access, or else the thread's preempt_count.
func NewHeader(op Op, kind Kind, mode Mode, number uint32) Header {
	return Header(op) | Header(kind)<<8 | Header(mode)<<16 | Header(number)<<32
}

// Op returns the operation.
func (h Header) Op() Op { return Op(h) }

// Unpack undoes NewHeader.
func (h Header) Unpack() (op Op, kind Kind, mode Mode, number uint32) {
	return Op(h), Kind(h >> 8), Mode(h >> 16), uint32(h >> 32)
}

// A Description is what the host needs to name a thread or a primitive.
type Description struct {
	Serial       uint32
	Settled      uint32 // The same, or 0 if the thing is new, and may yet be given a name or an ID.
	Address      uint64
	ID           uint32 // Of a thread.
	Made         [5]uint32
	Site, Offset uint32
	Kind         Kind
	Priority     uint8
	NameLength   uint8
	Name         [77]byte
}
