// Package bench holds what `interlock bench` and its Linux twin share, so that
// both kernels are measured on one machine and report in one form.
package bench

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/pflag"

	"interlock/tools/launch"
)

// A Sitting says how to measure.
type Sitting struct {
	Instructions bool // Count them, in place of time.
	Count        int  // Boots.

	cpus  int
	round time.Duration
	flags *pflag.FlagSet
}

// AddFlags lets a command line fill s in.
func (s *Sitting) AddFlags(f *pflag.FlagSet) {
	s.flags = f
	f.BoolVar(&s.Instructions, "icount", false, "count instructions, on one CPU, in place of time")
	f.IntVar(&s.cpus, "cpus", 2, "number of parallel CPUs")
	f.IntVar(&s.Count, "count", 1, "repeat this often, with a fresh boot each time")
	f.DurationVar(&s.round, "benchtime", 0, "the shortest round to report, by the guest's clock (default 500ms, or 50ms with --icount)")
}

// Machine checks the flags, and returns the machine to measure on.
func (s *Sitting) Machine() (launch.Options, error) {
	o := launch.Defaults()
	o.CPUs, o.RAM, o.Clock, o.Emulated, o.Timeout = s.cpus, 512, launch.RealTime, true, 10*time.Minute+200*s.Round()
	if s.Instructions {
		o.CPUs, o.Clock = 1, launch.Instructions
	}
	switch {
	case s.Count < 1:
		return o, fmt.Errorf("--count must be 1 or more, not %d", s.Count)
	case s.flags.Changed("benchtime") && (s.round < time.Millisecond || s.round > time.Minute):
		return o, fmt.Errorf("--benchtime must be from 1ms to 1m, not %v", s.round)
	case s.flags.Changed("cpus") && s.cpus != o.CPUs:
		return o, errors.New("--icount needs one CPU, since QEMU would count the others' spinning too. Leave --cpus out")
	}
	return o, o.Check()
}

// Unit returns what a nanosecond of the guest's clock stands for.
func (s *Sitting) Unit() string {
	if s.Instructions {
		return "insns"
	}
	return "ns"
}

// Round returns how long a benchmark must run to be reported.
func (s *Sitting) Round() time.Duration {
	switch {
	case s.round != 0:
		return s.round
	case s.Instructions:
		return 50 * time.Millisecond
	}
	return 500 * time.Millisecond
}
