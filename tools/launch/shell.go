package launch

import (
	"context"
	"slices"
	"time"

	"interlock/arch/protocol"
	"interlock/qemu"
	"interlock/tools/image"
	"interlock/tools/report"
)

// Shell runs the kernel's shell on o.Input until it exits, and boots a new machine
// whenever a finding or Ctrl-C has ended the last. It returns the last machine's result.
func Shell(ctx context.Context, img *image.Image, o Options) (*Result, error) {
	keys := newKeyboard(o.Input)
	o.Clock, o.Timeout, o.MaxOutput = RealTime, 0, 0
	later := o
	later.Settings = append(slices.Clone(o.Settings), "again=yes") // The shell need not greet us twice.
	var history []byte
	for ; ; o = later {
		result, prompted, err := bootShell(ctx, img, o, keys, &history)
		switch {
		case err != nil:
			return nil, err
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case result.Status == protocol.Finished:
			result.Result = report.NewResult() // What it found on the way has been shown.
			return result, nil
		case !prompted && result.Status != protocol.Interrupted: // Another boot would fail as this one did.
			return result, nil
		}
	}
}

// bootShell runs the shell on one machine, and tells whether it came as far as a prompt.
// It gives the shell the lines that were typed before, and adds the new ones.
func bootShell(ctx context.Context, img *image.Image, o Options, keys *keyboard, history *[]byte) (result *Result, prompted bool, err error) {
	// A program that has interrupts off cannot hear Ctrl-C. If no prompt follows the key, we end the machine.
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	deaf := time.AfterFunc(time.Hour, cancel)
	deaf.Stop()
	armed := false // Guarded by the keyboard. Pressing the key again must not put the end off.
	o.Input = keys.attach(func() {
		if !armed {
			armed = true
			deaf.Reset(time.Second / 2)
		}
	})
	defer keys.detach()
	o.Files = append(slices.Clone(o.Files), qemu.File{Name: "history", Data: *history})
	o.OnRecord = func(_ *qemu.Machine, m qemu.Message) error {
		switch m.Type {
		case protocol.HistoryRecord:
			var record struct{ Line string }
			err := m.Decode(&record)
			*history = append(*history, record.Line+"\n"...)
			return err
		case protocol.PromptRecord:
			keys.update(func() { armed = false; deaf.Stop() })
			prompted = true
			keys.prompt()
		}
		return nil
	}
	result, err = Run(ctx, img, []string{"interlock", "shell"}, o)
	return result, prompted, err
}
