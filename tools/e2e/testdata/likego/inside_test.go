// Package likego has tests whose verdicts depend on the corners of package testing.
package likego

import (
	"fmt"
	"log"
	"os"
	"slices"
	"testing"
	"testing/synctest"
)

func TestMain(m *testing.M) {
	os.Args = os.Args[:1]
	m.Run()
}

func TestTesting(t *testing.T) {
	if !testing.Testing() {
		t.Error("this is a test")
	}
}

func TestNamesake(t *testing.T) {}

func TestSkipInBubble(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { t.Skip() })
	t.Error("the test goes on")
}

func TestDeadlineInBubble(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { t.Deadline() })
}

func TestBubbleInCleanup(t *testing.T) {
	t.Cleanup(func() { synctest.Test(t, func(*testing.T) {}) })
}

func TestNames(t *testing.T) {
	var got []string
	for _, name := range []string{"a", "a", "a#01", "a#02", "a", "", ""} {
		t.Run(name, func(t *testing.T) { got = append(got, t.Name()[len("TestNames/"):]) })
	}
	if !slices.Equal(got, []string{"a", "a#01", "a#01#01", "a#02", "a#03", "#00", "#01"}) {
		t.Error(got)
	}
}

var early = log.New(os.Stdout, "", 0)

func Example_earlyOnly() {
	early.Print("lost")
	// Output: lost
}

func Example_earlyToo() {
	early.Print("lost")
	fmt.Println("kept")
	// Output: kept
}
