package wal

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"interlock/kernel/disk/stable"
)

func mustOpen(t testing.TB, m *machine) (*Store, Recovery) {
	s, done, err := m.open()
	require.NoError(t, err)
	return s, done
}

func count(t testing.TB, s *Store, times int) {
	for range times {
		tx := s.Begin()
		tx.Write('K', tx.Read('K')+1)
		assert.NoError(t, tx.Commit())
	}
}

func printed(t *testing.T, m *machine) string {
	v, err := m.volume()
	require.NoError(t, err)
	records, err := ReadLog(v)
	require.NoError(t, err)
	return fmt.Sprint(records)
}

func TestRecoveryUndoesAndRedoesAsInTheTextbook(t *testing.T) {
	m := newMachine(1)
	s, _ := mustOpen(t, m)
	tx := s.Begin()
	tx.Write('A', 1000)
	require.NoError(t, tx.Commit())
	tx = s.Begin()
	tx.Write('A', -50)
	require.NoError(t, tx.Output())
	onDisk, _ := s.readItem(0)
	require.EqualValues(t, -50, onDisk)
	const before = "[<T0 starts> <T0, A, 0, 1000> <T0 commits> <T1 starts> <T1, A, 1000, -50>"
	assert.Equal(t, before+"]", printed(t, m))

	s, done := mustOpen(t, m)
	assert.Equal(t, Recovery{Undone: []uint64{1}, Redone: []uint64{0}}, done)
	assert.EqualValues(t, 1000, s.Value('A'))

	s, done = mustOpen(t, m)
	assert.Zero(t, done)
	require.NoError(t, s.Begin().Abort())
	assert.Equal(t, before+" <T1 aborts> <checkpoint> <T2 starts> <T2 aborts>]", printed(t, m))
}

func TestRecoveryDoesNotGrowWithHistory(t *testing.T) {
	// The worst of one whole cycle of checkpoints.
	worst := func(history int) (reads, steps, redone int) {
		m := newMachine(1)
		s, _ := mustOpen(t, m)
		count(t, s, history)
		for range ringSize {
			count(t, s, 1)
			crashed := m.clone(0)
			recovered, done := mustOpen(t, crashed)
			require.Equal(t, s.values, recovered.values)
			reads, steps, redone = max(reads, crashed.reads), max(steps, crashed.steps), max(redone, len(done.Redone))
		}
		return reads, steps, redone
	}
	want := fmt.Sprint(worst(200))
	assert.Equal(t, want, fmt.Sprint(worst(2000)))
	t.Log("reads, writes and flushes, and transactions redone:", want)
}

func TestATransactionThatDoesNotFitIsAborted(t *testing.T) {
	for history := range ringSize / 2 {
		m := newMachine(1)
		s, _ := mustOpen(t, m)
		count(t, s, history)
		tx := s.Begin()
		for range 800 { // The limit that the manual promises.
			tx.Write('A', 1)
		}
		require.NoError(t, tx.Commit())
		tx = s.Begin()
		for range ringSize * recordsPerPage {
			tx.Write('A', 2)
			if history%2 == 0 {
				require.NoError(t, tx.Output())
			}
		}
		crashed := m.clone(0)
		require.ErrorContains(t, tx.Commit(), "does not fit")
		count(t, s, 1)
		for _, m := range []*machine{crashed, m} {
			s, _ = mustOpen(t, m)
			assert.EqualValues(t, 1, s.Value('A'))
		}
	}
}

func TestAfterAnErrorNothingMoreIsWritten(t *testing.T) {
	m := newMachine(1)
	s, _ := mustOpen(t, m)
	count(t, s, 1)
	m.cutAt = m.steps + 2
	tx := s.Begin()
	tx.Write('K', 7)
	require.ErrorIs(t, tx.Commit(), errPower)

	steps := m.steps
	m.cutAt = 0 // The disk works again, but what did that flush do?
	assert.ErrorIs(t, s.Begin().Commit(), errPower)
	assert.ErrorIs(t, s.Checkpoint(), errPower)
	assert.Equal(t, steps, m.steps)
	assert.EqualValues(t, 1, s.Value('K'))
}

func TestThreadsTakeTurns(t *testing.T) {
	s, _ := mustOpen(t, newMachine(1))
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() { count(t, s, 50) })
	}
	all.Wait()
	assert.EqualValues(t, 200, s.Value('K'))
}

func TestMisuseIsNamed(t *testing.T) {
	s, _ := mustOpen(t, newMachine(1))
	tx := s.Begin()
	assert.PanicsWithValue(t, "wal: there is no item 'a': items are the letters 'A' to 'Z'", func() { tx.Write('a', 1) })
	require.NoError(t, tx.Commit())
	assert.PanicsWithValue(t, "wal: this transaction has already ended. Begin another", func() { tx.Commit() })
}

// On a single disk, damage is harmless or is reported. Only the newest page
// can pass for a torn write, and after a checkpoint it holds no commit.
func TestDamageIsNeverReadAsData(t *testing.T) {
	m := newMachine(1)
	s, _ := mustOpen(t, m)
	count(t, s, 70)
	newest := 2 + items + slot(s.log.open.number-1)
	open := m.clone(0)
	require.NoError(t, s.Checkpoint())
	for _, sound := range []*machine{open, m} {
		reported := 0
		for sector := 1; sector < len(stable.Memory{}); sector++ {
			damaged := sound.clone(0)
			damaged.disks[0].medium[sector][sector] ^= 1
			before := damaged.disks[0].medium
			recovered, done, err := damaged.open()
			switch {
			case err != nil:
				reported++
				assert.ErrorContains(t, err, fmt.Sprintf("sector %d of the disk is damaged", sector))
				assert.True(t, before == damaged.disks[0].medium, "a disk that is beyond repair must be left alone")
			case sound == open && sector == newest:
				assert.True(t, done.Torn)
				assert.EqualValues(t, 69, recovered.Value('K'))
			default:
				assert.Equal(t, s.values, recovered.values, "sector %d", sector)
			}
		}
		assert.GreaterOrEqual(t, reported, items-1)
	}
}

// FuzzLog changes bytes of a real log behind good checksums, so that they reach the reader.
func FuzzLog(f *testing.F) {
	random := rand.NewChaCha8([32]byte{})
	for i := range 300 {
		edits := make([]byte, 3*(1+i%5))
		random.Read(edits)
		f.Add(edits)
	}
	notation := regexp.MustCompile(`^<(checkpoint|T\d+ (starts|commits|aborts)|T\d+, [A-Z], -?\d+, -?\d+)>$`)
	sound := newMachine(1)
	work(sound, 50)
	f.Fuzz(func(t *testing.T, edits []byte) {
		m := sound.clone(0)
		v, err := m.volume()
		require.NoError(t, err)
		for ; len(edits) >= 3; edits = edits[3:] {
			block := items + int(edits[0])%ringSize
			b, err := v.Read(block)
			require.NoError(t, err)
			b[int(edits[1])%(pageHeader+4*recordSize)] = edits[2]
			v.Write(block, b)
		}
		require.NoError(t, v.Flush())
		records, readErr := ReadLog(v)
		for _, r := range records {
			require.True(t, notation.MatchString(r.String()), r)
		}
		before := m.disks[0].medium
		s, _, err := m.open()
		if err != nil {
			require.True(t, before == m.disks[0].medium, "a refused disk must be left alone")
			return
		}
		require.NoError(t, readErr)
		count(t, s, 1)
		again, _ := mustOpen(t, m)
		require.Equal(t, s.values, again.values)
	})
}
