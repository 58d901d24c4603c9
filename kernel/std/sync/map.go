//go:build interlock

package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
	"unsafe"
)

// A Map is a map that threads may share. It never sleeps, so reflect, which
// keeps its caches in one, works in any context. The zero value is empty.
type Map struct {
	tag seam.Tag

	guard   sched.Guard // Guards entries. Unlocked by defer, since a key or a value may not be comparable.
	entries map[any]any
}

// lock begins an operation, which happens after all earlier changes.
func (m *Map) lock() {
	seam.Note(seam.Inspect, seam.Nothing, &m.tag)
	m.guard.Lock()
	seam.Access(seam.Loaded, unsafe.Pointer(m), 1)
}

func (m *Map) changed() { seam.Access(seam.Publish, unsafe.Pointer(m), 1) }

func (m *Map) set(key, value any) {
	if m.entries == nil {
		m.entries = map[any]any{}
	}
	m.entries[key] = value
	m.changed()
}

func (m *Map) remove(key any) {
	delete(m.entries, key)
	m.changed()
}

// Load returns the value for key, and whether there is one.
func (m *Map) Load(key any) (value any, ok bool) {
	m.lock()
	defer m.guard.Unlock()
	value, ok = m.entries[key]
	return value, ok
}

// Store sets the value for key.
func (m *Map) Store(key, value any) { m.Swap(key, value) }

// Swap sets the value for key, and returns the one before.
func (m *Map) Swap(key, value any) (previous any, loaded bool) {
	m.lock()
	defer m.guard.Unlock()
	previous, loaded = m.entries[key]
	m.set(key, value)
	return previous, loaded
}

// LoadOrStore returns the value for key, having first set it if there was none.
func (m *Map) LoadOrStore(key, value any) (actual any, loaded bool) {
	m.lock()
	defer m.guard.Unlock()
	actual, loaded = m.entries[key]
	if loaded {
		return actual, true
	}
	m.set(key, value)
	return value, false
}

// Delete removes key.
func (m *Map) Delete(key any) { m.LoadAndDelete(key) }

// LoadAndDelete removes key, and returns the value that it had.
func (m *Map) LoadAndDelete(key any) (value any, loaded bool) {
	m.lock()
	defer m.guard.Unlock()
	value, loaded = m.entries[key]
	if loaded {
		m.remove(key)
	}
	return value, loaded
}

// CompareAndSwap sets the value for key if it is now old.
func (m *Map) CompareAndSwap(key, old, value any) (swapped bool) {
	m.lock()
	defer m.guard.Unlock()
	swapped = m.holds(key, old)
	if swapped {
		m.set(key, value)
	}
	return swapped
}

// CompareAndDelete removes key if its value is old.
func (m *Map) CompareAndDelete(key, old any) (deleted bool) {
	m.lock()
	defer m.guard.Unlock()
	deleted = m.holds(key, old)
	if deleted {
		m.remove(key)
	}
	return deleted
}

func (m *Map) holds(key, value any) bool {
	current, ok := m.entries[key]
	return ok && current == value
}

// Clear removes every key.
func (m *Map) Clear() {
	m.lock()
	defer m.guard.Unlock()
	m.entries = nil
	m.changed()
}

// Range calls visit for each key until that returns false. visit, and other
// threads, may change the map meanwhile. A key that they add may be visited or not.
func (m *Map) Range(visit func(key, value any) bool) {
	visited := map[any]bool{} // Not even a key that is deleted and stored again comes twice.
	m.lock()
	for key, value := range m.entries {
		if visited[key] {
			continue
		}
		m.guard.Unlock()
		visited[key] = true
		if !visit(key, value) {
			return
		}
		m.lock()
	}
	m.guard.Unlock()
}
