package e2e

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"interlock/tools/launch"
)

func TestUsageErrors(t *testing.T) {
	for line, phrase := range map[string]string{
		"run":                              "TARGET is missing",
		"run counter --cpus 0":             "--cpus must be from 1 to 32",
		"run counter --cpus 33":            "--cpus must be from 1 to 32",
		"run counter --cpus two":           `"two" for "--cpus"`,
		"run counter --preempt often":      "none, voluntary or full",
		"run counter --timeout soon":       "a time such as",
		"run counter --ram lots":           "a size such as",
		"run counter --ram 1M":             "--ram must be from",
		"run counter --colour":             "unknown flag: --colour",
		"run counter --qemu-args=-no-such": "-no-such",
		"run countre":                      "countre",
		"run counter lokc=spin":            "lokc",
		"run counter lock=glue":            "glue",
		"run missing.go":                   "there is no file or folder",
		"run .":                            "holds no Go files",
		"walk":                             `unknown command "walk"`,
	} {
		t.Run(line, func(t *testing.T) {
			t.Parallel()
			Command{Args: strings.Fields(line)}.JSON(t).Expect(t, "error", phrase)
		})
	}
}

func TestErrorsGoToStandardError(t *testing.T) {
	r := Interlock(t, "show", "countre")
	assert.Equal(t, Result{Status: 2, Stderr: "error: there is no program \"countre\". Did you mean \"counter\"? `interlock list` shows them all\n"}, r)
}

func TestEveryListedProgramCanBeShown(t *testing.T) {
	var list struct{ Programs launch.Catalogue }
	require.NoError(t, json.Unmarshal([]byte(Interlock(t, "list", "--json").Stdout), &list))
	text := Interlock(t, "list").Stdout
	for _, p := range list.Programs {
		assert.Contains(t, text, "  "+p.Name+" ")
		assert.FileExists(t, p.File)
	}
	assert.Contains(t, Interlock(t, "show", "counter").Stdout, "lock=none|")
	assert.Contains(t, Interlock(t, "show", "counter", "--source").Stdout, "\nfunc ")
}

func TestVersionAndHelp(t *testing.T) {
	assert.Regexp(t, `^interlock version \S+\n$`, Interlock(t, "--version").Stdout)
	assert.Contains(t, Interlock(t, "run", "--help").Stdout, "Examples:")
}

func TestTour(t *testing.T) {
	t.Parallel()
	r := Interlock(t, "tour")
	assert.Zero(t, r.Status, "a bug shown on purpose is no failure: %v", r)
	for _, phrase := range []string{"$ interlock run counter", "$ interlock run philosophers", "deadlock:", "That was the tour."} {
		assert.Contains(t, r.Stdout, phrase)
	}
}
