package program

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/agnivade/levenshtein"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var sample = &Program{
	Name:   "counter",
	Params: []Param{Choice("lock", "none|spin", ""), Number("rounds", 3, 1, 9, ""), Text("ops", "r1", "")},
	Main:   func(Args) {},
}

func TestDefaultsAndGivenValues(t *testing.T) {
	args, err := sample.Parse([]string{"rounds=9", "ops=a=b c"})
	require.NoError(t, err)
	assert.Equal(t, "none", args.String("lock"))
	assert.Equal(t, 9, args.Int("rounds"))
	assert.Equal(t, "a=b c", args.String("ops"))
	assert.True(t, args.Given("rounds"))
	assert.False(t, args.Given("lock"))
	assert.Panics(t, func() { args.Int("slots") })
	assert.Panics(t, func() { args.Int("lock") })
}

func TestBadWordsNameTheCauseAndTheFix(t *testing.T) {
	for words, want := range map[string]string{
		"spin":                        `"spin" is not of the form key=value. counter takes lock=none|spin rounds=1..9 ops=…`,
		"lokc=spin":                   `counter has no parameter "lokc". Did you mean "lock"?`,
		"=spin":                       `counter has no parameter "". It takes`,
		"lock=glue":                   `lock cannot be "glue". Write lock=none|spin`,
		"lock=SPIN":                   `Did you mean "spin"?`,
		"lock=":                       `lock cannot be ""`,
		"lock=spin lock=none":         "lock is given twice",
		"rounds=0":                    `rounds must be a whole number from 1 to 9, not "0"`,
		"rounds=10":                   `not "10"`,
		"rounds=1.5":                  `not "1.5"`,
		"rounds=99999999999999999999": "from 1 to 9",
	} {
		_, err := sample.Parse(strings.Fields(words))
		assert.ErrorContains(t, err, want)
	}
	_, err := (&Program{Name: "ordering"}).Parse([]string{"n=1"})
	assert.ErrorContains(t, err, "ordering takes no parameters")
}

func TestFind(t *testing.T) {
	groups := []Group{{Programs: []*Program{{Name: "ordering"}}}, {Programs: []*Program{sample}}}
	p, err := Find(groups, "counter")
	require.NoError(t, err)
	assert.Equal(t, "program_test.go", p.File()[strings.LastIndexByte(p.File(), '/')+1:])
	_, err = Find(groups, "countre")
	assert.ErrorContains(t, err, `Did you mean "counter"?`)
	_, err = Find(groups, "zebra")
	assert.EqualError(t, err, "there is no program \"zebra\". `list` shows them all")
}

func TestDistanceAgreesWithALibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	word := func() (w string) {
		for range random.IntN(7) {
			w += string(rune('a' + random.IntN(3)))
		}
		return w
	}
	for range 2000 {
		a, b := word(), word()
		require.Equal(t, levenshtein.ComputeDistance(a, b), distance(a, b), "%q, %q", a, b)
	}
}
