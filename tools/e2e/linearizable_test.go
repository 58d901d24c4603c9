package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A call is one recorded operation. For a lock, a value of 0 means that it failed.
type call struct {
	name  string
	value int
}

// specification makes a model from a rule that says whether a call is allowed, and what follows.
func specification[S comparable](start S, rule func(S, call) (bool, S)) porcupine.Model {
	return porcupine.Model{
		Init: func() any { return start },
		Step: func(state, input, _ any) (bool, any) { return rule(state.(S), input.(call)) },
	}
}

var semaphoreModel = specification(2, func(permits int, c call) (bool, int) {
	switch {
	case c.name == "untake":
		return true, permits + 1
	case c.value == 0:
		return permits == 0, permits
	}
	return permits > 0, permits - 1
})

// rwlockModel counts readers, or is -1 for a writer. Unless readers are preferred,
// one may be refused for the sake of a waiting writer, which the model cannot see.
func rwlockModel(readersPreferred bool) porcupine.Model {
	return specification(0, func(holders int, c call) (bool, int) {
		switch c {
		case call{"read", 1}:
			return holders >= 0, holders + 1
		case call{"read", 0}:
			return holders < 0 || !readersPreferred, holders
		case call{"unread", 1}:
			return holders > 0, holders - 1
		case call{"write", 1}:
			return holders == 0, -1
		case call{"write", 0}:
			return holders != 0, holders
		}
		return holders == -1, 0
	})
}

type boundedQueue struct {
	items [3]int
	count int
}

var bufferModel = specification(boundedQueue{}, func(q boundedQueue, c call) (bool, boundedQueue) {
	if c.name == "get" {
		return q.count > 0 && q.items[0] == c.value, boundedQueue{[3]int{q.items[1], q.items[2]}, q.count - 1}
	}
	if q.count == len(q.items) {
		return false, q
	}
	q.items[q.count] = c.value
	q.count++
	return true, q
})

func recordHistory(t *testing.T, args ...string) (history []porcupine.Operation) {
	r := Run(t, primitivesProgram(t, "history"), append(args, "--cpus=4", "--timeout=3m")...).Expect(t, "ok")
	for line := range strings.Lines(r.Output) {
		var op porcupine.Operation
		var c call
		_, err := fmt.Sscan(line, &op.ClientId, &op.Call, &op.Return, &c.name, &c.value)
		require.NoError(t, err, line)
		op.Input = c
		history = append(history, op)
	}
	require.Greater(t, len(history), 400)
	return history
}

func TestHistoriesAreLinearizable(t *testing.T) {
	t.Parallel()
	for subject, model := range map[string]porcupine.Model{
		"semaphore":        semaphoreModel,
		"phase-fair":       rwlockModel(false),
		"prefer-readers":   rwlockModel(true),
		"prefer-writers":   rwlockModel(false),
		"semaphore-buffer": bufferModel,
		"monitor-buffer":   bufferModel,
	} {
		t.Run(subject, func(t *testing.T) {
			t.Parallel()
			history := recordHistory(t, subject, "sound")
			t.Logf("%d operations, of which %d overlap another", len(history), overlapping(history))
			assert.True(t, porcupine.CheckOperations(model, history), "%v", history)
			assert.False(t, porcupine.CheckOperations(model, recordHistory(t, subject, "broken")), "the broken control passed")
		})
	}
}

func overlapping(history []porcupine.Operation) (n int) {
	for _, a := range history {
		if slices.ContainsFunc(history, func(b porcupine.Operation) bool {
			return a.ClientId != b.ClientId && a.Call < b.Return && b.Call < a.Return
		}) {
			n++
		}
	}
	return n
}
