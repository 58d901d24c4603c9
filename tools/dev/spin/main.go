// Spin times the SPIN model checker and `interlock explore` on the same four tables of five
// philosophers, and fails if their verdicts differ. It needs spin and gcc. `make bench-spin` runs it.
package main

import (
	"embed"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

//go:embed models
var models embed.FS

// A table is one solution, as the catalogue calls it, with the definitions that select it in the model.
type table struct{ strategy, definitions string }

var tables = []table{
	{"asymmetric", "-DC_phil_asymmetric -DSEM_fifo"},
	{"seats", "-DC_phil_seats -DSEM_fifo"},
	{"and", "-DC_phil_and -DSEM_fifo"},
	{"monitor", "-DC_phil_monitor -DMON_hoare -DENTRY_fifo"},
}

// A property takes SPIN one verifier, which has flags for gcc and flags of its own.
type property struct{ name, compile, search string }

var properties = []property{
	{"neighbours_exclude", "-DSAFETY", "-E"},
	{"deadlock_free", "-DSAFETY", "-A"},
	{"starvation_free", "-DNFAIR=4", "-a -f -A"},
}

const rounds = 3

func main() {
	log.SetFlags(0)
	log.SetPrefix("error: ")
	if len(os.Args) != 2 {
		log.Fatal("give the path of the interlock command, and nothing else")
	}
	if err := compare(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func compare(interlock string) error {
	folder, err := os.MkdirTemp("", "spin")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	if err := os.CopyFS(folder, models); err != nil {
		return err
	}
	folder = filepath.Join(folder, "models")
	fmt.Println("| five philosophers | Interlock | SPIN, `-O0` | SPIN, `-O1` | share of SPIN's best |\n|---|--:|--:|--:|--:|")
	for _, t := range tables {
		ours, starves, err := fastest(func() (bool, error) { return explore(interlock, t) })
		if err != nil {
			return err
		}
		var theirs []float64
		for _, optimise := range []string{"-O0", "-O1"} {
			seconds, agrees, err := fastest(func() (bool, error) { return verify(folder, t, optimise) })
			if err != nil {
				return err
			}
			if agrees != starves {
				return fmt.Errorf("%s: starvation is %t for Interlock, and %t for SPIN", t.strategy, starves, agrees)
			}
			theirs = append(theirs, seconds)
		}
		fmt.Printf("| `strategy=%s` | %.2f s | %.1f s | %.1f s | %.2f |\n", t.strategy, ours, theirs[0], theirs[1], ours/slices.Min(theirs))
	}
	return nil
}

// fastest returns the least time that a check takes in a few rounds, and its answer.
func fastest(check func() (starves bool, err error)) (seconds float64, starves bool, err error) {
	var times []float64
	for range rounds {
		start := time.Now()
		starves, err = check()
		if err != nil {
			return 0, false, err
		}
		times = append(times, time.Since(start).Seconds())
	}
	return slices.Min(times), starves, nil
}

// explore reports whether a philosopher can starve. Anything else that is wrong is an error.
func explore(interlock string, t table) (starves bool, err error) {
	output, err := exec.Command(interlock, "explore", "philosophers", "n=5", "strategy="+t.strategy, "--json").Output()
	var result struct {
		Complete   bool
		Properties map[string]string
	}
	if json.Unmarshal(output, &result) != nil || !result.Complete || result.Properties["deadlock-freedom"] != "holds" {
		return false, fmt.Errorf("%s: interlock gave no proof (%v): %.300s", t.strategy, err, output)
	}
	return result.Properties["starvation-freedom"] != "holds", nil
}

// verify is explore for SPIN, with its own reduction on. It does all that a user would wait for.
func verify(folder string, t table, optimise string) (starves bool, err error) {
	for _, p := range properties {
		var output []byte
		for _, line := range []string{
			"spin -DN=5 -DMEM_SC -DP_" + p.name + " " + t.definitions + " -a philosophers.pml",
			"gcc -w -DMEMLIM=2048 " + optimise + " " + p.compile + " -o pan pan.c",
			"./pan -n -w21 -m2000000 " + p.search,
		} {
			words := strings.Fields(line)
			command := exec.Command(words[0], words[1:]...)
			command.Dir = folder
			output, err = command.CombinedOutput()
			if err != nil {
				return false, fmt.Errorf("%s: %w\n%s", line, err, output)
			}
		}
		text := string(output)
		starves = p.name == "starvation_free" && strings.Contains(text, "acceptance cycle (at depth")
		if !starves && (!strings.Contains(text, "errors: 0") || strings.Contains(text, "too small") || strings.Contains(text, "not completed")) {
			return false, fmt.Errorf("%s: SPIN did not prove %s:\n%s", t.strategy, p.name, text)
		}
	}
	return starves, nil
}
