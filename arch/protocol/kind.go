package protocol

// A Kind says what sort of object an event is about.
type Kind uint8

// The kinds.
const (
	Nothing Kind = iota
	Thread       // Join attempts and acquires it.
	Sleep        // The clock.
	Device       // An interrupt from outside the CPUs.
	Wakeup       // A bare sched.Block.

	Interrupts // Masking acquires it; unmasking releases it. These two have no tag.
	Preemption
	Guard // The spinlock inside a primitive. Reported in watched builds only, with an Address and no tag.

	SpinLock
	RWSpinLock
	SpinSemaphore
	Semaphore
	Mutex
	RWLock
	Monitor
	Condition
	Dispatcher // An event or a timer, or several objects at once.
	Barrier
	Completion
	Once

	// Go's own.
	GoMutex
	GoRWMutex
	WaitGroup
	Channel
	Select

	// Reports speak of these too, but no event at the seam has them.
	Variable
	LockClass  // Locks that count as one for lock order.
	OtherLocks // All those for which --lockstat has no row left.
)

var kindNames = [...]string{
	Nothing:       "nothing",
	Thread:        "thread",
	Sleep:         "the clock",
	Device:        "device",
	Wakeup:        "a wake-up",
	Interrupts:    "interrupts",
	Preemption:    "preemption",
	Guard:         "guard",
	SpinLock:      "spinlock",
	RWSpinLock:    "reader-writer spinlock",
	SpinSemaphore: "spinning semaphore",
	Semaphore:     "semaphore",
	Mutex:         "mutex",
	RWLock:        "reader-writer lock",
	Monitor:       "monitor",
	Condition:     "condition",
	Dispatcher:    "dispatcher object",
	Barrier:       "barrier",
	Completion:    "completion",
	Once:          "once",
	GoMutex:       "mutex",
	GoRWMutex:     "reader-writer mutex",
	WaitGroup:     "wait group",
	Channel:       "channel",
	Select:        "select",
	Variable:      "variable",
	LockClass:     "class",
	OtherLocks:    "all locks after the first 1024",
}

// Sets of kinds.
const (
	owned     = 1<<SpinLock | 1<<RWSpinLock | 1<<Mutex | 1<<RWLock | 1<<Monitor
	locks     = owned | 1<<GoMutex | 1<<GoRWMutex
	sleepless = 1<<Nothing | 1<<Interrupts | 1<<Preemption | 1<<Guard | 1<<SpinLock | 1<<RWSpinLock | 1<<SpinSemaphore
)

func (k Kind) isIn(set uint32) bool { return set>>(k%32)&1 != 0 }

// Kinds is how many kinds the seam has.
const Kinds = Select + 1

// String returns the words that reports use for the kind.
func (k Kind) String() string { return kindNames[k] }

// IsLock reports whether a thread holds the object from Acquired to Release.
func (k Kind) IsLock() bool { return k.isIn(locks) }

// IsOwned reports whether only the holder may release the object.
func (k Kind) IsOwned() bool { return k.isIn(owned) }

// Sleeps reports whether a thread that waits for the object gives up its CPU.
func (k Kind) Sleeps() bool { return !k.isIn(sleepless) }

// IsSemaphore reports whether the object counts permits.
func (k Kind) IsSemaphore() bool { return k == Semaphore || k == SpinSemaphore }

// KeepsCPU reports whether a thread that holds the object cannot be preempted.
func (k Kind) KeepsCPU() bool {
	return k == Interrupts || k == Preemption || k == SpinLock || k == RWSpinLock
}
