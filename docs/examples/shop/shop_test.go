package shop

import (
	"testing"
	"time"
)

func sellLastOne(t *testing.T, take func(*Shelf) bool) {
	t.Helper()
	var shelf Shelf
	shelf.left.Store(1)
	other := make(chan bool)
	go func() { other <- take(&shelf) }()
	if take(&shelf) == <-other {
		t.Fatal("not just one buyer got it")
	}
}

func TestTake(t *testing.T) {
	sellLastOne(t, (*Shelf).Take)
}

func TestTakeSafely(t *testing.T) {
	sellLastOne(t, (*Shelf).TakeSafely)
}

func TestDelivery(t *testing.T) {
	arrived := make(chan bool, 1)
	time.AfterFunc(time.Millisecond, func() { arrived <- true })
	select {
	case <-arrived:
	case <-time.After(time.Second):
		t.Fatal("it came too late")
	}
}
