package arch

// The first serial port, a 16550 UART.
const (
	// SerialIRQ is raised when a byte arrives, once ListenToSerial has been called.
	SerialIRQ = 4

	serialData       = 0x3f8
	serialInterrupts = serialData + 1
	serialFIFO       = serialData + 2
	serialLine       = serialData + 3
	serialModem      = serialData + 4
	serialStatus     = serialData + 5

	setDivisor      = 0x80 // Puts the speed divisor in the first two registers.
	eightBits       = 0x03
	enableFIFOs     = 0x01
	readyAndIRQLine = 0x0b
	onReceive       = 0x01
	byteArrived     = 0x01
	breakArrived    = 0x10
	transmitterIdle = 0x20
	serialFIFOSize  = 16
)

var serialRoom int // Bytes that are sure to fit in the transmitter.

func initSerial() {
	out8(serialLine, setDivisor)
	out8(serialData, 1) // 115,200 baud
	out8(serialInterrupts, 0)
	out8(serialLine, eightBits)
	out8(serialFIFO, enableFIFOs)
	out8(serialModem, readyAndIRQLine)
}

// ListenToSerial makes the port interrupt on input.
func ListenToSerial() { out8(serialInterrupts, onReceive) }

// WriteSerial sends a byte. Its callers must exclude each other.
func WriteSerial(b byte) {
	if serialRoom <= 0 {
		for in8(serialStatus)&transmitterIdle == 0 {
			Pause()
		}
		serialRoom = serialFIFOSize
	}
	serialRoom--
	out8(serialData, b)
}

// ReadSerial returns a byte that has arrived, if there is one.
func ReadSerial() (b byte, ok bool) {
	if in8(serialStatus)&byteArrived == 0 {
		return 0, false
	}
	return in8(serialData), true
}

// WaitForSerialBreak returns when the other end sends a break, which no input can pass for.
func WaitForSerialBreak() {
	for in8(serialStatus)&breakArrived == 0 {
		Pause()
	}
}
