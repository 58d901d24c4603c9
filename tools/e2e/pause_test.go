package e2e

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

const pauses = `package main

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
	"os"
)

func main() {
	var flag [2]sync.Volatile[bool]
	var turn sync.Volatile[int]
	leave := func(i int) { flag[i].Store(false) }
	switch os.Args[1] {
	case "turns":
		var threads program.Threads
		threads.GoEach(3, "thread", func(i int) {
			for range 3 {
				check.Pause()
				print(i)
			}
		})
		threads.Wait()
	case "nothing":
		check.CriticalSection(2, func(int) {}, leave) // the test
	case "peterson":
		check.CriticalSection(2, func(i int) {
			flag[i].Store(true)
			check.Pause()
			turn.Store(1 - i)
			sync.Fence()
			for flag[1-i].Load() && turn.Load() != i {
				check.Spin()
			}
		}, leave)
	}
}`

func TestPausedThreadsTakeTurnsOnAnyMachine(t *testing.T) {
	t.Parallel()
	file := Save(t, pauses)
	for _, machine := range [][]string{{"--cpus=1", "--preempt=none"}, {"--cpus=4"}} {
		assert.Equal(t, "012012012", Run(t, file, append(machine, "turns")...).Expect(t, "ok").Output)
	}
	for _, cpus := range []string{"--cpus=1", "--cpus=2"} {
		r := Run(t, file, "nothing", cpus).Expect(t, "mutual-exclusion")
		assert.Contains(t, r.Lines(), LineOf(t, pauses, "// the test"))
		Run(t, file, "peterson", cpus).Expect(t, "ok") // Spin blames no lock that makes progress.
	}
}
