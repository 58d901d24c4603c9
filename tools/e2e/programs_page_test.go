package e2e

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mitchellh/go-wordwrap"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"interlock/tools/launch"
)

var updatePrograms = flag.Bool("update-programs", false, "write docs/programs.md from the programs' descriptions")

const updateProgramsCommand = "go test ./tools/e2e -run ProgramsPage -update-programs"

const programsPreface = "<!-- Made from the programs' own descriptions by: " + updateProgramsCommand + ` -->

# The programs

` + "`interlock run NAME key=value…` runs one, `interlock explore NAME` tries every schedule, and\n" +
	"`interlock show NAME --source` prints it. `interlock tour` runs those marked ★." + `

Wrong algorithms are included on purpose. Each program checks its own invariant, and in a run a wrong one
forces the schedule on which it fails; [check.md](check.md) says how. Starvation needs an endless run, so only the
explorer reports it.
`

func programsPage(t *testing.T, catalogue launch.Catalogue) string {
	var index, body strings.Builder
	group := ""
	for _, p := range catalogue {
		if p.Group != group {
			group = p.Group
			fmt.Fprintf(&index, "| **%s** | |\n", group)
			fmt.Fprintf(&body, "\n## %s\n", group)
		}
		star := map[bool]string{true: " ★"}[p.Star]
		file, err := filepath.Rel(Root(t), p.File)
		require.NoError(t, err)
		fmt.Fprintf(&index, "| [%s](#%[1]s)%s | %s |\n", p.Name, star, p.Summary)
		fmt.Fprintf(&body, "\n### %s\n\n%s\n\nSource: [%s](../%[3]s)\n", p.Name, wordwrap.WrapString(p.About, 110), file)
		if len(p.Params) > 0 {
			body.WriteString("\n| parameter | values | default | meaning |\n|---|---|---|---|\n")
		}
		for _, param := range p.Params {
			values := "text"
			if len(param.Choices) > 0 {
				values = "`" + strings.Join(param.Choices, "`, `") + "`"
			} else if param.Max > 0 {
				values = fmt.Sprintf("%d to %d", param.Min, param.Max)
			}
			fmt.Fprintf(&body, "| `%s` | %s | `%s` | %s |\n", param.Name, values, param.Default, strings.ReplaceAll(param.About, "|", `\|`))
		}
	}
	return programsPreface + "\n| program | what it shows |\n|---|---|\n" + index.String() + body.String()
}

func TestProgramsPageIsUpToDate(t *testing.T) {
	path, want := filepath.Join(Root(t), "docs", "programs.md"), programsPage(t, listPrograms(t))
	if *updatePrograms {
		require.NoError(t, os.WriteFile(path, []byte(want), 0o666))
	}
	got, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, want, string(got), "make the page again with: "+updateProgramsCommand)
}
