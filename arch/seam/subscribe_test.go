//go:build !interlock && !fast

package seam

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// A room subscribes listeners that each note a letter, and cancels them when the test ends.
type room struct {
	t     *testing.T
	heard string
}

func (r *room) subscribe(letter string, wants func(Op, Kind) bool) Subscription {
	s := Subscribe(func(Event) { r.heard += letter }, wants)
	r.t.Cleanup(s.Cancel)
	return s
}

// tell reports an event, and returns who heard it, in order.
func (r *room) tell(op Op, kind Kind) string {
	r.heard = ""
	Note(op, kind, nil)
	return r.heard
}

func TestAListenerHearsOnlyWhatItWants(t *testing.T) {
	r := &room{t: t}
	r.subscribe("a", func(op Op, _ Kind) bool { return op == Attempt })
	r.subscribe("m", func(_ Op, kind Kind) bool { return kind == Mutex })
	assert.Equal(t, "ma", r.tell(Attempt, Mutex))
	assert.Equal(t, "a", r.tell(Attempt, Semaphore))
	assert.Equal(t, "m", r.tell(Release, Mutex))
	assert.Empty(t, r.tell(Release, Semaphore))
}

func TestEveryListenerGetsTheWholeEvent(t *testing.T) {
	var got []Event
	for range 2 {
		t.Cleanup(Subscribe(func(e Event) { got = append(got, e) }, Everything).Cancel)
	}
	e := Event{Op: EndAtomic, Kind: Kinds - 1, Mode: Try, Tag: new(Tag), Value: 3}
	Emit(e)
	assert.Equal(t, []Event{e, e}, got)
}

func TestLaterListenersAreToldFirstUnlessTheyFillAGap(t *testing.T) {
	r := &room{t: t}
	a, b, c := r.subscribe("a", Everything), r.subscribe("b", Everything), r.subscribe("c", Everything)
	assert.Equal(t, "cba", r.tell(Wake, Thread))
	b.Cancel()
	assert.Equal(t, "ca", r.tell(Wake, Thread))
	d := r.subscribe("d", Everything)
	assert.Equal(t, "cda", r.tell(Wake, Thread))
	a.Cancel()
	c.Cancel()
	assert.Equal(t, "d", r.tell(Wake, Thread))
	d.Cancel()
	assert.Nil(t, routes[Wake][Thread], "a hook that nobody hears must call nothing")
}

func TestCancellingAgainSparesTheNextListener(t *testing.T) {
	r := &room{t: t}
	a := r.subscribe("a", Everything)
	a.Cancel()
	r.subscribe("b", Everything)
	a.Cancel()
	Subscription{}.Cancel()
	assert.Equal(t, "b", r.tell(Wake, Thread))
}

func TestAListenerMayCancelItself(t *testing.T) {
	r := &room{t: t}
	r.subscribe("a", Everything)
	var once Subscription
	once = Subscribe(func(Event) { r.heard += "b"; once.Cancel() }, Everything)
	assert.Equal(t, "ba", r.tell(Wake, Thread))
	assert.Equal(t, "a", r.tell(Wake, Thread))
}

func TestOneListenerTooManyIsMisuse(t *testing.T) {
	OnMisuse = func(_ Kind, _ *Tag, did, _ string) { panic(did) }
	t.Cleanup(func() { OnMisuse = nil })
	r := &room{t: t}
	first := r.subscribe("a", Everything)
	for range maxListeners - 1 {
		r.subscribe("a", Everything)
	}
	assert.Len(t, r.tell(Wake, Thread), maxListeners)
	assert.PanicsWithValue(t, "subscribed one listener too many", func() { r.subscribe("b", Everything) })
	first.Cancel()
	r.subscribe("b", Everything)
	assert.Contains(t, r.tell(Wake, Thread), "b")
}
