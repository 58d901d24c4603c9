package launch

import (
	"context"
	"sync"
	"time"

	"interlock/arch/protocol"
	"interlock/qemu"
)

const (
	nmiInterval = 200 * time.Millisecond
	nmiGrace    = 5 * time.Second // For the kernel to say what it was doing.
	ctrlCGrace  = 2 * time.Second // For the kernel to stop by itself.
)

// A cause is why the watchdog acted.
type cause int

const (
	none cause = iota
	interrupted
	neverBooted
	overdue
)

// A watchdog ends a machine that is overdue or no longer wanted. It asks the kernel first, and then pulls the plug.
type watchdog struct {
	machine *qemu.Machine
	booted  chan struct{} // Closed at the kernel's hello.
	ended   chan struct{} // Closed by stop.
	stop    func() cause  // Dismisses the watchdog, and tells what it did.
}

func watch(ctx context.Context, machine *qemu.Machine, o Options) *watchdog {
	w := &watchdog{machine: machine, booted: make(chan struct{}), ended: make(chan struct{})}
	acted := make(chan cause, 1)
	w.stop = sync.OnceValue(func() cause {
		close(w.ended)
		return <-acted
	})
	go func() {
		c := w.wait(ctx, o)
		if c != none {
			machine.Kill()
		}
		acted <- c
	}()
	return w
}

// bootLimit is how long the kernel may take to say hello. Zero means for ever.
func (o Options) bootLimit() time.Duration {
	switch {
	case o.Paused:
		return 0
	case o.Timeout == 0:
		return time.Minute
	}
	return max(o.Timeout, 8*time.Second)
}

// wait returns when the machine has ended, or must be ended.
func (w *watchdog) wait(ctx context.Context, o Options) cause {
	select {
	case <-w.ended:
		return none
	case <-ctx.Done():
		return interrupted
	case <-after(o.bootLimit()):
		return neverBooted
	case <-w.booted:
	}
	select {
	case <-w.ended:
		return none
	case <-ctx.Done():
		if o.Patience != 0 {
			w.linger(o.Patience, w.machine.NMI)
		} else if o.Input != nil { // Otherwise the kernel does not listen.
			go w.machine.Write([]byte{protocol.InterruptKey}) // It blocks if the guest has stopped reading.
			w.linger(ctrlCGrace, nil)
		}
		return interrupted
	case <-after(o.Timeout):
		w.linger(max(nmiGrace, o.Patience), w.machine.NMI)
		return overdue
	}
}

// linger gives the machine some time to end, and keeps prodding it if there is a way to.
func (w *watchdog) linger(grace time.Duration, prod func() error) {
	for deadline := time.Now().Add(grace); time.Now().Before(deadline); {
		if prod != nil && prod() != nil {
			return
		}
		select {
		case <-w.ended:
			return
		case <-time.After(nmiInterval):
		}
	}
}

// after is time.After, with zero meaning never.
func after(d time.Duration) <-chan time.Time {
	if d == 0 {
		return nil
	}
	return time.After(d)
}
