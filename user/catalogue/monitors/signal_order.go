package monitors

import (
	"fmt"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var signalOrder = program.Program{
	Name:    "signal-order",
	Summary: "Who runs after a signal?",
	About: `After a signal, two threads could go on inside the monitor, and only one may.
		Under Hoare (signal and wait) it is the waiter, which finds things as the
		signaller left them. Under Mesa (signal and continue) it is the signaller, so the
		waiter must test its condition again. In Concurrent Pascal (signal and exit) the
		signal also leaves the monitor, and the waiter takes it over.`,
	Params: []program.Param{program.Choice("monitor", "hoare|mesa|exit", "The monitor's semantics")},
	Main:   runSignalOrder,
}

// semantics returns those that a value of the parameter `monitor` names.
func semantics(name string) sync.Semantics {
	switch name {
	case "hoare":
		return sync.Hoare
	case "exit":
		return sync.SignalAndExit
	}
	return sync.Mesa
}

func runSignalOrder(args program.Args) {
	kind := semantics(args.String("monitor"))
	monitor := sync.NewMonitor(kind)
	x := monitor.NewCondition()
	waiterIsInside := sync.NewSemaphore(0)
	signallerWentOn := false

	var threads program.Threads
	threads.Go("waiter", func() {
		monitor.Enter()
		waiterIsInside.Signal()
		fmt.Println("the waiter waits")
		x.Wait()
		fmt.Println("the waiter goes on")
		check.Assert(signallerWentOn == (kind == sync.Mesa), "the wrong thread ran first after the signal")
		monitor.Leave()
	})
	threads.Go("signaller", func() {
		waiterIsInside.Wait()
		monitor.Enter()
		if kind == sync.SignalAndExit {
			fmt.Println("the signaller signals, and so leaves")
			x.Signal()
			return
		}
		fmt.Println("the signaller signals")
		x.Signal()
		fmt.Println("the signaller goes on")
		signallerWentOn = true
		monitor.Leave()
	})
	threads.Wait()
}
