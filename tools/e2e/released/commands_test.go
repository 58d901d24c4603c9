package released

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"interlock/tools/e2e"
	"interlock/tools/launch"
)

func TestReleasedCommandsRemain(t *testing.T) {
	t.Parallel()
	check(t, "testdata/commands.txt", func(t *testing.T, root string) []string {
		c := command{t, root}
		return slices.Concat(c.flags(), c.catalogue(),
			c.keys("list"), c.keys("lab list"), c.keys("run missing.go"),
			c.keys("run counter lock=spin --cpus=1 --lockstat"), c.keys("run two-semaphores order=opposite --cpus=1"),
			c.keys("explore peterson"), c.keys("explore check-then-set"))
	})
}

// A command is the interlock of some checkout.
type command struct {
	t    *testing.T
	root string
}

func (c command) run(args ...string) e2e.Result {
	return e2e.Command{Program: filepath.Join(c.root, "bin/interlock"), Args: args}.Run(c.t)
}

var flagInHelp = regexp.MustCompile(`(?m)^  (?:(-\w),|   ) (--[\w-]+)`)

// flags lists a command, its flags, and those of the commands beneath it.
func (c command) flags(words ...string) []string {
	name := strings.Join(append([]string{"interlock"}, words...), " ")
	facts, help := []string{name}, c.run(append(words, "--help")...).Stdout
	for _, match := range flagInHelp.FindAllStringSubmatch(help, -1) {
		facts = append(facts, name+" "+match[2])
		if match[1] != "" {
			facts = append(facts, name+" "+match[1])
		}
	}
	for _, sub := range commandsIn(help) {
		facts = append(facts, c.flags(append(slices.Clone(words), sub)...)...)
	}
	return facts
}

func commandsIn(help string) (commands []string) {
	for section := range strings.SplitSeq(help, "\n\n") {
		heading, lines, _ := strings.Cut(section, ":\n  ")
		if lines != "" && !strings.Contains(heading, "\n") && !slices.Contains([]string{"Usage", "Examples", "Aliases", "Flags", "Global Flags"}, heading) {
			for line := range strings.Lines(lines) {
				commands = append(commands, strings.Fields(line)[0])
			}
		}
	}
	return commands
}

// catalogue lists the programs, with their parameters and the choices for those.
func (c command) catalogue() (facts []string) {
	var list struct{ Programs launch.Catalogue }
	require.NoError(c.t, json.Unmarshal([]byte(c.run("list", "--json").Stdout), &list))
	for _, p := range list.Programs {
		facts = append(facts, "program "+p.Name)
		for _, param := range p.Params {
			for _, choice := range append(param.Choices, "") {
				facts = append(facts, fmt.Sprintf("program %s %s=%s", p.Name, param.Name, choice))
			}
		}
	}
	return facts
}

// keys lists the exit status of a command line, and the place and type of each value in its JSON.
func (c command) keys(line string) []string {
	r := c.run(append(strings.Fields(line), "--json")...)
	var result any
	require.NoError(c.t, json.Unmarshal([]byte(r.Stdout), &result), "%v", r)
	return append(places("json of "+line+": ", result), fmt.Sprintf("status of %s: %d", line, r.Status))
}

func places(path string, value any) (facts []string) {
	switch value := value.(type) {
	case map[string]any:
		for key, inner := range value {
			facts = append(facts, places(path+"."+key, inner)...)
		}
	case []any:
		facts = append(facts, path+"[]")
		for _, inner := range value {
			facts = append(facts, places(path+"[]", inner)...)
		}
	default:
		facts = append(facts, fmt.Sprintf("%s %T", path, value))
	}
	return facts
}
