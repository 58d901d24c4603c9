package chance

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A threadSet has a bit for each of the explorer's threads, whose IDs are below 64. Under run it stays empty.
type threadSet uint64

func callersBit() threadSet { return 1 << sched.Current().ID() }

func (s *threadSet) hasCaller() bool { return *s&callersBit() != 0 }

func (s *threadSet) addCaller() {
	if seam.Steered() {
		*s |= callersBit()
	}
}

func (s *threadSet) removeCaller() {
	if seam.Steered() {
		*s &^= callersBit()
	}
}
