package seam

import "interlock/arch/protocol"

// Events are told in the protocol's terms, which are explained there.
type (
	Op   = protocol.Op
	Kind = protocol.Kind
	Mode = protocol.Mode
)

// The operations.
const (
	Attempt        = protocol.Attempt
	Acquired       = protocol.Acquired
	GaveUp         = protocol.GaveUp
	Release        = protocol.Release
	Inspect        = protocol.Inspect
	Spin           = protocol.Spin
	Create         = protocol.Create
	Spawn          = protocol.Spawn
	Exit           = protocol.Exit
	Block          = protocol.Block
	Wake           = protocol.Wake
	Switch         = protocol.Switch
	Yield          = protocol.Yield
	Priority       = protocol.Priority
	Requeue        = protocol.Requeue
	InterruptEnter = protocol.InterruptEnter
	InterruptExit  = protocol.InterruptExit
	Read           = protocol.Read
	Write          = protocol.Write
	Load           = protocol.Load
	Store          = protocol.Store
	AtomicStore    = protocol.AtomicStore
	Update         = protocol.Update
	Loaded         = protocol.Loaded
	Publish        = protocol.Publish
	Fence          = protocol.Fence
	Print          = protocol.Print
	Remainder      = protocol.Remainder
	Request        = protocol.Request
	Grant          = protocol.Grant
	EnterSection   = protocol.EnterSection
	LeaveSection   = protocol.LeaveSection
	BeginAtomic    = protocol.BeginAtomic
	EndAtomic      = protocol.EndAtomic
)

// The kinds of object.
const (
	Nothing       = protocol.Nothing
	Thread        = protocol.Thread
	Sleep         = protocol.Sleep
	Device        = protocol.Device
	Wakeup        = protocol.Wakeup
	Interrupts    = protocol.Interrupts
	Preemption    = protocol.Preemption
	Guard         = protocol.Guard
	SpinLock      = protocol.SpinLock
	RWSpinLock    = protocol.RWSpinLock
	SpinSemaphore = protocol.SpinSemaphore
	Semaphore     = protocol.Semaphore
	Mutex         = protocol.Mutex
	RWLock        = protocol.RWLock
	Monitor       = protocol.Monitor
	Condition     = protocol.Condition
	Dispatcher    = protocol.Dispatcher
	Barrier       = protocol.Barrier
	Completion    = protocol.Completion
	Once          = protocol.Once
	GoMutex       = protocol.GoMutex
	GoRWMutex     = protocol.GoRWMutex
	WaitGroup     = protocol.WaitGroup
	Channel       = protocol.Channel
	Select        = protocol.Select
	Kinds         = protocol.Kinds
)

// The modes.
const (
	Shared    = protocol.Shared
	Try       = protocol.Try
	Timed     = protocol.Timed
	Masked    = protocol.Masked
	Joint     = protocol.Joint
	Binary    = protocol.Binary
	Overtakes = protocol.Overtakes
	Prepares  = protocol.Prepares
)
