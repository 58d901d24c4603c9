// This program walks into the trap that its argument names.
package main

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/console"
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"os"
	"reflect"
	"sync/atomic"
)

func badOpcode()
func doubleFault()

func recurse(n int) int { return recurse(n+1) + 1 }

func main() {
	switch os.Args[1] {
	case "opcode":
		badOpcode()
	case "wild":
		println(*arch.At[int](1<<45 + 1<<44))
	case "code":
		*arch.At[byte](reflect.ValueOf(main).Pointer()) = 0
	case "double":
		doubleFault()
	case "handler":
		(&sched.Timer{Do: func() { recurse(0) }}).Start(0)
		select {}
	case "console":
		console.Begin("say")
		panic("under the console's lock")
	case "printers":
		var began atomic.Bool
		go func() {
			for {
				print(".")
				began.Store(true)
			}
		}()
		for !began.Load() {
		}
		panic("amid the printing")
	case "no lock":
		check.CriticalSection(2, func(int) {}, func(int) {})
	case "spinlock":
		var lock sync.SpinLock
		check.CriticalSection(2, func(int) { lock.Lock() }, func(int) { lock.Unlock() })
	case "masking":
		var saved [2]sync.InterruptState
		check.CriticalSection(2, func(id int) { saved[id] = sync.DisableInterrupts() }, func(id int) { sync.RestoreInterrupts(saved[id]) })
	case "visit":
		for cpu := range sched.CPUs() {
			sched.Current().SetAffinity(sched.OnlyCPU(cpu))
			print(arch.CPU())
		}
		println()
	case "idle":
		println(interruptsOfIdleCPU())
	}
}

// interruptsOfIdleCPU counts them over 20 ticks of a busy CPU. The idle one may
// need one more tick of its own to notice that it is idle, and one kick.
func interruptsOfIdleCPU() int32 {
	sched.Current().SetAffinity(sched.OnlyCPU(0))
	var counts [2]atomic.Int32
	seam.Subscribe(func(seam.Event) { counts[arch.CPU()].Add(1) }, func(op seam.Op, _ seam.Kind) bool { return op == seam.InterruptEnter })
	for counts[0].Load() < 20 {
	}
	return max(counts[1].Load()-2, 0)
}
