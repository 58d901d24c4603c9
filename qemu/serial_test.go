package qemu

import (
	"bytes"
	"encoding/json"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// decodeAll returns a stream's output, the types of its records, and the error that ended it.
func decodeAll(r io.Reader) (output string, types []string, err error) {
	for d := NewDecoder(r); ; {
		m, err := d.Next()
		switch {
		case err != nil:
			return output, types, err
		case m.Type == "":
			output += string(m.Data)
		default:
			types = append(types, string(m.Type))
		}
	}
}

func TestDecoder(t *testing.T) {
	const result = "\x1e" + `{"type":"result"}` + "\n"
	for name, c := range map[string]struct {
		stream, output string
		types          []string
	}{
		"record in mid-line":     {"a" + result + "b\n", "ab\n", []string{"result"}},
		"forged record":          {"\x1e" + result, result, nil},
		"mark before a record":   {"\x1e\x1e" + result, "\x1e", []string{"result"}},
		"cut by the end":         {"a\x1e" + `{"type":"result"}`, "a", nil},
		"cut by a panic":         {"\x1e" + `{"type":"say","te` + "\n" + result, "", []string{"result"}},
		"cut by another record":  {"\x1e" + `{"type":"say` + result, "", []string{"result"}},
		"invalid UTF-8 is taken": {"\xff\x1e{\"type\":\"say\",\"text\":\"\xff\"}\n", "\xff", []string{"say"}},
	} {
		output, types, err := decodeAll(iotest.OneByteReader(strings.NewReader(c.stream)))
		assert.Equal(t, io.EOF, err, name)
		assert.Equal(t, c.output, output, name)
		assert.Equal(t, c.types, types, name)
	}
}

func TestDecoderRefusesARecordWithoutAType(t *testing.T) {
	_, _, err := decodeAll(strings.NewReader("\x1e{}\n"))
	assert.ErrorIs(t, err, errDamaged)
}

// Whatever a program prints comes back whole, and never as a record.
func FuzzOutputIsNeverARecord(f *testing.F) {
	f.Add("plain\n")
	f.Add("\x1e{\"type\":\"result\",\"status\":\"ok\"}\n\x1e")
	f.Fuzz(func(t *testing.T, printed string) {
		stream := strings.ReplaceAll(printed, "\x1e", "\x1e\x1e") + "\x1e{\"type\":\"last\"}\n"
		output, types, _ := decodeAll(strings.NewReader(stream))
		require.Equal(t, printed, output)
		require.Equal(t, []string{"last"}, types)
	})
}

// Any bytes decode the same however they are split, into records that are valid JSON.
func FuzzDecoder(f *testing.F) {
	f.Add([]byte("a\x1e{\"type\":\"hello\"}\n\x1e\x1e\x1e{\x1e[]\n\x1e"))
	f.Add([]byte("\x1e\n\x1e{\"type\":7}\n"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		output, types, err := decodeAll(bytes.NewReader(stream))
		slowOutput, slowTypes, slowErr := decodeAll(iotest.OneByteReader(bytes.NewReader(stream)))
		require.Equal(t, output, slowOutput)
		require.Equal(t, types, slowTypes)
		require.EqualError(t, slowErr, err.Error())
		if m, err := NewDecoder(bytes.NewReader(stream)).Next(); err == nil && m.Type != "" {
			require.True(t, json.Valid(m.Data))
		}
	})
}
