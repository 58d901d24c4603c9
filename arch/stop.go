package arch

import "sync/atomic"

// Stopping the world, for the garbage collector and for crash reports. It uses
// the non-maskable interrupt, so it reaches CPUs that have interrupts off too.

var stop struct {
	by     atomic.Pointer[processor] // The CPU that may run, or nil if all may.
	asked  atomic.Uint32             // CPUs that have been sent an NMI, and have yet to take it.
	active atomic.Bool               // Parked CPUs stay so while this is set.
}

// OnWatchdog runs on an NMI that came from outside the machine.
var OnWatchdog func(frame *Frame)

// StopOthers returns when every other CPU stands still, at whatever instruction
// it had reached. They may hold any lock but the page allocator's.
// Context: interrupts off until ResumeOthers.
func StopOthers() {
	me := Current().cpu
	if OthersStopped() {
		return // We crashed while the others were stopped.
	}
	for !stop.by.CompareAndSwap(nil, me) {
		Pause() // Whoever was first will stop us here.
	}
	parkOthers(me)
	// We need that lock to grow our stack. Its holder will soon be done with it,
	// unless it is we who crashed under it.
	for tries := 0; memory.lock.Held() && tries < 1000; tries++ {
		unparkOthers()
		for until := Nanoseconds() + 1e6; memory.lock.Held() && Nanoseconds() < until; {
			Pause()
		}
		parkOthers(me)
	}
}

// ResumeOthers undoes StopOthers. Every CPU goes on with an empty TLB.
func ResumeOthers() {
	FlushTLB()
	unparkOthers()
	stop.by.Store(nil)
}

func running() []processor { return cpus[:online.Load()+1] }

//go:nosplit because a parked CPU may hold the lock that growing a stack needs.
func parkOthers(me *processor) {
	all := running()
	stop.active.Store(true)
	for i := range all {
		if c := &all[i]; c != me {
			stop.asked.Or(1 << c.id)
			c.send(deliverNMI)
		}
	}
	for i := range all {
		for c := &all[i]; c != me && c.parked.Load() == nil; {
			Pause()
		}
	}
}

//go:nosplit like parkOthers.
func unparkOthers() {
	all := running()
	stop.active.Store(false)
	for i := range all {
		for all[i].parked.Load() != nil {
			Pause()
		}
	}
}

func nonMaskableInterrupt(frame *Frame) {
	// An NMI can come between STI and HLT, and its return lets other interrupts in
	// there too. Their wake-ups would be lost to the HLT, so we step over it.
	if frame.PC == haltAddress() {
		frame.PC++
	}
	me := Current().cpu
	if bit := uint32(1) << me.id; stop.asked.And(^bit)&bit != 0 {
		me.parked.Store(frame)
		for stop.active.Load() {
			Pause()
		}
		FlushTLB()
		me.parked.Store(nil)
	} else if stop.by.CompareAndSwap(nil, me) {
		// From outside. If the world is being stopped we ignore it: the host asks again.
		parkOthers(me)
		me.parked.Store(frame)
		OnWatchdog(frame)
	}
}

// Stopped returns the task and the registers of a CPU that stands still. The
// frame is nil for the caller's own CPU, except in OnWatchdog.
func Stopped(cpu int) (*Task, *Frame) { return cpus[cpu].current, cpus[cpu].parked.Load() }

// OthersStopped reports whether the caller's CPU has stopped the others.
func OthersStopped() bool { return stop.by.Load() == Current().cpu }
