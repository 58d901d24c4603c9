package launch

import (
	"bufio"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"interlock/arch/protocol"
)

func TestTypedLinesSurviveAReset(t *testing.T) {
	keys := newKeyboard(strings.NewReader("one\r\ntwo\rthree"))
	for _, want := range []string{"one\n", "two\n", "three\n", ""} {
		machine := bufio.NewReader(keys.attach(nil))
		keys.prompt()
		line, _ := machine.ReadString('\n')
		assert.Equal(t, want, line)

		keys.detach()
		_, err := machine.ReadByte()
		assert.Equal(t, io.EOF, err, "a machine that is gone gets no more")
	}
}

func TestCtrlCNeedsNoPrompt(t *testing.T) {
	source, typist := io.Pipe()
	defer typist.Close()
	heard := make(chan bool, 1)
	machine := bufio.NewReader(newKeyboard(source).attach(func() { heard <- true }))
	io.WriteString(typist, "ahead\x03")
	key, _ := machine.ReadByte()
	assert.EqualValues(t, protocol.InterruptKey, key)
	assert.True(t, <-heard)
}
