package wal

import (
	"errors"
	"math/rand/v2"
	"slices"

	"interlock/kernel/disk/stable"
)

var errPower = errors.New("the power has failed")

// A machine is one or two simulated disks, whose power fails at a chosen step.
type machine struct {
	disks   []*simulatedDisk
	steps   int // Writes and flushes so far.
	cutAt   int // The step that fails, or 0.
	reads   int
	stamp   uint64
	noFlush bool // Flush does nothing, as if it had been left out.
}

type simulatedDisk struct {
	*machine
	medium stable.Memory
	cache  []cachedWrite
}

type cachedWrite struct {
	sector int
	data   stable.Sector
}

func newMachine(disks int) *machine {
	m := new(machine)
	for range disks {
		m.disks = append(m.disks, &simulatedDisk{machine: m, medium: *stable.NewMemory()})
	}
	return m
}

// clone returns a machine with the same disks, whose power fails at the given step.
func (m *machine) clone(cutAt int) *machine {
	c := &machine{cutAt: cutAt, stamp: m.stamp, noFlush: m.noFlush}
	for _, d := range m.disks {
		c.disks = append(c.disks, &simulatedDisk{c, d.medium, slices.Clone(d.cache)})
	}
	return c
}

func (m *machine) volume() (*stable.Volume, error) {
	var devices []stable.Device
	for _, d := range m.disks {
		devices = append(devices, d)
	}
	m.stamp++
	return stable.Open(devices, m.stamp, nil)
}

func (m *machine) open() (*Store, Recovery, error) {
	v, err := m.volume()
	if err != nil {
		return nil, Recovery{}, err
	}
	return Open(v)
}

func (m *machine) dead() bool { return m.cutAt > 0 && m.steps >= m.cutAt }

func (d *simulatedDisk) Name() string { return "the disk" }

func (d *simulatedDisk) Read(sector int, into *stable.Sector) error {
	d.reads++
	if d.dead() {
		return errPower
	}
	*into = d.medium[sector]
	for _, w := range d.cache {
		if w.sector == sector {
			*into = w.data
		}
	}
	return nil
}

func (d *simulatedDisk) Write(sector int, from *stable.Sector) error {
	if !d.dead() {
		d.cache = append(d.cache, cachedWrite{sector, *from})
	}
	d.steps++
	if d.dead() {
		return errPower
	}
	return nil
}

func (d *simulatedDisk) Flush() error {
	d.steps++
	if d.dead() {
		return errPower
	}
	if !d.noFlush {
		for _, w := range d.cache {
			d.medium[w.sector] = w.data
		}
		d.cache = nil
	}
	return nil
}

// A fate is what a power cut does to the writes in the caches.
type fate int

const (
	allLost fate = iota
	allWritten
	allTorn
	onlyLast   // The last overtakes the others.
	stayCached // The machine has crashed, but the disks keep their power.
	mixed      // Each has a fate of its own, in any order. Higher numbers are further draws.
)

// after returns the machine as the next boot finds it.
func (m *machine) after(f fate, random *rand.Rand) *machine {
	m = m.clone(0)
	for _, d := range m.disks {
		if f == stayCached {
			continue
		}
		if f >= mixed {
			random.Shuffle(len(d.cache), func(i, j int) { d.cache[i], d.cache[j] = d.cache[j], d.cache[i] })
		}
		for i, w := range d.cache {
			own := f
			if f >= mixed {
				own = fate(random.IntN(3))
			}
			switch on := &d.medium[w.sector]; {
			case own == allWritten || own == onlyLast && i == len(d.cache)-1:
				*on = w.data
			case own == allTorn:
				tear(on, &w.data, random)
			}
		}
		d.cache = nil
	}
	return m
}

// tear leaves the start of the new data, or its end, or the start and then noise.
func tear(on, data *stable.Sector, random *rand.Rand) {
	at := 1 + random.IntN(len(data)-1)
	switch random.IntN(3) {
	case 0:
		copy(on[:at], data[:])
	case 1:
		copy(on[at:], data[at:])
	default:
		for i := copy(on[:at], data[:]); i < len(on); i++ {
			on[i] = byte(random.Uint32())
		}
	}
}
