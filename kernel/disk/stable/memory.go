package stable

// Memory is a Device in RAM, for a machine that has no disk.
type Memory [sectors]Sector

// NewMemory returns a device that is like a new image: every block holds zeros.
func NewMemory() *Memory {
	m := new(Memory)
	for sector := stampSector; sector < sectors; sector++ {
		m[sector] = *seal(sector, new(Block))
	}
	return m
}

// Name returns what messages call the device.
func (m *Memory) Name() string { return "the disk in memory" }

// Read copies a sector out.
func (m *Memory) Read(sector int, into *Sector) error { *into = m[sector]; return nil }

// Write copies a sector in.
func (m *Memory) Write(sector int, from *Sector) error { m[sector] = *from; return nil }

// Flush has nothing to do.
func (m *Memory) Flush() error { return nil }
