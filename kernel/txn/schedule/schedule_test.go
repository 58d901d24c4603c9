package schedule

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSchedulesAsStudentsTypeThem(t *testing.T) {
	for _, text := range []string{
		"r0(A) w1(A) r10(B2)",
		"R0(a),W1(A),r10(b2)",
		"  r0(A); w1(a) ;\r\n\tr10(B2);",
		"r0(A)w1(A)r10(B2)",
		"r0 ( A ), w 1(A), r10(B2).",
		"S1: r_0[a] -> w_1[a] → r_10[b2]",
		"H = {read0(A), Write1(A), READ10(B2)}",
		"\uFEFF“r₀(A)\u00a0w₁（A），r₁₀(B2)”",
		"r0(A) c0 w2(A) w1(A) a2 r10(B2) Commit1",
		"T0:R(A), T2: w(A), T1:Write(A), T2:Abort, t10 : r(B2), T0:Commit",
		"S = <r_{0}(A) – w_{1}(A) | r_{10}(B2)>",
		"[b0; r0(A); e0、w1[A], r10[B2]]",
	} {
		s, err := Parse(text)
		if assert.NoError(t, err, text) {
			assert.Equal(t, "r0(A) w1(A) r10(B2)", s.String(), text)
		}
	}
}

func TestBadSchedulesAreExplained(t *testing.T) {
	for text, want := range map[string]string{
		"":                         "no reads or writes",
		" ;, ":                     "no reads or writes",
		"r0(A) x1(A)":              `at "x1(A)"`,
		"r(A)":                     `at "r(A)"`,
		"r0(A":                     `at "r0(A"`,
		"r0(A] w1(A)":              `at "r0(A] w1(A)"`,
		"r0()":                     `at "r0()"`,
		"w1(A,B)":                  `at "w1(A,B)"`,
		"r-1(A)":                   `at "r-1(A)"`,
		"T1: r1(A)":                `at "T1: r1(A)"`,
		"r99999999999999999999(A)": `at "r9999999999999999999…"`,
		"r1(A) c1 w1(A)":           `at "w1(A)", T1 has already committed`,
		"T1:R(A), W(A)":            `at "W(A)"`,
		"r_{1(A)":                  `at "r_{1(A)"`,
		"r1(A) a1 r1(A)":           "T1 has already aborted",
	} {
		_, err := Parse(text)
		assert.ErrorContains(t, err, want, text)
	}
}

func TestKnownSchedules(t *testing.T) {
	for text, want := range map[string]string{
		"r0(A) w0(A) r1(A) w1(A) r0(B) w0(B) r1(B) w1(B)": "[0 1] []",
		"r1(A) r0(A) r1(A)":                   "[0 1] []",
		"w3(A) r2(A) w2(B) r1(B) r0(C)":       "[0 3 2 1] []",
		"r1(A) w2(A) w1(A) a2":                "[1] []",
		"r0(A) r1(A) w0(A) w1(A)":             "[] [T0 -> T1, because w0(A) comes before w1(A) T1 -> T0, because r1(A) comes before w0(A)]",
		"r9(A) w2(A) w1(A) w1(B) r2(B) w0(B)": "[] [T1 -> T2, because w1(B) comes before r2(B) T2 -> T1, because w2(A) comes before w1(A)]",
	} {
		s, err := Parse(text)
		require.NoError(t, err)
		assert.Equal(t, want, fmt.Sprint(s.Check()), text)
	}
}

// keeps tells, from the definition, whether a serial order keeps every conflicting pair as it is.
func keeps(s Schedule, order []int) bool {
	for i, a := range s {
		for _, b := range s[i:] {
			if a.Item == b.Item && (a.Write || b.Write) && slices.Index(order, a.Tx) > slices.Index(order, b.Tx) {
				return false
			}
		}
	}
	return true
}

// firstOrder tries every permutation, lowest first.
func firstOrder(s Schedule, order, left []int) []int {
	if len(left) == 0 && keeps(s, order) {
		return order
	}
	for i, tx := range left {
		if found := firstOrder(s, append(slices.Clip(order), tx), slices.Concat(left[:i], left[i+1:])); found != nil {
			return found
		}
	}
	return nil
}

func TestCheckAgreesWithTheDefinition(t *testing.T) {
	random, cycles := rand.New(rand.NewPCG(1, 1)), 0
	const trials = 3000
	for range trials {
		var s Schedule
		var all []int
		for range 1 + random.IntN(12) {
			s = append(s, Op{random.IntN(5), random.IntN(2) == 0, string(rune('A' + random.IntN(3)))})
			all = append(all, s[len(s)-1].Tx)
		}
		slices.Sort(all)
		order, cycle := s.Check()
		require.Equal(t, firstOrder(s, nil, slices.Compact(all)), order, "%v", s)
		require.Equal(t, order == nil, cycle != nil, "%v", s)
		for i, c := range cycle {
			require.Equal(t, c.Then.Tx, cycle[(i+1)%len(cycle)].First.Tx, "%v", s)
			require.Contains(t, s[slices.Index(s, c.First):], c.Then, "%v", s)
			require.True(t, slices.ContainsFunc(s.Edges(), func(e Conflict) bool { return e.First.Tx == c.First.Tx && e.Then.Tx == c.Then.Tx }), "%v", s)
		}
		if cycle != nil {
			cycles++
			continue
		}
		for _, e := range s.Edges() {
			require.Less(t, slices.Index(order, e.First.Tx), slices.Index(order, e.Then.Tx), "%v", s)
		}
	}
	assert.InDelta(t, trials/2, cycles, trials/3, "both answers must be common")
}

func FuzzParse(f *testing.F) {
	f.Add("S: r0(A), w1[b]; c0 a1")
	f.Fuzz(func(t *testing.T, text string) {
		if s, err := Parse(text); err == nil && len(s) > 0 {
			again, err := Parse(s.String())
			require.NoError(t, err)
			require.Equal(t, s, again)
			order, cycle := s.Check()
			require.NotEqual(t, order == nil, cycle == nil)
		}
	})
}
