package snapshot

import (
	"math/bits"
	"slices"
	"unsafe"
)

// A Variety says how many values one word of memory has in the saved states.
type Variety struct {
	Address uintptr // Of the word's lowest byte that varies.
	Values  int
	State   uint32 // A late one in which the word is not 0.
}

// Varieties visits each word that has at least so many values, of those for which counts is true.
// It looks at no more than 1,024 states, evenly spaced.
func (s *Store) Varieties(least int, counts func(value uint64) bool, visit func(Variety)) {
	const mostStates = 1024
	stride := s.Len()/mostStates + 1
	numbers, values := make([]uint32, 0, mostStates), make([]uint64, 0, mostStates)
	for column, w := range s.columns {
		numbers = numbers[:0]
		for state := s.Len() - 1; state >= 0; state -= stride {
			numbers = append(numbers, s.numberAt(uint32(state), column))
		}
		if !hasChanges(numbers, least-1) {
			continue
		}
		for word := range w.memory {
			v := Variety{Address: uintptr(unsafe.Pointer(&w.memory[word]))}
			values = values[:0]
			for i, number := range slices.Backward(numbers) {
				if value := s.blocks.all[number][word]; value != 0 && counts(value) {
					values, v.State = append(values, value), uint32(s.Len()-1-i*stride)
				}
			}
			slices.Sort(values)
			values = slices.Compact(values)
			v.Values = len(values)
			if v.Values >= least {
				v.Address += lowestVaryingByte(values)
				visit(v)
			}
		}
	}
}

// numberAt returns the number of the content that a column's block has in a state.
func (s *Store) numberAt(state uint32, column int) uint32 {
	if row := s.rowOf(state); column < len(row) && row[column] != 0 {
		return row[column]
	}
	return s.columns[column].original
}

// hasChanges reports whether at least so many numbers differ from the one before.
func hasChanges(numbers []uint32, least int) bool {
	for i := 1; i < len(numbers); i++ {
		if numbers[i] != numbers[i-1] {
			least--
		}
	}
	return least <= 0
}

func lowestVaryingByte(values []uint64) uintptr {
	var varying uint64
	for _, value := range values {
		varying |= value ^ values[0]
	}
	return uintptr(bits.TrailingZeros64(varying) / 8)
}
