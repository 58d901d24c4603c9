//go:build interlock

package runtime

import (
	"internal/abi"
	"internal/runtime/maps"
	"unsafe"
)

// A tour is a range over a small map, in which each next entry is a choice. It knows which
// entries it has visited but not in what order, so orders that come to the same meet in one state.
type tour struct {
	typ *abi.MapType
	m   *maps.Map

	keys        unsafe.Pointer // An array with a copy of each stop's key.
	stops       [smallMap + mostAdded]tourStop
	count, room int
	directory   unsafe.Pointer // The map's, at the last survey.
}

// A tourStop is an entry that the tour has seen in the map.
type tourStop struct {
	key, elem unsafe.Pointer // In the map, at the last survey.
	status    stopStatus
}

type stopStatus uint8

const (
	stopDue      stopStatus = iota // It has been there from the start, so it must be visited.
	stopOptional                   // It was added during the range, so it may be visited or not.
	stopVisited
	stopDeleted
)

func newTour(typ *abi.MapType, m *maps.Map) *tour {
	t := &tour{typ: typ, m: m, room: int(m.Used()) + mostAdded}
	t.keys = newarray(typ.Key, t.room)
	t.survey(stopDue)
	return t
}

func (t *tour) key(i int) unsafe.Pointer { return unsafe.Add(t.keys, uintptr(i)*t.typ.Key.Size_) }

// next chooses the entry to visit, or returns nil at the end.
func (t *tour) next() (key, elem unsafe.Pointer) {
	t.survey(stopOptional)
	open, ends := 0, 1 // To end is one more way, once no entry is due.
	for i := range t.count {
		if t.stops[i].status <= stopOptional {
			open++
		}
		if t.stops[i].status == stopDue {
			ends = 0
		}
	}
	skip := choose(open + ends)
	for i := range t.count {
		if s := &t.stops[i]; s.status <= stopOptional {
			if skip == 0 {
				s.status = stopVisited
				if open+ends > 1 {
					t.tellOf(i)
				}
				return s.key, s.elem
			}
			skip--
		}
	}
	return nil, nil
}

// survey brings the stops up to date with the map. New entries get the given status.
func (t *tour) survey(status stopStatus) {
	header := (*mapHeader)(unsafe.Pointer(t.m))
	mayHaveMoved := header.tables != 0 || header.directory != t.directory
	t.directory = header.directory
	var present [len(t.stops)]bool
	eachEntry(t.typ, t.m, func(key, elem unsafe.Pointer) {
		i := t.find(key, mayHaveMoved)
		if i == t.count && !t.add(key, status) {
			assume("It adds more than 3 entries to a map, or a NaN, while it ranges over that map. The range was taken to skip the rest.")
			return
		}
		t.stops[i].key, t.stops[i].elem, present[i] = key, elem, true
	})
	for i := range t.count {
		if !present[i] {
			t.stops[i] = tourStop{status: stopDeleted}
		}
	}
}

// find returns the index of an entry's stop, or else count. An entry that is in another
// place for no reason has been deleted and added again, and so is a new one.
func (t *tour) find(key unsafe.Pointer, mayHaveMoved bool) int {
	for i := range t.count {
		if s := &t.stops[i]; s.status != stopDeleted && (mayHaveMoved || s.key == key) && t.typ.Key.Equal(t.key(i), key) {
			return i
		}
	}
	return t.count
}

func (t *tour) add(key unsafe.Pointer, status stopStatus) (added bool) {
	if t.count == t.room || !t.typ.Key.Equal(key, key) {
		return false
	}
	typedmemmove(t.typ.Key, t.key(t.count), key)
	t.stops[t.count].status = status
	t.count++
	return true
}

// tellOf names a stop in a schedule's table, by its key if that is simple.
func (t *tour) tellOf(i int) {
	switch t.typ.Key.Kind() {
	case abi.String:
		tell("the range comes to key $text", 0, *(*string)(t.key(i)))
	case abi.Int, abi.Int64:
		tell("the range comes to key $signed", *(*uint64)(t.key(i)), "")
	default:
		tell("the range comes to entry $signed of the map", uint64(i+1), "")
	}
}
