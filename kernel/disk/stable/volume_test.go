package stable

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var stamps = rand.New(rand.NewPCG(1, 1))

func open(devices ...Device) (v *Volume, repairs []Repair, err error) {
	v, err = Open(devices, stamps.Uint64(), func(r Repair) { repairs = append(repairs, r) })
	return v, repairs, err
}

// fill gives every block contents of its own.
func fill(t *testing.T, mark byte, devices ...Device) {
	v, _, err := open(devices...)
	require.NoError(t, err)
	for block := range Blocks {
		v.Write(block, &Block{mark, byte(block)})
	}
	require.NoError(t, v.Flush())
}

var harms = map[string]func(m *Memory, sector int){
	"a bit flips":       func(m *Memory, sector int) { m[sector][sector*4] ^= 0x10 },
	"it is zeroed":      func(m *Memory, sector int) { m[sector] = Sector{} },
	"a write is astray": func(m *Memory, sector int) { m[sector] = m[sector%(sectors-1)+1] },
}

func TestOneBadCopyIsMendedAndTwoAreReported(t *testing.T) {
	sound := NewMemory()
	fill(t, 1, sound, NewMemory())
	for name, harm := range harms {
		for sector := stampSector; sector < sectors; sector++ {
			for bad := range 2 {
				disks := [2]Memory{*sound, *sound}
				harm(&disks[bad], sector)
				_, repairs, err := open(&disks[0], &disks[1])
				require.NoError(t, err, name)
				require.Len(t, repairs, 1, name)
				assert.Equal(t, sector, repairs[0].Sector)
				assert.True(t, disks == [2]Memory{*sound, *sound}, name)
			}
			a, b := *sound, *sound
			harm(&a, sector)
			harm(&b, sector)
			_, _, err := open(&a, &b)
			assert.ErrorContains(t, err, "both copies of a block are lost", name)
		}
	}
}

func TestDamageAfterOpeningIsNotReadAsData(t *testing.T) {
	a, b := NewMemory(), NewMemory()
	fill(t, 1, a, b)
	mirror, _, _ := open(a, b)
	single, _, _ := open(a)
	a[firstSector+5][0]++
	_, err := single.Read(5)
	assert.Equal(t, &DamageError{a.Name(), firstSector + 5}, err)
	got, err := mirror.Read(5)
	require.NoError(t, err)
	assert.Equal(t, &Block{1, 5}, got)

	a[firstSector+5][0]++
	b[firstSector+5][0]++
	got, err = mirror.Read(5)
	assert.Nil(t, got)
	assert.ErrorContains(t, err, "both copies")
}

// A badSector cannot be read until it has been written.
type badSector struct {
	*Memory
	sector int
}

func (d *badSector) Read(sector int, into *Sector) error {
	if sector == d.sector {
		return errors.New("I/O error")
	}
	return d.Memory.Read(sector, into)
}

func (d *badSector) Write(sector int, from *Sector) error {
	if sector == d.sector {
		d.sector = 0
	}
	return d.Memory.Write(sector, from)
}

func TestAnUnreadableCopyIsMended(t *testing.T) {
	a, b := NewMemory(), NewMemory()
	fill(t, 1, a, b)
	_, repairs, err := open(&badSector{a, 9}, b)
	require.NoError(t, err)
	require.Len(t, repairs, 1)
	assert.Contains(t, repairs[0].String(), "could not be read")
}

func TestDisksWithDifferentHistoriesAreNotMixed(t *testing.T) {
	for name, part := range map[string]func(a, b *Memory){
		"one was used alone":   func(a, _ *Memory) { fill(t, 2, a) },
		"both were used alone": func(a, b *Memory) { fill(t, 2, a); fill(t, 3, b) },
		"one is from a backup": func(a, b *Memory) { backup := *b; fill(t, 2, a, b); *b = backup },
		"and a stamp is lost":  func(a, b *Memory) { fill(t, 2, b); a[stampSector] = Sector{} },
		"one is new":           func(_, b *Memory) { *b = *NewMemory() },
	} {
		a, b := NewMemory(), NewMemory()
		fill(t, 1, a, b)
		part(a, b)
		before := [2]Memory{*a, *b}
		for _, devices := range [][]Device{{a, b}, {b, a}} {
			_, _, err := open(devices...)
			assert.ErrorContains(t, err, "are not a mirror", name)
		}
		assert.True(t, before == [2]Memory{*a, *b}, name)
	}
}

func TestReadingOneDiskKeepsTheMirror(t *testing.T) {
	a, b := NewMemory(), NewMemory()
	fill(t, 1, a, b)
	v, _, _ := open(a)
	_, err := v.Read(0)
	require.NoError(t, errors.Join(err, v.Flush()))
	_, repairs, err := open(b, a)
	assert.NoError(t, err)
	assert.Empty(t, repairs)
}
