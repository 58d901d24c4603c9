package trace

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"interlock/arch/protocol"
	"interlock/qemu"
	"interlock/tools/launch"
	"interlock/tools/report"
)

// ErrNotDelivered means that the machine ended before the kernel could hand its events over.
var ErrNotDelivered = errors.New("the machine was stopped before the kernel could deliver its events")

// A Recording collects what the kernel records in one run. The image must be a watched one.
type Recording struct {
	folder   string // For QEMU's copies of the guest's memory.
	header   *header
	threads  []lastState
	findings []report.Record
}

// header is the kernel's `trace` record.
type header struct {
	Time  int64
	Rings []struct {
		extent
		Count   int
		Running uint64
	}
	Things extent
}

type extent struct{ Address, Bytes uint64 }

// lastState is a `trace-thread` record.
type lastState struct {
	Thread, Object uint64
	Priority       int
	Waits          protocol.Kind // Nothing, unless it is blocked.
	Stack, Holds   []uint64
}

// Record makes a run with these options record its events. The caller closes the recording.
func Record(o *launch.Options) (*Recording, error) {
	folder, err := os.MkdirTemp("", "interlock-trace-")
	if err != nil {
		return nil, fmt.Errorf("--trace needs a temporary folder: %w", err)
	}
	r := &Recording{folder: folder}
	o.Settings, o.OnRecord = append(o.Settings, "trace=yes"), r.hear
	o.Patience = 30 * time.Second // So that Ctrl-C, too, lets the kernel deliver.
	return r, nil
}

// Close removes the recording's files.
func (r *Recording) Close() { os.RemoveAll(r.folder) }

func (r *Recording) hear(machine *qemu.Machine, m qemu.Message) error {
	switch m.Type {
	case protocol.FindingRecord:
		r.findings = append(r.findings, report.Record{})
		return m.Decode(&r.findings[len(r.findings)-1])
	case protocol.TraceThreadRecord:
		r.threads = append(r.threads, lastState{})
		return m.Decode(&r.threads[len(r.threads)-1])
	case protocol.TraceRecord:
		if err := m.Decode(&r.header); err != nil {
			return err
		}
		// If QEMU has gone, the files will be missing, and the run still has its verdict.
		machine.SaveMemory(r.header.Things.Address, r.header.Things.Bytes, r.path(r.header.Things))
		for _, ring := range r.header.Rings {
			machine.SaveMemory(ring.Address, ring.Bytes, r.path(ring.extent))
		}
		machine.Break()
	}
	return nil
}

func (r *Recording) path(e extent) string { return filepath.Join(r.folder, fmt.Sprint(e.Address)) }

// load reads the copy of an array in the guest's memory.
func load[T protocol.RingEntry | protocol.Description](r *Recording, e extent) ([]T, error) {
	var element T
	data, err := os.ReadFile(r.path(e))
	if e.Bytes != 0 && (err != nil || uint64(len(data)) != e.Bytes) {
		return nil, fmt.Errorf("QEMU could not copy the events to %s. Is that disk full?", filepath.Dir(r.folder))
	}
	elements := make([]T, len(data)/binary.Size(element))
	_, err = binary.Decode(data, binary.LittleEndian, elements)
	return elements, err
}

// returnAddresses widens a stack, as far as its first 0.
func returnAddresses(stack []uint32) []uint64 {
	wide := make([]uint64, 0, len(stack))
	for i := 0; i < len(stack) && stack[i] != 0; i++ {
		wide = append(wide, uint64(stack[i]))
	}
	return wide
}
