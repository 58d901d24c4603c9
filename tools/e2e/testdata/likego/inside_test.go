// Package likego has tests whose verdicts depend on the corners of package testing.
package likego

import (
	"flag"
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

func FuzzNothing(f *testing.F) { f.Fuzz(func(*testing.T, int) {}) }

func TestTesting(t *testing.T) {
	t.Parallel()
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

func TestFlags(t *testing.T) {
	t.Parallel()
	if flag.Lookup("test.run") == nil || flag.Lookup("test.timeout") == nil {
		t.Error("go test declares these")
	}
}

func TestBadAttr(t *testing.T) { t.Attr("a b", "c") }

func TestRunAfterEnd(t *testing.T) {
	var ended *testing.T
	t.Run("a", func(t *testing.T) { ended = t })
	ended.Run("b", func(*testing.T) {})
}

func TestChannelLeavesBubble(t *testing.T) {
	var c chan int
	synctest.Test(t, func(*testing.T) { c = make(chan int, 1) })
	c <- 1
}

func TestAllocsMidway(t *testing.T) {
	finished, stop := false, make(chan int)
	check := func() {
		if !finished {
			t.Error("the test was cut short")
		}
	}
	defer check()
	t.Cleanup(check)
	go func() { <-stop }()
	t.Run("counts", func(*testing.T) { testing.AllocsPerRun(1, func() {}) })
	close(stop)
	finished = true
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
