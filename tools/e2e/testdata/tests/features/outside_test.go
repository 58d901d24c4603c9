package features_test

import (
	"fmt"
	"net/http"
	"sync"
	"testing"

	"example.com/fixtures/features"
)

func TestFromOutside(t *testing.T) {
	var c features.Counter
	c.Inc()
	c.Reset()
	if c.Get() != 0 || http.StatusOK != 200 {
		t.Fail()
	}
}

func TestNeedsANetwork(t *testing.T) {
	http.Get("http://example.com") // lacking
}

func printBoth() {
	var all sync.WaitGroup
	all.Go(func() { fmt.Println("a") })
	fmt.Println("b")
	all.Wait()
}

func Example_unordered() {
	printBoth()
	// Unordered output:
	// a
	// b
}

func Example_ordered() {
	printBoth()
	// Output:
	// b
	// a
}

func Example_notRun() { panic("run") }
