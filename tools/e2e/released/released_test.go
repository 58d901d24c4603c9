// Package released holds Interlock to what it has released. The files in testdata list
// that, a fact to a line. More may be added to Interlock, but every line must stay true.
package released

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"interlock/tools/e2e"
)

var release = flag.String("record", "", "write the lists anew, from the built checkout of a release in this `folder`")

// check compares a list with the facts that describe finds in a checkout.
func check(t *testing.T, list string, describe func(t *testing.T, root string) []string) {
	if *release != "" {
		facts := slices.Compact(slices.Sorted(slices.Values(describe(t, *release))))
		require.NoError(t, os.WriteFile(list, []byte(strings.Join(facts, "\n")+"\n"), 0o666))
	}
	text, err := os.ReadFile(list)
	require.NoError(t, err)
	for _, fact := range lost(strings.Split(strings.TrimSpace(string(text)), "\n"), describe(t, e2e.Root(t))) {
		t.Errorf("this was released, and is now gone or different: %s", fact)
	}
}

func lost(released, today []string) []string {
	return slices.DeleteFunc(slices.Clone(released), func(fact string) bool { return slices.Contains(today, fact) })
}
