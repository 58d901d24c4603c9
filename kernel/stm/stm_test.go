package stm

import (
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
)

func get[T any](v *Var[T]) (value T) {
	Atomically(func(tx *Tx) { value = v.Load(tx) })
	return value
}

func set(value int, vars ...*Var[int]) {
	Atomically(func(tx *Tx) {
		for _, v := range vars {
			v.Store(tx, value)
		}
	})
}

// An inner Atomically commits by itself, so it stands for another thread that runs at exactly that point.

func TestNoUpdateIsLost(t *testing.T) {
	v, attempts := NewVar(5), 0
	Atomically(func(tx *Tx) {
		old := v.Load(tx)
		attempts++
		if attempts == 1 {
			set(10, v)
		}
		v.Store(tx, old+1)
	})
	assert.Equal(t, []int{11, 2}, []int{get(v), attempts})
	assert.Nil(t, v.readers, "nobody reads it any more")
}

func TestNoAttemptSeesHalfOfACommit(t *testing.T) {
	a, b := NewVar(0), NewVar(0)
	var seen [][2]int
	Atomically(func(tx *Tx) {
		first := a.Load(tx)
		if first == 0 {
			set(1, a, b)
		}
		seen = append(seen, [2]int{first, b.Load(tx)})
	})
	assert.Equal(t, [][2]int{{1, 1}}, seen)
}

func TestWritesArePrivateUntilTheCommit(t *testing.T) {
	a, other, attempts := NewVar("old"), NewVar(0), 0
	Atomically(func(tx *Tx) {
		attempts++
		a.Store(tx, "draft")
		a.Store(tx, "new")
		set(1, other)
		assert.Equal(t, []string{"new", "old"}, []string{a.Load(tx), get(a)})
	})
	assert.Equal(t, "new", get(a))
	assert.Equal(t, 1, attempts, "transactions that share nothing do not disturb each other")
}

func TestRetrySleepsUntilSomethingThatWasReadChanges(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		funds, unread, spent, attempts := NewVar(0), NewVar(0), NewVar(0), 0
		go Atomically(func(tx *Tx) {
			attempts++
			spent.Store(tx, spent.Load(tx)+10)
			if funds.Load(tx) < 10 {
				tx.Retry()
			}
		})
		for _, step := range []struct {
			v                      *Var[int]
			value, attempts, spent int
		}{{unread, 10, 1, 0}, {funds, 5, 2, 0}, {funds, 10, 3, 10}} {
			synctest.Wait()
			set(step.value, step.v)
			synctest.Wait()
			assert.Equal(t, []int{step.attempts, step.spent}, []int{attempts, get(spent)})
		}
	})
}

func TestRetryMissesNoEarlierChange(t *testing.T) {
	synctest.Test(t, func(*testing.T) { // It fails if the thread sleeps for good.
		v := NewVar(0)
		Atomically(func(tx *Tx) {
			if v.Load(tx) == 0 {
				set(1, v)
				tx.Retry()
			}
		})
	})
}

func TestAPanicOrAMisuseChangesNothing(t *testing.T) {
	v := NewVar(1)
	var leaked *Tx
	assert.PanicsWithValue(t, "bug", func() { Atomically(func(tx *Tx) { leaked = tx; v.Store(tx, 2); panic("bug") }) })
	assert.Panics(t, func() { v.Store(leaked, 3) })
	assert.Panics(t, func() { Atomically(func(tx *Tx) { v.Store(tx, 4); tx.Retry() }) })
	assert.Equal(t, 1, get(v))
}
