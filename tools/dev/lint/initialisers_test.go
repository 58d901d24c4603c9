package main

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestInitialisersThatActAreFound(t *testing.T) {
	file := &fstest.MapFile{Data: []byte(`package p
func f() {
	if n := g(); n > 0 {}
	if g(); done {}
	if done {} else if n++; n > 0 {}
	switch n = g(); n {}
	switch c <- 1; v := v.(type) {}
	switch n := g(); v := v.(type) {}
	for n = 0; n < 2; n++ {}
}`)}
	found, err := actingInitialisers(fstest.MapFS{"p/p_test.go": file, "p/p.txt": file, "bin/p.go": file, "p/empty.go": {}})
	require.NoError(t, err)
	var places []string
	for _, line := range found {
		place, _, _ := strings.Cut(line, ": ")
		places = append(places, place)
	}
	assert.Equal(t, []string{"p/p_test.go:4:5", "p/p_test.go:5:21", "p/p_test.go:6:9", "p/p_test.go:7:9"}, places)
}
