//go:build interlock

package explore

import (
	"interlock/arch/protocol"
	"interlock/kernel/console"
	"interlock/kernel/initrd"
	"unsafe"
)

// outputs numbers the texts that steps print, from 1.
type outputs struct {
	numbers map[string]uint32
	texts   []string
	bytes   int
}

const (
	maxTextBytes    = 8 << 20
	maxOutcomeBytes = 2 << 20 // All that we send.
)

// number returns 0 if there is no room for a new text.
func (o *outputs) number(text []byte) uint32 {
	const overhead = 64
	if n, ok := o.numbers[string(text)]; ok {
		return n
	}
	o.bytes += len(text) + overhead
	if o.bytes > maxTextBytes {
		return 0
	}
	if o.numbers == nil {
		o.numbers = map[string]uint32{}
	}
	o.texts = append(o.texts, string(text))
	o.numbers[o.texts[len(o.texts)-1]] = uint32(len(o.texts))
	return uint32(len(o.texts))
}

// sendOutcomes sends what the schedules that end have printed since state 0, and
// reports whether that was all.
func (s *search) sendOutcomes() bool {
	if s.failedEarly {
		console.Begin(protocol.OutcomeRecord).End()
	}
	var text []byte
	sent, most := 0, initrd.Number("outcome-bytes", maxOutcomeBytes)
	all := s.graph.Outcomes(s.outcomeRoom, func(pieces []uint32) {
		text = text[:0]
		for _, n := range pieces {
			sent += len(s.outputs.texts[n-1])
			if sent > most {
				return
			}
			text = append(text, s.outputs.texts[n-1]...)
		}
		console.Begin(protocol.OutcomeRecord).String("text", unsafe.String(unsafe.SliceData(text), len(text))).End()
	})
	return all && sent <= most && (!s.JoinsPrints || sent == 0)
}
