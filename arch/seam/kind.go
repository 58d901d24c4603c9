package seam

// A Kind says what sort of object an event is about.
type Kind uint8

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
)

type trait uint8

const (
	lock   trait = 1 << iota // It is held between Acquired and Release, and has an order.
	owned                    // Only its holder may release it.
	sleeps                   // Waiting for it gives up the CPU.
)

var kinds = [...]struct {
	name   string
	traits trait
}{
	Nothing:       {"nothing", 0},
	Thread:        {"thread", sleeps},
	Sleep:         {"the clock", sleeps},
	Device:        {"device", sleeps},
	Wakeup:        {"a wake-up", sleeps},
	Interrupts:    {"interrupts", 0},
	Preemption:    {"preemption", 0},
	Guard:         {"guard", 0},
	SpinLock:      {"spinlock", lock | owned},
	RWSpinLock:    {"reader-writer spinlock", lock | owned},
	SpinSemaphore: {"spinning semaphore", 0},
	Semaphore:     {"semaphore", sleeps},
	Mutex:         {"mutex", lock | owned | sleeps},
	RWLock:        {"reader-writer lock", lock | owned | sleeps},
	Monitor:       {"monitor", lock | owned | sleeps},
	Condition:     {"condition", sleeps},
	Dispatcher:    {"dispatcher object", sleeps},
	Barrier:       {"barrier", sleeps},
	Completion:    {"completion", sleeps},
	Once:          {"once", sleeps},
	GoMutex:       {"mutex", lock | sleeps},
	GoRWMutex:     {"reader-writer mutex", lock | sleeps},
	WaitGroup:     {"wait group", sleeps},
	Channel:       {"channel", sleeps},
	Select:        {"select", sleeps},
}

// Kinds is how many kinds there are.
const Kinds = Kind(len(kinds))

// String returns the words that reports use for the kind.
func (k Kind) String() string { return kinds[k].name }

// IsLock reports whether a thread holds the object from Acquired to Release.
func (k Kind) IsLock() bool { return kinds[k].traits&lock != 0 }

// IsOwned reports whether only the holder may release the object.
func (k Kind) IsOwned() bool { return kinds[k].traits&owned != 0 }

// Sleeps reports whether a thread that waits for the object gives up its CPU.
func (k Kind) Sleeps() bool { return kinds[k].traits&sleeps != 0 }
