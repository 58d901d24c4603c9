package explore

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"interlock/arch/protocol"
	"interlock/tools/report"
)

func TestHuntersNeverChangeARepeatableSearch(t *testing.T) {
	assert.True(t, Options{Hunters: 1}.usesHunters())
	assert.False(t, Defaults().usesHunters(), "a caller may be running machines of its own")
	assert.False(t, Options{Hunters: 1, MaxStates: 100}.usesHunters())
	assert.False(t, Options{Hunters: 1, All: true}.usesHunters())
}

func TestACatchAnswersASearchThatWasStopped(t *testing.T) {
	heard := func(limit protocol.Limit, kinds ...report.Verdict) *listener {
		l := &listener{summary: &summary{Limit: limit}}
		for _, kind := range kinds {
			l.found = append(l.found, Counterexample{Finding: report.NewFinding(kind, "")})
		}
		return l
	}
	kindsAfterCatch := func(search *listener) (kinds []report.Verdict) {
		search.addCatch(heard("", protocol.Deadlock, protocol.DataRace))
		for _, f := range search.conclude().Findings {
			kinds = append(kinds, f.Kind)
		}
		return kinds
	}
	assert.ElementsMatch(t, []report.Verdict{protocol.Deadlock, protocol.DataRace}, kindsAfterCatch(heard(protocol.TimeLimit, protocol.DataRace)))
	assert.Equal(t, []report.Verdict{protocol.Panic}, kindsAfterCatch(heard("", protocol.Panic)), "the search's own answer stands")
}
