package arch

import "sync/atomic"

// Starting the other CPUs (SDM vol. 3, "Multiple-Processor (MP) Initialization").

const trampoline = 0x8000 // A CPU starts in real mode, at a page below 1 MiB.

var (
	starting *processor // The CPU on its way up. smp_amd64.s reads this.
	online   atomic.Int32
	cpuMain  func()
)

// StartOtherCPUs starts them one by one. Each calls main with interrupts off.
func StartOtherCPUs(main func()) {
	const patience = 20e9 // Nanoseconds: a busy host may be slow to run a new CPU.
	code := Bytes(image.start16, image.end16-image.start16)
	copy(Bytes(trampoline, PageSize), code)
	cpuMain = main
	for id := 1; id < cpuCount; id++ {
		starting = &cpus[id]
		starting.send(deliverInit)
		// A CPU that is not yet waiting for the start signal ignores it, and so
		// does one that has started, so we repeat it.
		for began, sent := Nanoseconds(), int64(0); int(online.Load()) < id; Pause() {
			if now := Nanoseconds(); now-began > patience {
				Crash("a CPU that ACPI lists did not start")
			} else if now-sent > 10e6 || sent == 0 {
				starting.send(deliverStart | trampoline/PageSize)
				sent = now
			}
		}
	}
}

func startCPU() {
	Current().cpu.loadTables()
	initLocalAPIC()
	online.Add(1)
	cpuMain()
}

// These give a CPU what Go code needs: a current task, and a stack. boot calls them.
func enterFirstCPU()
func enterOtherCPU()
