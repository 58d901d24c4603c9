//go:build interlock

package machine

import "interlock/arch/protocol"

func (m *Machine) uses(r protocol.Reductions) bool { return m.Without&r == 0 }

// canDelay reports whether any thread can be held up for any time, and nobody can tell.
// All the reductions that move a step earlier or later rest on that.
func (m *Machine) canDelay() bool { return !m.countsCPUs() && m.Features&SeesThreads == 0 }

// keepsTime reports whether time passes only when threads are blocked. Then a sleep does order them.
func (m *Machine) keepsTime() bool { return m.VirtualClock || m.Features&UsesBubbles != 0 }
