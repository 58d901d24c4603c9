package e2e

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/u-root/u-root/pkg/boot/multiboot"
)

func TestAnotherLoaderAcceptsTheMultibootHeader(t *testing.T) {
	built := Interlock(t, "build", "counter")
	image, err := os.ReadFile(strings.TrimSpace(built.Stdout))
	require.NoError(t, err, "%v", built)
	assert.NoError(t, multiboot.Probe(bytes.NewReader(image)))

	const checksumOffset = 8
	image[bytes.Index(image, []byte("\x02\xb0\xad\x1b"))+checksumOffset]++
	assert.Error(t, multiboot.Probe(bytes.NewReader(image)))
}
