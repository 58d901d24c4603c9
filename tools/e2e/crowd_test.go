package e2e

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// On one CPU the clock counts instructions, so the times do not depend on the host.
func TestABroadcastToEqualsNeedsNoSearch(t *testing.T) {
	t.Parallel()
	r := RunSource(t, `package main

import (
	"interlock/sched"
	"interlock/sync"
)

func broadcast(waiters int) sched.Duration {
	var m sync.Monitor
	c := m.NewCondition()
	for range waiters {
		go func() { m.Enter(); c.Wait(); m.Leave() }()
	}
	m.Enter()
	defer m.Leave()
	for c.Waiting() < waiters {
		m.Leave()
		sched.Yield()
		m.Enter()
	}
	start := sched.Now()
	c.Broadcast()
	return sched.Now() - start
}

func main() { println(broadcast(100), broadcast(1000)) }`, "--cpus=1").Expect(t, "ok")
	var few, many int
	_, err := fmt.Sscan(r.Output, &few, &many)
	require.NoError(t, err)
	assert.Less(t, many, 20*few, "ten times the waiters should take ten times as long, and not a hundred")
}
