package torture

import (
	"interlock/sched"
	"interlock/sync"
	gosync "sync"
	"time"
)

// A Subject is a primitive with its ordeal.
type Subject struct {
	Name string
	Run  func(length sched.Duration) Result
}

// Subjects lists them all.
var Subjects = []Subject{
	{"spinlock", exclusion(func() lock { return spinning(new(sync.SpinLock)) })},
	{"spinlock-irq", exclusion(spinLockIRQ)},
	{"tas-lock", exclusion(func() lock { return spinning(new(sync.TASLock)) })},
	{"swap-lock", exclusion(func() lock { return spinning(new(sync.SwapLock)) })},
	{"cas-lock", exclusion(func() lock { return spinning(new(sync.CASLock)) })},
	{"ticket-lock", exclusion(func() lock { return spinning(new(sync.TicketLock)) })},
	{"mcs-lock", exclusion(mcsLock)},
	{"bounded-lock", exclusion(boundedLock)},
	{"rw-spinlock", exclusion(rwSpinLock)},
	{"spin-semaphore", exclusion(spinSemaphore)},

	{"semaphore", exclusion(semaphore)},
	{"binary-semaphore", exclusion(binarySemaphore)},
	{"and-wait", exclusion(andWait)},
	{"semaphore-set", exclusion(semaphoreSet)},

	{"mutex", exclusion(mutex)},
	{"mutex-chain", exclusion(mutexChain)},
	{"recursive-mutex", exclusion(recursiveMutex)},
	{"critical-section", exclusion(criticalSection)},
	{"rwlock-phase-fair", exclusion(func() lock { return rwLock(sync.PhaseFair) })},
	{"rwlock-readers", exclusion(func() lock { return rwLock(sync.PreferReaders) })},
	{"rwlock-writers", exclusion(func() lock { return rwLock(sync.PreferWriters) })},

	{"cond", exclusion(cond)},
	{"monitor-mesa", exclusion(func() lock { return monitor(sync.Mesa) })},
	{"monitor-hoare", exclusion(func() lock { return monitor(sync.Hoare) })},
	{"monitor-signal-and-exit", exclusion(func() lock { return monitor(sync.SignalAndExit) })},
	{"java-monitor", exclusion(javaMonitor)},

	{"event", exclusion(event)},
	{"timer", exclusion(timer)},
	{"wait-any-and-all", exclusion(dispatcher)},
	{"completion", exclusion(completion)},
	{"barrier-once-join", rounds},

	{"go-mutex", exclusion(goMutex)},
	{"go-rwmutex", exclusion(goRWMutex)},
	{"go-cond", exclusion(goCond)},
	{"go-channel", exclusion(goChannel)},
	{"go-select", rendezvous},
}

// of makes a lock of a primitive's methods, of which try and lockFor may be nil.
func of(take func(), try func() bool, lockFor func(sched.Duration) bool, give func()) lock {
	l := lock{lock: func(*worker) { take() }, lockFor: lockFor, unlock: func(*worker) { give() }}
	if try != nil {
		l.try = func(*worker) bool { return try() }
	}
	return l
}

// withHandlers lets the storm's handlers compete for a lock.
func withHandlers(l lock) lock {
	l.handlers = true
	return l
}

func withReader(writer, reader lock) lock {
	reader.spins, writer.reader = writer.spins, &reader
	return writer
}

func spinning(s interface {
	gosync.Locker
	TryLock() bool
}) lock {
	l := of(s.Lock, s.TryLock, nil, s.Unlock)
	l.spins = true
	return l
}

func spinLockIRQ() lock {
	var (
		s     sync.SpinLock
		saved sync.InterruptState // Guarded by s.
	)
	take := func() { saved = s.LockIRQ() }
	l := of(take, func() bool { take(); return true }, nil, func() { s.UnlockIRQ(saved) })
	l.spins = true
	return withHandlers(l)
}

func mcsLock() lock {
	l, nodes := new(sync.MCSLock), make([]sync.MCSNode, threads())
	return lock{
		lock:   func(w *worker) { l.Lock(&nodes[w.id]) },
		try:    func(w *worker) bool { return l.TryLock(&nodes[w.id]) },
		unlock: func(w *worker) { l.Unlock(&nodes[w.id]) },
		spins:  true,
	}
}

func boundedLock() lock {
	l := sync.NewBoundedLock(threads())
	return lock{
		lock:   func(w *worker) { l.Lock(w.id) },
		try:    func(w *worker) bool { return l.TryLock(w.id) },
		unlock: func(w *worker) { l.Unlock(w.id) },
		spins:  true,
	}
}

func rwSpinLock() lock {
	l := new(sync.RWSpinLock)
	return withReader(spinning(l), of(l.RLock, l.TryRLock, nil, l.RUnlock))
}

func spinSemaphore() lock {
	s := sync.NewSpinSemaphore(1)
	l := of(s.Wait, s.TryWait, nil, s.Signal)
	l.spins = true
	return withHandlers(l)
}

func semaphore() lock {
	s := sync.NewSemaphore(1)
	return withHandlers(of(s.Wait, s.TryWait, s.WaitFor, s.Signal))
}

func binarySemaphore() lock {
	s := sync.NewBinarySemaphore(1)
	return withHandlers(of(s.Wait, s.TryWait, s.WaitFor, s.Signal))
}

// andWait has writers take two semaphores at once, and readers either one.
func andWait() lock {
	s := [2]*sync.Semaphore{sync.NewSemaphore(1), sync.NewSemaphore(1)}
	both := of(func() { sync.AndWait(s[:]...) }, func() bool { return sync.TryAndWait(s[1], s[0]) },
		func(d sched.Duration) bool { return sync.AndWaitFor(d, s[:]...) }, func() { sync.AndSignal(s[:]...) })
	return withReader(both, lock{lock: func(w *worker) { s[w.id/2%2].Wait() }, unlock: func(w *worker) { s[w.id/2%2].Signal() }, room: 2})
}

// semaphoreSet has writers take all of three permits, and readers one.
func semaphoreSet() lock {
	s := sync.NewSemaphore(3)
	all, one := sync.Claim{Semaphore: s, Threshold: 3, Amount: 3}, of(s.Wait, s.TryWait, s.WaitFor, s.Signal)
	one.room = 3
	return withReader(of(func() { sync.SetWait(all) }, func() bool { return sync.TrySetWait(all) },
		func(d sched.Duration) bool { return sync.SetWaitFor(d, all) }, func() { sync.SetSignal(all) }), one)
}

func mutex() lock {
	m := new(sync.Mutex)
	return of(m.Lock, m.TryLock, m.LockFor, m.Unlock)
}

// mutexChain reaches the last mutex through a tree of others, along which priorities are lent.
func mutexChain() lock {
	var m [7]sync.Mutex
	return lock{
		lock: func(w *worker) {
			for i := 3 + w.id%4; i > 0; i = (i - 1) / 2 {
				m[i].Lock()
			}
			for !m[0].LockFor(w.moment()) {
			}
		},
		unlock: func(w *worker) {
			for i := 3 + w.id%4; i > 0; i = (i - 1) / 2 {
				m[i].Unlock()
			}
			m[0].Unlock()
		},
	}
}

func recursiveMutex() lock {
	m := new(sync.RecursiveMutex)
	return of(m.Lock, m.TryLock, m.LockFor, func() {
		m.Lock()
		for range m.Depth() {
			m.Unlock()
		}
	})
}

func criticalSection() lock {
	c := new(sync.CriticalSection)
	return of(c.Enter, c.TryEnter, nil, func() { c.Enter(); c.Leave(); c.Leave() })
}

func rwLock(policy sync.Policy) lock {
	l := sync.NewRWLock(policy)
	return withReader(of(l.Lock, l.TryLock, l.LockFor, l.Unlock), of(l.RLock, l.TryRLock, l.RLockFor, l.RUnlock))
}

// A latch is a lock made of a flag and a condition.
type latch struct {
	enter, leave, wait func()
	waitFor            func(sched.Duration) bool
	signalAndLeave     func()
	busy               bool
}

func (l *latch) lock() lock {
	var lockFor func(sched.Duration) bool
	if l.waitFor != nil {
		lockFor = func(d sched.Duration) bool {
			l.enter()
			defer l.leave()
			if l.busy {
				l.waitFor(d)
			}
			was := l.busy
			l.busy = true
			return !was
		}
	}
	return of(func() {
		for l.enter(); l.busy; {
			l.wait()
		}
		l.busy = true
		l.leave()
	}, nil, lockFor, func() {
		l.enter()
		l.busy = false
		l.signalAndLeave()
	})
}

func cond() lock {
	m := new(sync.Mutex)
	c := sync.NewCond(m)
	return (&latch{m.Lock, m.Unlock, c.Wait, c.WaitFor, func() { c.Signal(); m.Unlock() }, false}).lock()
}

func monitor(semantics sync.Semantics) lock {
	m := sync.NewMonitor(semantics)
	c := m.NewCondition()
	return (&latch{m.Enter, m.Leave, c.Wait, c.WaitFor, func() {
		c.Signal()
		if semantics != sync.SignalAndExit {
			m.Leave()
		}
	}, false}).lock()
}

func javaMonitor() lock {
	j := new(sync.JavaMonitor)
	return (&latch{j.Enter, j.Leave, j.Wait, j.WaitFor, func() { j.NotifyAll(); j.Leave() }, false}).lock()
}

func event() lock {
	e := sync.NewEvent(sync.AutoReset)
	e.Set()
	return withHandlers(of(e.Wait, e.TryWait, e.WaitFor, e.Set))
}

// timer is a lock that comes free a moment after it is unlocked.
func timer() lock {
	t := sync.NewTimer(sync.AutoReset)
	t.Start(0)
	return of(t.Wait, t.TryWait, t.WaitFor, func() { t.Start(10 * sched.Microsecond) })
}

// dispatcher has writers wait for all of three objects, and readers for any.
func dispatcher() lock {
	m, s, e := new(sync.Mutex), sync.NewSemaphore(1), sync.NewEvent(sync.AutoReset)
	e.Set()
	give, got := [...]func(){m.Unlock, s.Signal, e.Set}, make([]int, threads())
	all := of(func() { sync.WaitAll(m, s, e) }, func() bool { return sync.TryWaitAll(e, s, m) },
		func(d sched.Duration) bool { return sync.WaitAllFor(d, s, m, e) }, func() { m.Unlock(); s.Signal(); e.Set() })
	return withReader(all, lock{
		lock:   func(w *worker) { got[w.id] = sync.WaitAny(m, s, e) },
		try:    func(w *worker) bool { got[w.id] = sync.WaitAnyFor(w.moment(), m, s, e); return got[w.id] >= 0 },
		unlock: func(w *worker) { give[got[w.id]]() },
		room:   3,
	})
}

func completion() lock {
	c := new(sync.Completion)
	c.Complete()
	return withHandlers(of(c.Wait, c.TryWait, c.WaitFor, c.Complete))
}

func goMutex() lock {
	m := new(gosync.Mutex)
	return of(m.Lock, m.TryLock, nil, m.Unlock)
}

func goRWMutex() lock {
	m := new(gosync.RWMutex)
	return withReader(of(m.Lock, m.TryLock, nil, m.Unlock), of(m.RLock, m.TryRLock, nil, m.RUnlock))
}

func goCond() lock {
	m := new(gosync.Mutex)
	c := gosync.NewCond(m)
	return (&latch{m.Lock, m.Unlock, c.Wait, nil, func() { m.Unlock(); c.Signal() }, false}).lock()
}

func goChannel() lock {
	c := make(chan struct{}, 1)
	return of(func() { c <- struct{}{} }, func() bool {
		select {
		case c <- struct{}{}:
			return true
		default:
			return false
		}
	}, func(d sched.Duration) bool {
		select {
		case c <- struct{}{}:
			return true
		case <-time.After(time.Duration(d)):
			return false
		}
	}, func() { <-c })
}
