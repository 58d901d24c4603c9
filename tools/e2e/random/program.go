// Package random makes small concurrent programs in plain Go. Its tests hold what the
// explorer says of them against real runs, and the reduced search against the whole one.
//
// To cover more of Go, add a pattern or a topic to patterns.go.
package random

import (
	"fmt"
	"go/format"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A program is a function that starts some threads, waits for them, and prints what they saw.
type program struct {
	seed   int
	topics []string
	text   string
}

// A writer makes up the statements of one program.
type writer struct {
	random   *rand.Rand
	patterns []pattern
	seen     int // How many variables SEEN has stood for.
	room     int // For so many more costly patterns.
}

// generate returns so many programs. The same seed always gives the same one.
func generate(firstSeed, count int) (programs []program) {
	for seed := firstSeed; seed < firstSeed+count; seed++ {
		w := writer{random: rand.New(rand.NewPCG(uint64(seed), 0)), room: 1}
		if w.random.IntN(4) == 0 {
			w.room++
		}
		chosen := []topic{topics[seed%len(topics)]} // In turn, so that a few seeds cover them all.
		if second := topics[w.random.IntN(len(topics))]; w.random.IntN(2) == 0 && second.name != chosen[0].name {
			chosen = append(chosen, second)
		}
		programs = append(programs, w.write(seed, chosen, shapes[w.random.IntN(len(shapes))]))
	}
	return programs
}

// write makes a program of some shape from the patterns of some topics.
func (w *writer) write(seed int, chosen []topic, shape pattern) program {
	p := program{seed: seed}
	for _, t := range chosen {
		p.topics, w.patterns = append(p.topics, t.name), append(w.patterns, t.patterns...)
	}
	body := w.fill(shape)

	declarations, results := []string{"var all sync.WaitGroup"}, []string{`"end"`}
	for _, t := range chosen {
		for _, v := range t.variables {
			if slices.Contains(word.FindAllString(body, -1), v.name) {
				declarations, results = append(declarations, v.declaration), append(results, v.result)
			}
		}
	}
	for i := range w.seen {
		declarations, results = append(declarations, fmt.Sprintf("seen%d := 0", i)), append(results, fmt.Sprint("seen", i))
	}
	results = slices.DeleteFunc(results, func(result string) bool { return result == "" })
	text, err := format.Source(fmt.Appendf(nil, "func program%d() {\n%s\n%s\nall.Wait()\nprintln(%s)\n}\n",
		seed, strings.Join(declarations, "\n"), strings.ReplaceAll(body, "; ", ";\n"), strings.Join(results, ", ")))
	if err != nil {
		panic(fmt.Sprintf("a pattern is not Go: %v\n%s", err, body))
	}
	p.text = string(text)
	return p
}

var word = regexp.MustCompile(`\w+`)

// fill replaces the words of a pattern that stand for something.
func (w *writer) fill(p pattern) string {
	return word.ReplaceAllStringFunc(p, func(name string) string {
		switch name {
		case "STMT":
			return "{ " + w.fill(w.pick()) + " }"
		case "SEEN":
			w.seen++
			return fmt.Sprint("seen", w.seen-1)
		case "N":
			return strconv.Itoa(1 + w.random.IntN(2))
		case "TIME":
			return fmt.Sprintf("%d*tick", 1+w.random.IntN(3))
		case "GO":
			return "all.Add(1); go func() {"
		case "END":
			return "; all.Done() }()"
		}
		return name
	})
}

// costly matches the patterns that multiply a program's states, with more statements or threads.
var costly = regexp.MustCompile(`\b(STMT|GO|go|Go|AfterFunc|WithTimeout)\b`)

func (w *writer) pick() pattern {
	for {
		from := w.patterns
		if w.random.IntN(8) == 0 {
			from = anywhere
		}
		p := from[w.random.IntN(len(from))]
		if !costly.MatchString(p) {
			return p
		}
		if w.room > 0 {
			w.room--
			return p
		}
	}
}

func (p program) String() string {
	return fmt.Sprintf("seed %d (%s):\n%s", p.seed, strings.Join(p.topics, ", "), p.text)
}
