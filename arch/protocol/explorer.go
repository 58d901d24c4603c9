package protocol

// The most that the explorer can follow at once.
const (
	MaxThreads = 32  // With pending handlers.
	MaxTimers  = 12  // That run, in a program that polls them.
	MaxChoices = 255 // Ways for one choice to go.
)

// A MemoryModel says in which order stores reach memory.
type MemoryModel uint8

// The models.
const (
	SC  MemoryModel = iota // At once.
	TSO                    // Later, in order.
	PSO                    // Later, in order only for each address.
)

// String returns the model's name on the command line.
func (m MemoryModel) String() string { return [...]string{SC: "sc", TSO: "tso", PSO: "pso"}[m] }

// A Limit is what has kept a search from being complete. It is empty if nothing has.
type Limit string

// The limits.
const (
	TimeLimit   Limit = "time"
	MemoryLimit Limit = "memory"
	StateLimit  Limit = "states"
	ThreadLimit Limit = "threads"
	DataLimit   Limit = "data"
	OutputLimit Limit = "output"
	ChoiceLimit Limit = "choices"
	TimerLimit  Limit = "timers"
	EndlessStep Limit = "hang" // A step was still going when the host asked the search to stop.
)

// Habits is a set of things that few programs do, and that cost states to allow for.
// The explorer assumes each to be absent until a step shows it, and then searches again.
// Replay files hold these bits.
type Habits uint16

// The habits.
const (
	ReadsClock    Habits = 1 << iota // So time has to pass.
	NamesCPUs                        // So there must be as many as sched.CPUs says.
	SpinsToEnter                     // So a SpinLock is no mere part of a fair primitive.
	SeesQueues                       // So it matters when a thread joins a lock's queue.
	HandlersWait                     // So it matters whom a handler interrupts.
	PollsTimers                      // So it matters which timers must be due by now.
	SeesThreads                      // So it matters when a thread starts or ends.
	MakesRequests                    // So it matters who overtakes a waiter.
)

// In a replay file, a step lasts until an operation, which goes by its Op.String, or until one of these.
const (
	UntilWait   = "wait" // The thread blocks, or rests in its remainder section.
	UntilChoice = "choose"
	UntilGone   = "gone" // The thread has ended.
	UntilOver   = "over" // The program has ended.
	UntilEnd    = "end"  // The thread is about to end the program.
	UntilFail   = "fail" // The thread is about to fail.
)
