package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"interlock/tools/report"
)

// plantedBugs are changes to the kernel's own primitives. BUG stands for "this one is switched on".
// Without them each case is ok under --deep, as TestExplorePrograms shows.
var plantedBugs = []struct {
	name, file, old, new, exploring string
	verdict                         report.Verdict
}{
	{
		"a wake-up lost between unlock and block", "sched/waitqueue.go", "\tif seam.On {\n\t\tguard.unlock()\n",
		"\tif seam.On {\n\t\tguard.unlock()\nif BUG { PrepareToBlock(seam.Wakeup, nil) }\n", "permits", "deadlock",
	},
	{
		"a lock that a handler takes leaves interrupts on", "sync/spinlock.go", "saved := arch.DisableInterrupts()\n",
		"saved := arch.DisableInterrupts()\nif BUG { arch.RestoreInterrupts(saved) }\n", "lockAgainstHandler", "deadlock",
	},
	{
		"a mutex sleeps without looking again", "sync/mutex.go", "\tsched.TurnstileGuard.Lock()\n\towner := m.freeze()\n",
		"seen := ownerIn(m.word.Load())\nsched.TurnstileGuard.Lock()\nowner := m.freeze()\nif BUG && seen != nil { owner = seen }\n", "mutex", "deadlock",
	},
	{
		"a guard leaves interrupts on", "sched/guard.go", "\tg.note(seam.Acquired)\n",
		"if BUG { arch.RestoreInterrupts(flags) }\ng.note(seam.Acquired)\n", "signalFromHandler", "deadlock",
	},
	{
		"a semaphore tests and then stores", "sync/semaphore.go", "!s.quick.CompareAndSwap(n, n-1)",
		"!(BUG && s.quick.Swap(n-1) > -2 || s.quick.CompareAndSwap(n, n-1))", "semaphore", "deadlock",
	},
	{
		"a signal counts outside the guard", "sync/semaphore.go", "\t\ts.value++\n\t\ts.waiters.WakeOne()\n\t\ts.unlock()\n",
		"if !BUG { s.value++ }\ns.waiters.WakeOne()\ns.unlock()\nif BUG { s.value++ }\n", "semaphore", "deadlock",
	},
	{
		"a waiter that times out stays counted", "sync/semaphore.go", "s.value++ // Out of time",
		"if !BUG { s.value++ } // Out of time", "timedSemaphore", "assertion",
	},
	{
		"a signal that races a timeout is dropped", "sync/semaphore.go", "\tif r.sleep(&s.waiters, &s.guard) {\n\t\treturn true",
		"if r.sleep(&s.waiters, &s.guard) {\nreturn !BUG || !sched.Due(r.deadline)", "timedSemaphore", "assertion",
	},
	{
		"a mutex wakes its heir before it hands over", "sync/mutex.go", "\tm.thaw(heir)\n",
		"if BUG && heir != nil { sched.Wake(heir) }\nm.thaw(heir)\n", "mutex", "misuse",
	},
	{
		"a condition unlocks before it joins the queue", "sync/cond.go", "\tc.guard.Lock()\n\tc.waiters.Add(",
		"if BUG { c.lock.giveUp(); c.guard.Lock(); c.waiters.Sleep(&c.guard, seam.Condition, &c.tag); c.lock.takeBack(0); return r.end(true) }\nc.guard.Lock()\nc.waiters.Add(",
		"cond", "deadlock",
	},
	{
		"a broadcast wakes only one", "sync/cond.go", "\tc.waiters.WakeAll()\n",
		"if BUG { c.waiters.WakeOne() } else { c.waiters.WakeAll() }\n", "broadcast", "deadlock",
	},
	{
		"a writer forgets the readers", "sync/rwlock.go", "l.writer == nil && l.readers == 0",
		"l.writer == nil && (BUG || l.readers == 0)", "phaseFair", "data-race",
	},
	{
		"a writer that gives up strands the readers", "sync/rwlock.go", "l.admit(false) // Readers may",
		"if !BUG { l.admit(false) } // Readers may", "timedWriter", "deadlock",
	},
	{
		"a select prepares to block after its guards drop", "kernel/std/channel/select.go", "\tsched.BlockUntil(deadline)\n",
		"if BUG { sched.PrepareToBlock(seam.Wakeup, nil) }\nsched.BlockUntil(deadline)\n", "rendezvous", "deadlock",
	},
}

// plantBugs returns a copy of the kernel with all the bugs in it, and a program whose second argument switches one on.
func plantBugs(t *testing.T) (root, program string) {
	root = copyCheckout(t)
	write := func(path, text string) { require.NoError(t, os.WriteFile(path, []byte(text), 0o666)) }
	write(filepath.Join(root, "arch/planted.go"), "package arch\n\nvar planted int\n\nfunc Plant(n int) { planted = n }\n\n//go:noinline\nfunc Planted() int { return planted }\n")
	for i, bug := range plantedBugs {
		path := filepath.Join(root, bug.file)
		text, dir := readText(t, path), filepath.Dir(path)
		require.Equal(t, 1, strings.Count(text, bug.old), "%s no longer has the one place for %q", bug.file, bug.name)
		write(path, strings.Replace(text, bug.old, strings.ReplaceAll(bug.new, "BUG", fmt.Sprintf("bug(%d)", i+1)), 1))
		write(filepath.Join(dir, "planted.go"), "package "+filepath.Base(dir)+"\n\nimport \"interlock/arch\"\n\nfunc bug(n int) bool { return arch.Planted() == n }\n")
	}
	return root, Folder(t, map[string]string{
		"main.go":  readText(t, explorerData(t, "primitives/main.go")),
		"plant.go": `package main; import ("interlock/arch"; "os"; "strconv"); func init() { n, _ := strconv.Atoi(os.Args[2]); arch.Plant(n) }`,
	})
}

func TestDeepCatchesBugsPlantedInThePrimitives(t *testing.T) {
	t.Parallel()
	root, program := plantBugs(t)
	if testing.Short() {
		t.Skip("every bug still has its place; to look for them takes one more kernel")
	}
	for i, bug := range plantedBugs {
		t.Run(bug.name, func(t *testing.T) {
			t.Parallel()
			with := func(n int) exploration {
				return exploreWith(t, Command{Args: []string{program, bug.exploring, fmt.Sprint(n), "--deep"}, Env: []string{"INTERLOCK_ROOT=" + root}})
			}
			with(0).Expect(t, "ok")
			with(i+1).meets(t, "finds="+string(bug.verdict))
		})
	}
}
