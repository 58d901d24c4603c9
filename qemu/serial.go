package qemu

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"interlock/arch/protocol"
)

const maxRecord = 64 << 20

// errDamaged means that the serial line broke the protocol.
var errDamaged = errors.New("the kernel sent a damaged record")

// A Message is a piece of the program's output, or a record from the kernel.
type Message struct {
	Type protocol.RecordType // The record's type, or empty for output.
	Data []byte              // The record's JSON, or the output.
}

// Decode stores a record's fields in the struct that v points to.
func (m Message) Decode(v any) error {
	if err := json.Unmarshal(m.Data, v); err != nil {
		return fmt.Errorf("%w: %w, in %.200q", errDamaged, err, m.Data)
	}
	return nil
}

// A Decoder splits the serial line into messages.
type Decoder struct {
	line *bufio.Reader
}

// NewDecoder returns a decoder that reads r.
func NewDecoder(r io.Reader) *Decoder { return &Decoder{bufio.NewReaderSize(r, 64<<10)} }

// Next returns the next message, or io.EOF at the end. Output is returned as
// soon as it arrives. A record that is cut short, by the end or by a panic, is dropped.
func (d *Decoder) Next() (Message, error) {
	for {
		start, err := d.line.Peek(1)
		if err != nil {
			return Message{}, err
		}
		if start[0] != protocol.RecordMark {
			return d.output(), nil
		}
		start, err = d.line.Peek(2)
		if err != nil {
			return Message{}, err
		}
		if start[1] == protocol.RecordMark {
			d.line.Discard(2)
			return Message{Data: []byte{protocol.RecordMark}}, nil
		}
		d.line.Discard(1)
		if m, err := d.record(); err != nil || m.Type != "" {
			return m, err
		}
	}
}

// output takes what has arrived, up to the next record's mark.
func (d *Decoder) output() Message {
	arrived, _ := d.line.Peek(d.line.Buffered())
	text, _, _ := bytes.Cut(arrived, []byte{protocol.RecordMark})
	m := Message{Data: bytes.Clone(text)}
	d.line.Discard(len(text))
	return m
}

// record reads the rest of a record. If a panic has broken into it, the message is empty.
func (d *Decoder) record() (Message, error) {
	var m Message
	for len(m.Data) < maxRecord {
		switch b, err := d.line.ReadByte(); {
		case err != nil:
			return Message{}, err
		case b == protocol.RecordMark:
			return Message{}, d.line.UnreadByte()
		case b != '\n':
			m.Data = append(m.Data, b)
		case !json.Valid(m.Data):
			return Message{}, nil
		default:
			var header struct{ Type protocol.RecordType }
			err := m.Decode(&header)
			m.Type = header.Type
			if err == nil && m.Type == "" {
				err = fmt.Errorf("%w: it has no type: %.200q", errDamaged, m.Data)
			}
			return m, err
		}
	}
	return Message{}, fmt.Errorf("%w: it is longer than %d MB", errDamaged, maxRecord>>20)
}
