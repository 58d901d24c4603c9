package e2e

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestABugIsPlantedByNameAndSyntax(t *testing.T) {
	root := Folder(t, map[string]string{
		"p/a.go": "package p\nfunc Give() { wake() }",
		"p/b.go": "package p\nfunc (it *S) Give() { it.n++; it.q.wake( /* all */ ); it.owner = it.heir }",
	})
	require.NoError(t, plantUnder(root, []Bug{
		{"p", "S.Give", "wake()", "if !BUG { … }"},
		{"p", "S.Give", "wake()", "SELF.q.wake(); …; after()"},
		{"p", "S.Give", "n++", "…; twice()"},
		{"p", "S.Give", "owner =", "first(); …"},
		{"p", "S.Give", ".heir", "other(…)"},
	}))
	assert.Equal(t, "package p\nfunc Give() { wake() }", readText(t, filepath.Join(root, "p/a.go")))
	assert.Equal(t, "package p; import \"interlock/arch\"\nfunc (it *S) Give() { it.n++; twice(); "+
		"if !arch.BugIsOn(1) { it.q.wake(); it.q.wake( /* all */ ); after() }; first(); it.owner = other(it.heir) }",
		readText(t, filepath.Join(root, "p/b.go")))
}

func TestABugThatHasLostItsPlaceSaysSo(t *testing.T) {
	root := Folder(t, map[string]string{"p/a.go": "package p\nfunc Give() { wake(); wake() }"})
	for says, bug := range map[string]Bug{
		"package p has no function S.Give":                 {"p", "S.Give", "wake()", "…"},
		`Give in package p has "n++" 0 times, not once`:    {"p", "Give", "n++", "…"},
		`Give in package p has "wake()" 2 times, not once`: {"p", "Give", "wake()", "…"},
	} {
		assert.ErrorContains(t, plantUnder(root, []Bug{bug}), says)
	}
}
