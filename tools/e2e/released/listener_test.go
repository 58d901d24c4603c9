package released

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"interlock/tools/e2e"
)

func TestAProgramCanStillSetTheSeamsListener(t *testing.T) {
	t.Parallel()
	r := e2e.RunSource(t, `package main

import (
	"interlock/arch/seam"
	"interlock/sync"
)

func main() {
	checkers := seam.Listener
	seam.Listener = func(e seam.Event) {
		if e.Kind == seam.Mutex || e.Kind == seam.Semaphore {
			println(e.Op.String(), e.Tag.Name)
		}
		checkers(e)
	}
	var s sync.Semaphore
	s.SetName("s")
	s.Signal()
	s.Wait()
	var m sync.Mutex
	m.SetName("m")
	m.Lock()
	m.Lock()
}`, "--cpus=1").Expect(t, "misuse", `locked mutex "m" again, while it already held it`)
	assert.Equal(t, "release s\nattempt s\nacquired s\nattempt m\nacquired m\nattempt m\n", r.Output)
}
