package e2e

import (
	"encoding/json"
	"maps"
	"os/exec"
	"path/filepath"
	"testing"
)

// Each test in testdata/likego passes here just if it passes under go test.
func TestPackageTestsEndAsInGo(t *testing.T) {
	want := map[string]string{
		"TestTesting":              "ok",
		"TestNamesake":             "ok",
		"likego_test.TestNamesake": "assertion",
		"TestSkipInBubble":         "assertion",
		"TestDeadlineInBubble":     "panic",
		"TestBubbleInCleanup":      "panic",
		"TestNames":                "ok",
		"Example_earlyOnly":        "assertion",
		"Example_earlyToo":         "ok",
	}
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	for _, command := range []string{"run", "explore"} {
		cmd := exec.Command("go", "run", "../interlock", command, "./testdata/likego", "--json", "--timeout", "10s")
		cmd.Env = append(cmd.Environ(), "INTERLOCK_ROOT="+root)
		out, status := cmd.Output()
		var result struct {
			Tests []struct{ Name, Verdict string }
		}
		if err := json.Unmarshal(out, &result); err != nil {
			t.Fatalf("%s: %v (%v)", command, err, status)
		}
		got := map[string]string{}
		for _, test := range result.Tests {
			got[test.Name] = test.Verdict
		}
		if !maps.Equal(got, want) {
			t.Errorf("%s gives %v, want %v", command, got, want)
		}
	}
}
