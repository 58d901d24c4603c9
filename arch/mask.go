package arch

// Flags is the processor's flags register, as DisableInterrupts found it.
type Flags uintptr

const interruptFlag Flags = 1 << 9

// InterruptsEnabled reports whether interrupts were on.
func (f Flags) InterruptsEnabled() bool { return f&interruptFlag != 0 }

// DisableInterrupts masks interrupts on this CPU and returns the state before.
// Pairs of it and RestoreInterrupts nest: only the outermost one unmasks.
//
// The checkers do not see this pair. Programs use sync.DisableInterrupts.
func DisableInterrupts() Flags

// RestoreInterrupts undoes the DisableInterrupts that returned saved.
func RestoreInterrupts(saved Flags) {
	if saved.InterruptsEnabled() {
		EnableInterrupts()
	}
}

// EnableInterrupts unmasks interrupts on this CPU, whatever the nesting.
func EnableInterrupts()

// InterruptsEnabled reports whether this CPU takes interrupts now.
func InterruptsEnabled() bool { return readFlags().InterruptsEnabled() }

func readFlags() Flags
