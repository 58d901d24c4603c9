package snapshot

import (
	"math/rand/v2"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"interlock/kernel/explore/pool"
)

type memory [6]block

func watching(m *memory, states int) *Store {
	p, s := pool.New(make([]byte, 32<<20)), new(Store)
	s.Init(&p, states, 1<<20)
	for i := range m {
		s.Watch(unsafe.Pointer(&m[i]), unsafe.Pointer(&m[i]))
	}
	return s
}

func TestAStoreAgreesWithAMap(t *testing.T) {
	m, r := &memory{{7}}, rand.New(rand.NewPCG(1, 0))
	s, numbers, states := watching(m, 20_000), map[memory]uint32{}, []memory{}
	for range 20_000 {
		state, isNew := s.Save()
		if _, known := numbers[*m]; !known {
			numbers[*m], states = uint32(len(states)), append(states, *m)
			require.True(t, isNew)
		}
		require.Equal(t, numbers[*m], state)

		m[r.IntN(len(m))][r.IntN(16)]++
		s.Undo()
		require.True(t, states[state] == *m)

		state = r.Uint32N(uint32(len(states)))
		s.Restore(state)
		require.True(t, states[state] == *m)
		m[r.IntN(len(m))][15*r.IntN(2)] = r.Uint64N(3)
	}
	require.Greater(t, len(states), firstIndexSize/2, "the index has not had to grow")
}

func TestAFullStoreSaysSo(t *testing.T) {
	m := new(memory)
	s := watching(m, 3)
	for i := range 4 {
		m[0][0]++
		_, isNew := s.Save()
		require.Equal(t, i < 3, isNew)
		require.Equal(t, i == 3, s.Full)
	}
}
