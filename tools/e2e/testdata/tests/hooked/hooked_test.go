package hooked

import (
	"flag"
	"fmt"
	"os"
	"testing"
)

var want = flag.String("want", "ready", "what TestMain should have set")

var state string

func TestMain(m *testing.M) {
	state = "ready"
	code := m.Run()
	fmt.Println("torn down with", code)
	os.Exit(code)
}

func TestSetUp(t *testing.T) {
	if state != *want {
		t.Error("first")
		t.Fatal("second")
	}
}
