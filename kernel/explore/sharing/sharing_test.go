package sharing

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"interlock/kernel/explore/pool"
)

func TestAWordBecomesVisibleOnlyByAConflict(t *testing.T) {
	p, table := pool.New(make([]byte, 4<<20)), new(Table)
	table.Init(&p, false)
	table.Touch(64, 8, 0, Plain|Write)
	table.Touch(72, 8, 0, Plain)
	table.Touch(72, 8, 1, Plain)
	assert.False(t, table.Stale(), "one word is private, and the other is only read")

	classes, _ := table.Touch(68, 1, 1, Plain)
	assert.Zero(t, classes, "nothing takes effect before Settle")
	assert.True(t, table.Stale())
	table.Settle()

	classes, visible := table.Touch(64, 8, 1, Plain)
	assert.NotZero(t, classes)
	assert.False(t, visible)
	table.Compare(classes, false, Footprint{Reads: classes})
	assert.False(t, table.Stale(), "two reads do not conflict")

	table.Compare(classes, true, Footprint{Reads: classes})
	table.Settle()
	_, visible = table.Touch(64, 8, 0, Plain)
	assert.True(t, visible)
}
