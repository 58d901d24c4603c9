package txn

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"interlock/kernel/txn/schedule"
)

var protocols = map[string]func() Protocol{"serial": Serial, "2pl": TwoPhase, "timestamp": Timestamp}

func TestDecisions(t *testing.T) {
	// In a script, c ends an attempt. After an access comes nothing if it proceeds, ? if it waits, and ! if it rolls back.
	for _, c := range []struct{ protocol, rule, script string }{
		{"serial", "even strangers wait", "r0A r1B? c0 r1B r0A?"},
		{"2pl", "readers share", "r0A r1A w2A? c0 w2A? c1 w2A"},
		{"2pl", "a writer excludes", "w0A r0A r1A? w2A? w3B"},
		{"2pl", "a lone reader upgrades", "r0A w0A r1A?"},
		{"2pl", "two upgrades deadlock", "r0A r1A w0A? w1A! c1 w0A"},
		{"2pl", "a cycle of three", "w0A w1B w2C r0B? r1C? r3A? r2A! c2 r1C r0B?"},
		{"2pl", "a chain is no cycle", "w0A w1B w2C r0B? r1C? r2D"},
		{"timestamp", "a late read", "r0B w1A c1 r0A!"},
		{"timestamp", "a write after a younger read", "r0A r1A w0A! c0 w1A"},
		{"timestamp", "a write after a younger write", "r0B w1A c1 w0A!"},
		{"timestamp", "an older read leaves the stamp", "r0B r1B r2A r0A w1A!"},
		{"timestamp", "nothing rests on an uncommitted write", "w0A r0A r1A? w2A? c0 r1A w2A"},
		{"timestamp", "a restart is younger", "r0A r1A w0A! c0 r0A w0A w1A!"},
	} {
		p, txs := protocols[c.protocol](), [4]Tx{}
		for i, step := range strings.Fields(c.script) {
			if tx := &txs[step[1]-'0']; step[0] == 'c' {
				p.release(tx)
			} else {
				got := map[decision]string{wait: "?", rollBack: "!"}[p.admit(tx, step[2:3], step[0] == 'w')]
				assert.Equal(t, step, step[:3]+got, "%s, %s: step %d", c.protocol, c.rule, i)
			}
		}
	}
}

// A plan is a transaction. Each write depends on all that it has read.
type plan struct {
	ops    schedule.Schedule
	aborts bool
}

func (p plan) run(read func(string) int, write func(string, int), pause func()) (seen int) {
	for _, op := range p.ops {
		pause()
		if op.Write {
			write(op.Item, seen*7+op.Tx+1)
		} else {
			seen = seen*31 + read(op.Item)
		}
	}
	pause()
	return seen
}

// interleave runs random transactions on a random schedule, and compares the result with the checker's serial order.
func interleave(protocol Protocol, random *rand.Rand) (restarts int, err error) {
	values := map[string]int{"A": 1, "B": 2, "C": 3}
	db, plans := New(protocol, values), make([]plan, 2+random.IntN(3))
	seen, turns, left := make([]int, len(plans)), make([]chan bool, len(plans)), len(plans)
	for id := range plans {
		for range 1 + random.IntN(4) {
			plans[id].ops = append(plans[id].ops, schedule.Op{Tx: id, Write: random.IntN(2) == 0, Item: string(rune('A' + random.IntN(3)))})
		}
		plans[id].aborts, turns[id] = random.IntN(5) == 0, make(chan bool)
		go func() {
			db.Run(func(tx *Tx) error {
				<-turns[id]
				restarts++
				seen[id] = plans[id].run(tx.Read, tx.Write, func() { <-turns[id] })
				if plans[id].aborts {
					return errors.New("abort")
				}
				return nil
			})
			db.lock.Lock()
			left--
			db.lock.Unlock()
		}()
		synctest.Wait()
	}
	for steps := 0; left > 0; steps++ {
		if steps == 10_000 {
			return 0, errors.New("the transactions do not end")
		}
		select {
		case turns[random.IntN(len(turns))] <- true:
			synctest.Wait()
		default:
		}
	}
	order, cycle := db.History().Check()
	if cycle != nil {
		return 0, fmt.Errorf("not serialisable: %v", db.History())
	}
	for _, id := range order {
		want := plans[id].run(func(item string) int { return values[item] }, func(item string, v int) { values[item] = v }, func() {})
		if want != seen[id] || plans[id].aborts {
			return 0, fmt.Errorf("T%d saw what no serial run shows: %v", id, db.History())
		}
	}
	if commits := slices.DeleteFunc(slices.Clone(plans), func(p plan) bool { return p.aborts }); len(commits) != len(order) || fmt.Sprint(values) != fmt.Sprint(db.values) {
		return 0, fmt.Errorf("the values are %v, and not %v: %v", db.values, values, db.History())
	}
	return restarts - len(plans), nil
}

func tryMany(t *testing.T, protocol func() Protocol) (restarts int, failure error) {
	for seed := uint64(0); seed < 400 && failure == nil; seed++ {
		synctest.Test(t, func(*testing.T) {
			n, err := interleave(protocol(), rand.New(rand.NewPCG(seed, 0)))
			restarts, failure = restarts+n, err
		})
	}
	return restarts, failure
}

func TestEveryProtocolActsLikeASerialRun(t *testing.T) {
	for name, protocol := range protocols {
		restarts, err := tryMany(t, protocol)
		require.NoError(t, err, name)
		assert.Equal(t, name != "serial", restarts > 0, name)
	}
}

func TestWithNoProtocolThatTestFails(t *testing.T) {
	_, err := tryMany(t, None)
	assert.Error(t, err)
}

func TestAnErrorOrAPanicRollsBack(t *testing.T) {
	for name, protocol := range protocols {
		db, refused := New(protocol(), map[string]int{"A": 1}), errors.New("no funds")
		var leaked *Tx
		assert.Equal(t, refused, db.Run(func(tx *Tx) error { tx.Write("A", 2); tx.Write("A", 3); return refused }))
		assert.PanicsWithValue(t, "bug", func() { db.Run(func(tx *Tx) error { tx.Write("A", 4); panic("bug") }) })
		require.NoError(t, db.Run(func(tx *Tx) error { leaked = tx; assert.Equal(t, 1, tx.Read("A"), name); return nil }))
		assert.Equal(t, "r2(A)", db.History().String())
		assert.Panics(t, func() { leaked.Read("A") })
	}
}
