package qemu

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"time"

	"interlock/arch/protocol"
)

// QEMU's exit statuses. Any other is a failure of QEMU's own.
const (
	// ExitPowerOff follows the kernel's write of 0x10 to isa-debug-exit, which exits with (0x10<<1)|1.
	ExitPowerOff = 2*protocol.CleanExit + 1
	// ExitReset follows a triple fault, since the machine may not reboot.
	ExitReset = 0
)

// A Machine is a running QEMU. Its owner must call Close.
type Machine struct {
	*Decoder // Reads the serial line.

	cmd     *exec.Cmd
	monitor monitor
	input   io.WriteCloser
	output  *os.File
	said    head          // QEMU's standard error.
	ended   chan struct{} // Closed when QEMU is gone.
}

// Start boots a machine. The context can cancel the start, and has no effect after it.
func Start(ctx context.Context, c Config) (*Machine, error) {
	path, err := find()
	if err != nil {
		return nil, err
	}
	if err := c.checkRAM(); err != nil {
		return nil, err
	}
	initrd, err := writeInitrd(c.Initrd)
	if err != nil {
		return nil, fmt.Errorf("cannot write the initrd: %w", err)
	}
	defer os.Remove(initrd) // QEMU has read it by the time that it greets us.

	output, serial, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer serial.Close()
	m := &Machine{Decoder: NewDecoder(&batcher{r: output}), output: output, ended: make(chan struct{})}
	if err := m.spawn(path, c.arguments(initrd), serial, c.Disks); err != nil {
		output.Close()
		return nil, fmt.Errorf("cannot start QEMU: %w", err)
	}
	defer context.AfterFunc(ctx, m.Kill)()
	if err := m.begin(c, serial); err != nil {
		m.Close()
		return nil, m.startFailure(ctx, err)
	}
	return m, nil
}

// spawn starts the process.
func (m *Machine) spawn(path string, args []string, serial *os.File, disks []*os.File) error {
	monitor, socket, err := newMonitor()
	if err != nil {
		return err
	}
	defer socket.Close()
	m.monitor, m.cmd = monitor, exec.Command(path, args...)
	m.cmd.Stdout, m.cmd.Stderr, m.cmd.ExtraFiles = serial, &m.said, append([]*os.File{socket}, disks...)
	m.cmd.SysProcAttr, m.cmd.WaitDelay = processAttributes(), time.Second
	m.input, err = m.cmd.StdinPipe()
	if err == nil {
		started := make(chan error)
		go m.parent(started)
		err = <-started
	}
	if err != nil {
		monitor.Close()
	}
	return err
}

// parent starts QEMU and waits for it. Linux ends QEMU when the thread that started it ends, so it keeps that thread.
func (m *Machine) parent(started chan<- error) {
	runtime.LockOSThread()
	defer close(m.ended)
	err := m.cmd.Start()
	started <- err
	if err == nil {
		m.cmd.Wait()
	}
}

// begin lets the CPUs run, once QEMU is ready.
func (m *Machine) begin(c Config, serial *os.File) error {
	if err := m.monitor.greet(); err != nil {
		return err
	}
	go io.Copy(io.Discard, m.monitor)
	// QEMU has made its end of the pipe non-blocking, so a full pipe would show in the
	// guest as a busy UART, and our speed would change the run. Make QEMU itself wait.
	if err := syscall.SetNonblock(int(serial.Fd()), false); err != nil || c.Paused {
		return err
	}
	return m.monitor.send("cont")
}

// startFailure explains why QEMU never became ready.
func (m *Machine) startFailure(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if _, err := Version(); err != nil {
		return err
	}
	if _, said := m.Wait(); said != "" {
		return fmt.Errorf("QEMU could not start:\n%s", said)
	}
	return fmt.Errorf("QEMU could not start: its monitor did not answer (%w)", err)
}

// Write sends bytes to the guest's console.
func (m *Machine) Write(p []byte) (int, error) { return m.input.Write(p) }

// NMI interrupts the guest, even if it has interrupts off.
func (m *Machine) NMI() error { return m.monitor.send("inject-nmi") }

// Kill pulls the plug. What the guest has already written can still be read.
func (m *Machine) Kill() {
	select {
	case <-m.ended:
	default:
		syscall.Kill(-m.cmd.Process.Pid, syscall.SIGKILL) // The group, in case QEMU runs under a script.
	}
}

// Wait waits for QEMU to end. It returns the exit status, which is -1 after a signal, and QEMU's own messages.
func (m *Machine) Wait() (status int, said string) {
	<-m.ended
	return m.cmd.ProcessState.ExitCode(), strings.TrimSpace(string(m.said))
}

// Close ends QEMU if it still runs, and frees all that the machine holds.
func (m *Machine) Close() {
	m.Kill()
	<-m.ended
	m.monitor.Close()
	m.output.Close()
}

// A batcher reads at most once a millisecond. QEMU writes the serial line byte
// by byte, and waking us for each would cost more than the emulation.
type batcher struct {
	r    io.Reader
	next time.Time
}

func (b *batcher) Read(p []byte) (int, error) {
	time.Sleep(time.Until(b.next))
	n, err := b.r.Read(p)
	b.next = time.Now().Add(time.Millisecond)
	return n, err
}

// A head keeps the start of what is written to it.
type head []byte

func (h *head) Write(p []byte) (int, error) {
	const size = 4096
	*h = append(*h, p[:min(len(p), size-len(*h))]...)
	return len(p), nil
}
