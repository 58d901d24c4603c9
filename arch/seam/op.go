package seam

var opNames = [...]string{
	Attempt: "attempt", Acquired: "acquired", GaveUp: "gave-up", Release: "release", Inspect: "inspect", Spin: "spin", Create: "create",
	Spawn: "spawn", Exit: "exit", Block: "block", Wake: "wake", Switch: "switch", Yield: "yield", Priority: "priority", Requeue: "requeue",
	InterruptEnter: "interrupt", InterruptExit: "interrupt-return",
	Read: "read", Write: "write", Load: "load", Store: "store", AtomicStore: "atomic-store", Update: "update",
	Loaded: "loaded", Publish: "publish", Fence: "fence", Print: "print",
	Remainder: "remainder", Request: "request", Grant: "grant", EnterSection: "enter", LeaveSection: "leave",
	BeginAtomic: "atomically", EndAtomic: "end-atomically",
}

// String returns the word by which the host knows the operation.
func (op Op) String() string { return opNames[op] }
