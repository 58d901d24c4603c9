package check

import (
	"interlock/kernel/checks/held"
	"interlock/sched"
)

// Server says that the calling thread waits for requests for as long as the
// program runs. To be left blocked at the end is then no leak.
func Server() { held.Of(sched.Current()).Server = true }
