package protocol

// A Verdict is the kind of a finding, or OK.
type Verdict string

// The verdicts.
const (
	Error            Verdict = "error" // The command was wrong, not the program.
	Panic            Verdict = "panic"
	Misuse           Verdict = "misuse"
	Assertion        Verdict = "assertion"
	MutualExclusion  Verdict = "mutual-exclusion"
	Deadlock         Verdict = "deadlock"
	NoProgress       Verdict = "no-progress"
	DataRace         Verdict = "data-race"
	LockOrder        Verdict = "lock-order"
	Starvation       Verdict = "starvation"
	UnboundedWaiting Verdict = "unbounded-waiting"
	Leak             Verdict = "leak"
	Timeout          Verdict = "timeout"
	Incomplete       Verdict = "incomplete"
	OK               Verdict = "ok"
)

var gravestFirst = [...]Verdict{
	Error, Panic, Misuse, Assertion, MutualExclusion, Deadlock, NoProgress,
	DataRace, LockOrder, Starvation, UnboundedWaiting, Leak, Timeout, Incomplete, OK,
}

// Compare is negative if v is graver than w. An unknown verdict is the gravest.
func (v Verdict) Compare(w Verdict) int { return v.rank() - w.rank() }

func (v Verdict) rank() int {
	for i := range gravestFirst {
		if gravestFirst[i] == v {
			return i
		}
	}
	return -1
}

// The exit statuses of the interlock command.
const (
	ExitOK       = 0
	ExitBug      = 1
	ExitError    = 2
	ExitNoAnswer = 3
)

// ExitStatus returns the command's exit status for a verdict.
func (v Verdict) ExitStatus() int {
	switch v {
	case OK:
		return ExitOK
	case Error:
		return ExitError
	case Timeout, Incomplete:
		return ExitNoAnswer
	}
	return ExitBug
}
