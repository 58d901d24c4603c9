package console

import "unsafe"

const hexDigits = "0123456789abcdef"

// Digits is room for one number as text, for code that may not allocate. The
// strings that it returns last until it is used again.
type Digits [20]byte

// Decimal formats n.
func (d *Digits) Decimal(n int) string {
	if n < 0 {
		return d.format("-", -uint64(n), 10)
	}
	return d.format("", uint64(n), 10)
}

// Hex formats n, with 0x before it.
func (d *Digits) Hex(n uintptr) string { return d.format("0x", uint64(n), 16) }

func (d *Digits) format(prefix string, n, base uint64) string {
	at := len(d)
	for ; n > 0 || at == len(d); n /= base {
		at--
		d[at] = hexDigits[n%base]
	}
	at -= copy(d[at-len(prefix):], prefix)
	return unsafe.String(&d[at], len(d)-at)
}
