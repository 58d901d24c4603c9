package wal

import (
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type state [items]int64

// A promise is what recovery may find: what the last acknowledged commit left,
// or else all of the commit that was under way.
type promise struct{ acknowledged, underWay state }

// work runs a fixed mixture of transactions until the power fails: short and
// long ones, some of which write their items early, and some of which abort.
func work(m *machine, transactions int) (p promise) {
	s, _, err := m.open()
	if err != nil {
		return p
	}
	p = promise{s.values, s.values}
	random := rand.New(rand.NewPCG(1, 1))
	for n := 0; n < transactions && err == nil; n++ {
		tx, next, writes := s.Begin(), p.acknowledged, 1+random.IntN(3)
		if n%9 == 4 {
			writes = 2 * recordsPerPage
		}
		for range writes {
			i, value := random.IntN(4), random.Int64()-1<<62
			tx.Write(Item('A'+i), value)
			next[i] = value
			if random.IntN(4*writes) == 0 {
				tx.Output()
			}
		}
		if n%4 == 2 {
			tx.Output()
			err = tx.Abort()
			continue
		}
		p.underWay = next
		err = tx.Commit()
		if err == nil {
			p.acknowledged = next
		}
		if n == 5 {
			err = s.Checkpoint()
		}
	}
	return p
}

// A trial cuts the power at every step of a workload, and then at every step of the recovery.
type trial struct {
	random                      *rand.Rand
	fates                       fate
	cuts, undone, redone, tears int
}

func (tr *trial) run(fresh *machine, transactions int) error {
	whole := fresh.clone(0)
	work(whole, transactions)
	for step := 1; step <= whole.steps+1; step++ {
		m := fresh.clone(step)
		p := work(m, transactions)
		for f := range tr.fates {
			if err := tr.interruptRecovery(m.after(f, tr.random), p); err != nil {
				return fmt.Errorf("after a cut at step %d with fate %d: %w", step, f, err)
			}
		}
	}
	return nil
}

func (tr *trial) interruptRecovery(crashed *machine, p promise) error {
	if err := tr.judge(crashed.clone(0), p); err != nil {
		return err
	}
	for step := 1; ; step++ {
		m := crashed.clone(step)
		m.open()
		if !m.dead() {
			return nil
		}
		if err := tr.judge(m.after(fate(tr.random.IntN(int(mixed)+3)), tr.random), p); err != nil {
			return fmt.Errorf("and at step %d of recovery: %w", step, err)
		}
	}
}

// judge recovers, and checks what it finds, and that it can be built on.
func (tr *trial) judge(m *machine, p promise) error {
	tr.cuts++
	s, done, err := m.open()
	if err != nil {
		return err
	}
	tr.undone, tr.redone = tr.undone+len(done.Undone), tr.redone+len(done.Redone)
	if done.Torn {
		tr.tears++
	}
	found := state(s.values)
	if found != p.acknowledged && found != p.underWay {
		return fmt.Errorf("recovery found %v, but the last commit left %v", found[:4], p.acknowledged[:4])
	}
	tx := s.Begin()
	tx.Write('Z', 1)
	if err := tx.Commit(); err != nil {
		return err
	}
	found['Z'-'A'] = 1
	s, _, err = m.after(allLost, nil).open()
	if err == nil && s.values != found {
		return fmt.Errorf("the next recovery found %v, and not %v", s.values, found)
	}
	return err
}

func TestNoPowerCutLosesACommitOrShowsHalfOfOne(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(2000)) // Every trial copies the disks, and keeps nothing.
	for disks := 1; disks <= 2; disks++ {
		t.Run(fmt.Sprint(disks, " disks"), func(t *testing.T) {
			transactions, tr := []int{7, 3}[disks-1], trial{random: rand.New(rand.NewPCG(2, 2)), fates: mixed + 1}
			if !testing.Short() {
				transactions, tr.fates = []int{60, 12}[disks-1], mixed+4 // 60 go round the ring.
			}
			require.NoError(t, tr.run(newMachine(disks), transactions))
			t.Logf("%d recoveries, which undid %d transactions, redid %d and met %d torn pages", tr.cuts, tr.undone, tr.redone, tr.tears)
			assert.Positive(t, tr.undone)
			assert.Positive(t, tr.redone)
			assert.Equal(t, disks == 1, tr.tears > 0, "a mirror hides torn writes, and a single disk cannot")
		})
	}
}

func TestWithoutTheFlushThePowerCutTestFails(t *testing.T) {
	for disks := 1; disks <= 2; disks++ {
		m := newMachine(disks)
		m.noFlush = true
		require.NoError(t, firstLoss(newMachine(disks)))
		assert.ErrorContains(t, firstLoss(m), "but the last commit left")
		assert.Error(t, (&trial{random: rand.New(rand.NewPCG(2, 2)), fates: mixed + 1}).run(m, 7))
	}
}

// firstLoss cuts the power just after one commit has been acknowledged.
func firstLoss(m *machine) error {
	m = m.clone(0)
	p := work(m, 1)
	return new(trial).judge(m.after(allLost, nil), p)
}
