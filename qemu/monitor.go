package qemu

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
	"syscall"
	"time"
)

// patience is how long QEMU may take to start, or to answer, on a very busy host.
const patience = 30 * time.Second

// A monitor speaks QMP, QEMU's control protocol, over a socket pair that nobody else can reach.
type monitor struct {
	net.Conn
}

// newMonitor returns a monitor and QEMU's end of its socket.
func newMonitor() (monitor, *os.File, error) {
	syscall.ForkLock.RLock() // No other child may inherit the sockets.
	pair, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM, 0)
	if err == nil {
		syscall.CloseOnExec(pair[0])
		syscall.CloseOnExec(pair[1])
	}
	syscall.ForkLock.RUnlock()
	if err != nil {
		return monitor{}, nil, err
	}
	ours, theirs := os.NewFile(uintptr(pair[0]), "monitor"), os.NewFile(uintptr(pair[1]), "monitor")
	defer ours.Close()
	conn, err := net.FileConn(ours)
	if err != nil {
		theirs.Close()
	}
	return monitor{conn}, theirs, err
}

// greet returns once QEMU has set the machine up and takes commands.
func (m monitor) greet() error {
	m.SetReadDeadline(time.Now().Add(patience))
	defer m.SetReadDeadline(time.Time{})
	replies := json.NewDecoder(m)
	for {
		var reply struct{ QMP, Return json.RawMessage }
		if err := replies.Decode(&reply); err != nil || reply.Return != nil {
			return err
		}
		if reply.QMP != nil {
			if err := m.send("qmp_capabilities"); err != nil {
				return err
			}
		}
	}
}

// send gives a command without waiting for its reply.
func (m monitor) send(command string) error { return m.sendWith(command, "{}") }

// sendWith is send with arguments, which are a JSON object.
func (m monitor) sendWith(command, arguments string) error {
	m.SetWriteDeadline(time.Now().Add(patience))
	_, err := fmt.Fprintf(m, "{\"execute\":%q,\"arguments\":%s}\n", command, arguments)
	return err
}
