package random

// A pattern is a statement in which these words stand for something:
//
//	STMT     another statement, of the program's own topics
//	SEEN     a variable of its own, which the program prints at its end
//	N        1 or 2
//	TIME     a short time
//	GO, END  the start and the end of a goroutine that the program waits for
//
// A goroutine that it does not wait for may outlive the program, and so must neither
// print, panic, take a lock nor set SEEN. Every loop must end, unless it is held up for good.
type pattern = string

// A topic is some variables, and the statements that use them. A program has few topics, so that its threads meet.
type topic struct {
	name      string
	variables []variable
	patterns  []pattern
}

// A variable is declared only in the programs that mention it.
type variable struct {
	name, declaration string
	result            string // If set, the program prints this at its end.
}

var topics = []topic{
	{"memory", []variable{
		{"x", "x := 0", "x"}, {"global", "global = 0", "global"}, {"pair", "pair := make([]int32, 2)", "pair[0], pair[1]"},
	}, []pattern{
		"x++", "SEEN = x", "x = N", "global += N", "pair[N-1]++", "SEEN = int(pair[N-1])", "if x == 0 { STMT }",
		"add := func(n int) { x += n }; add(N)", `print("N")`, "runtime.Gosched()",
	}},
	{"fresh objects", []variable{
		{"box", "var box atomic.Pointer[int]", ""}, {"post", "post := make(chan *int, 2)", ""},
	}, []pattern{
		"all.Add(1); n := 0; go func() { n++; all.Done() }(); n++",
		"all.Add(1); p := new(int); go func() { SEEN = *p; all.Done() }(); *p = N",
		"n := N; GO n++; SEEN = n END",
		"n := N; done := make(chan bool); GO n++; close(done) END; <-done; SEEN = n",
		"p := new(int); *p = N; box.Store(p)", "p := new(int); box.Store(p); *p = N",
		"if p := box.Load(); p != nil { SEEN = *p }",
		"p := new(int); *p = N; select { case post <- p: default: }", "select { case p := <-post: *p++; SEEN = *p; default: }",
		"for i := range 2 { GO print(i) END }",
	}},
	{"atomics", []variable{
		{"count", "var count atomic.Int32", "count.Load()"}, {"value", "var value atomic.Value", ""},
	}, []pattern{
		"SEEN = int(count.Add(N))", "count.Store(count.Load() + N)", "SEEN = int(count.Swap(N))", "SEEN = int(count.Load())",
		"if count.CompareAndSwap(0, N) { STMT }", "value.Store(N)", "SEEN, _ = value.Load().(int)",
		"var up atomic.Bool; n := 0; GO n = N; up.Store(true) END; for !up.Load() { runtime.Gosched() }; SEEN = n",
	}},
	{"mutexes", []variable{
		{"mu", "var mu sync.Mutex", ""}, {"other", "var other sync.Mutex", ""}, {"guarded", "guarded := 0", "guarded"},
	}, []pattern{
		"mu.Lock(); guarded = 3*guarded + N; mu.Unlock()", "mu.Lock(); SEEN = guarded; mu.Unlock()",
		"other.Lock(); STMT; other.Unlock()", "mu.Lock(); other.Lock(); guarded++; other.Unlock(); mu.Unlock()",
		"if mu.TryLock() { guarded += 4; mu.Unlock() }", "mu.Lock(); GO guarded *= 2; mu.Unlock() END",
	}},
	{"readers and writers", []variable{
		{"rw", "var rw sync.RWMutex", ""}, {"text", "text := 0", "text"},
	}, []pattern{
		"rw.Lock(); text = 3*text + N; rw.Unlock()", "rw.RLock(); SEEN = text; rw.RUnlock()", "rw.RLock(); STMT; rw.RUnlock()",
		"if rw.TryRLock() { SEEN = 1 + text; rw.RUnlock() }", "if rw.TryLock() { text += 4; rw.Unlock() }",
	}},
	{"conditions", []variable{
		{"cond", "cond := sync.NewCond(new(sync.Mutex))", ""}, {"items", "items := 0", "items"},
	}, []pattern{
		"cond.L.Lock(); items++; cond.Signal(); cond.L.Unlock()", "cond.L.Lock(); items += 2; cond.L.Unlock(); cond.Broadcast()",
		"cond.L.Lock(); items++; cond.L.Unlock(); cond.Signal()",
		"cond.L.Lock(); for items == 0 { cond.Wait() }; SEEN = items; items--; cond.L.Unlock()",
		"cond.L.Lock(); if items == 0 { cond.Wait() }; SEEN = items; cond.L.Unlock()",
	}},
	{"groups and onces", []variable{
		{"group", "var group sync.WaitGroup", ""}, {"once", "var once sync.Once", ""}, {"first", "first := 0", "first"},
		{"lazy", `lazy := sync.OnceValue(func() int { print("made"); return 7 })`, ""},
	}, []pattern{
		"var wg sync.WaitGroup; n := 0; wg.Go(func() { n = N }); wg.Wait(); SEEN = n",
		"var wg sync.WaitGroup; n := 0; GO wg.Add(1); n = N; wg.Done() END; wg.Wait(); SEEN = n",
		"group.Add(1); STMT; group.Done()", "group.Wait()",
		"once.Do(func() { first = N }); SEEN = first", "once.Do(func() { STMT })", "SEEN = lazy()",
	}},
	{"pools", []variable{
		{"pool", "pool := sync.Pool{New: func() any { return new(int) }}", ""},
	}, []pattern{
		"p := pool.Get().(*int); *p++; SEEN = *p; pool.Put(p)", "p := new(int); *p = N; pool.Put(p)", "SEEN = *pool.Get().(*int)",
	}},
	{"maps", []variable{
		{"table", "table := map[int]int{1: 1, 2: 2}", "len(table)"}, {"tableLock", "var tableLock sync.Mutex", ""}, {"shared", "var shared sync.Map", ""},
	}, []pattern{
		"n := 0; for k := range map[int]bool{1: true, 2: true, 3: true} { n = 4*n + k }; SEEN = n",
		"tableLock.Lock(); for k := range table { SEEN = k; break }; tableLock.Unlock()",
		"tableLock.Lock(); n := 0; for k := range table { n = 4*n + k; delete(table, 2) }; tableLock.Unlock(); SEEN = n",
		"tableLock.Lock(); n := 0; for k := range table { n = 4*n + k; table[3] = 3 }; tableLock.Unlock(); SEEN = n",
		"tableLock.Lock(); table[1+N]++; tableLock.Unlock()", "tableLock.Lock(); delete(table, N); tableLock.Unlock()",
		"shared.Store(N, N)", "v, _ := shared.LoadOrStore(N, N); SEEN = v.(int)", "v, _ := shared.LoadAndDelete(N); SEEN, _ = v.(int)",
		"n := 0; shared.Range(func(k, _ any) bool { n = 4*n + k.(int); return true }); SEEN = n",
	}},
	{"random numbers", nil, []pattern{
		"SEEN = rand.Intn(1 + N)", "SEEN = randv2.IntN(2)", "if rand.Intn(2) == 0 { STMT }", "SEEN = rand.Perm(3)[0]",
		"time.Sleep(time.Duration(rand.Intn(3)) * tick)",
	}},
	{"channels", []variable{
		{"direct", "direct := make(chan int)", ""}, {"buffer", "buffer := make(chan int, 1)", "len(buffer)"},
	}, []pattern{
		"GO direct <- N END; SEEN = <-direct", "buffer <- N; SEEN = <-buffer", "go func() { direct <- N }()",
		"select { case buffer <- N: default: SEEN = 1 }", "select { case SEEN = <-buffer: case SEEN = <-direct: default: }",
		"select { case direct <- N: case SEEN = <-direct: case <-time.After(TIME): }", "SEEN = len(buffer)",
		"c := make(chan int); GO select { case c <- N: default: }; close(c) END; select { case SEEN = <-c: case SEEN = <-c: }",
		"c, over := make(chan int), make(chan int); GO select { case SEEN = <-c: default: }; close(over) END; select { case c <- 1: case c <- 2: case <-over: }",
		"c := make(chan int, N-1); GO c <- 1; c <- 2; close(c) END; for n := range c { print(n) }",
	}},
	{"closing", []variable{
		{"gate", "gate := make(chan int, 1)", ""},
	}, []pattern{
		"close(gate)", "gate <- N", "SEEN = <-gate", "select { case _, ok := <-gate: if !ok { SEEN = 1 }; default: SEEN = 2 }",
		"select { case <-gate: default: close(gate) }", "go func() { <-gate }()",
	}},
	{"timers", []variable{
		{"timer", "timer := time.NewTimer(2 * tick)", ""},
	}, []pattern{
		"time.Sleep(TIME)", "if timer.Stop() { SEEN = 1 }", "if timer.Reset(TIME) { SEEN = 1 }",
		"select { case <-timer.C: SEEN = 1; default: }", "select { case <-timer.C: SEEN = 1; case <-time.After(TIME): }",
		"a, b := time.After(TIME), time.After(TIME); select { case <-a: SEEN = 1; case <-b: }",
		"a := time.After(TIME); time.Sleep(TIME); select { case <-a: SEEN = 1; default: }",
		"a := time.After(tick); time.Sleep(time.Duration(rand.Intn(3)) * tick); select { case <-a: SEEN = 1; default: }",
		"t := time.NewTicker(TIME); <-t.C; select { case <-t.C: SEEN = 1; case <-time.After(TIME): }; t.Stop()",
		"t := time.NewTicker(TIME); time.Sleep(TIME); t.Stop(); select { case <-t.C: SEEN = 1; default: }",
		"all.Add(1); time.AfterFunc(TIME, func() { STMT; all.Done() })",
		"all.Add(1); t := time.AfterFunc(TIME, func() { SEEN = 1; all.Done() }); if t.Stop() { all.Done() }",
		"start := time.Now(); time.Sleep(TIME); if time.Since(start) > TIME { SEEN = 1 }",
	}},
	{"contexts", []variable{
		{"ctx", "ctx, cancel := context.WithCancel(context.Background()); _ = cancel", ""},
	}, []pattern{
		"cancel(); <-ctx.Done()", "if ctx.Err() != nil { SEEN = 1 }", "select { case <-ctx.Done(): SEEN = 1; case <-time.After(TIME): }",
		"c, stop := context.WithTimeout(ctx, TIME); <-c.Done(); if c.Err() == context.Canceled { SEEN = 1 }; stop()",
		"c, stop := context.WithCancel(ctx); select { case <-c.Done(): SEEN = 1; default: }; stop()",
		"all.Add(1); stop := context.AfterFunc(ctx, func() { SEEN = 1; all.Done() }); if stop() { all.Done() }",
		"go func() { <-ctx.Done() }()",
	}},
	{"threads that are almost alike", []variable{
		{"turn", "var turn sync.Mutex", ""}, {"tally", "tally := 0", "tally"}, {"seats", "seats := make(chan bool, 1)", ""},
	}, []pattern{
		`for range 2 { GO turn.Lock(); tally++; if tally == N { print("N") }; turn.Unlock() END }`,
		"for i := range 3 { GO turn.Lock(); tally = 2*tally + i/2; turn.Unlock() END }",
		"work := func(n int) { turn.Lock(); tally = 3*tally + n; turn.Unlock(); all.Done() }; all.Add(2); go work(1); go work(N)",
		"a, b := 1, N; work := func(p *int) { turn.Lock(); tally = 3*tally + *p; *p++; turn.Unlock(); all.Done() }; all.Add(2); go work(&a); go work(&b)",
		"jobs := make(chan int, N-1); for range 2 { GO for j := range jobs { turn.Lock(); tally = 3*tally + j; turn.Unlock() } END }; jobs <- 1; jobs <- 2; close(jobs)",
		"var ticket atomic.Int32; for range 2 { GO n := ticket.Add(1); seats <- true; print(n); <-seats END }",
		"for range 2 { GO seats <- true; turn.Lock(); <-seats; tally++; turn.Unlock() END }",
		"for range 2 { GO STMT END }", "seats <- true; STMT; <-seats", "turn.Lock(); SEEN = tally; turn.Unlock()",
	}},
	{"data that waits on a stack", []variable{
		{"shelf", "var shelf sync.Mutex", ""}, {"row", "row := [6]int{1, 2, 3, 4, 5, 6}", "row[0], row[5]"},
	}, []pattern{
		"shelf.Lock(); mine := row; shelf.Unlock(); for _, n := range mine { SEEN += n }; var next [6]int; next[5] = N; shelf.Lock(); row = next; shelf.Unlock()",
		"shelf.Lock(); mine := row; shelf.Unlock(); STMT; SEEN = mine[N] + mine[5]",
		"shelf.Lock(); time.Sleep(TIME); row[5] += N; shelf.Unlock()",
		"c, never := make(chan bool), func() chan bool { shelf.Lock(); shelf.Unlock(); return nil }; n := N; GO select { case c <- n == 1: case <-never(): } END; if <-c { SEEN = 1 }",
		"c := make(chan [6]int, N-1); GO shelf.Lock(); mine := row; shelf.Unlock(); c <- mine END; got := <-c; SEEN = got[0] + got[5]",
		"func() { mine := [3]int{N, N, N}; defer func(p *int) { print(*p) }(&mine[2]); STMT }()",
	}},
}

// shapes holds the patterns for a whole program.
var shapes = []pattern{
	"GO STMT END; STMT", "GO STMT END; STMT; STMT", "GO STMT; STMT END; STMT", "STMT; GO STMT END; STMT", "GO STMT END; GO STMT END; STMT",
}

// anywhere holds the patterns that belong to every topic.
var anywhere = []pattern{"GO STMT END", "STMT; STMT"}
