//go:build interlock

package runtime

import (
	"internal/runtime/sys"
	"unsafe"
)

// A scratch is room on the caller's stack for a result that does not escape, or nil.
type scratch = *[32]byte

// room returns n bytes in which to build a string.
func room(buf scratch, n int) []byte {
	if buf != nil && n <= len(buf) {
		return buf[:n]
	}
	return unsafe.Slice((*byte)(allocate(uintptr(n), false, 0)), n)
}

// byteRoom is room for a result whose spare capacity the program can see.
func byteRoom(buf scratch, n int) []byte {
	if buf != nil && n <= len(buf) {
		clear(buf[:])
		return buf[:n]
	}
	return makeBytes(n)
}

func asString(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

func totalLength(parts []string) (n int) {
	for _, part := range parts {
		n += len(part)
	}
	return n
}

func join(to []byte, parts []string) []byte {
	n := 0
	for _, part := range parts {
		n += copy(to[n:], part)
	}
	return to
}

func concatstrings(buf scratch, parts []string) string {
	n := totalLength(parts)
	for _, part := range parts {
		if len(part) == n && !onStack(unsafe.Pointer(unsafe.StringData(part))) {
			return part
		}
	}
	return asString(join(room(buf, n), parts))
}

// onStack reports whether p may point into a live frame of the calling thread.
func onStack(p unsafe.Pointer) bool {
	const largestStack = 1 << 30
	return uintptr(p)-uintptr(unsafe.Pointer(framePointer())) < largestStack
}

func concatbytes(buf scratch, parts []string) []byte {
	return join(byteRoom(buf, totalLength(parts)), parts)
}

func concatstring2(buf scratch, a, b string) string    { return concatstrings(buf, []string{a, b}) }
func concatstring3(buf scratch, a, b, c string) string { return concatstrings(buf, []string{a, b, c}) }
func concatstring4(buf scratch, a, b, c, d string) string {
	return concatstrings(buf, []string{a, b, c, d})
}
func concatstring5(buf scratch, a, b, c, d, e string) string {
	return concatstrings(buf, []string{a, b, c, d, e})
}

func concatbyte2(buf scratch, a, b string) []byte    { return concatbytes(buf, []string{a, b}) }
func concatbyte3(buf scratch, a, b, c string) []byte { return concatbytes(buf, []string{a, b, c}) }
func concatbyte4(buf scratch, a, b, c, d string) []byte {
	return concatbytes(buf, []string{a, b, c, d})
}
func concatbyte5(buf scratch, a, b, c, d, e string) []byte {
	return concatbytes(buf, []string{a, b, c, d, e})
}

func slicebytetostring(buf scratch, p *byte, n int) string {
	watchRead(sys.GetCallerPC(), unsafe.Pointer(p), uintptr(n))
	if n == 1 {
		return unsafe.String((*byte)(unsafe.Pointer(&staticuint64s[*p])), 1)
	}
	b := room(buf, n)
	copy(b, unsafe.Slice(p, n))
	return asString(b)
}

func slicebytetostringtmp(p *byte, n int) string {
	watchRead(sys.GetCallerPC(), unsafe.Pointer(p), uintptr(n))
	return unsafe.String(p, n)
}

func stringtoslicebyte(buf scratch, s string) []byte {
	b := byteRoom(buf, len(s))
	copy(b, s)
	return b
}

// strmin and strmax are the built-in min and max, so they cannot use those.

func strmin(a, b string) string {
	if b < a {
		return b
	}
	return a
}

func strmax(a, b string) string {
	if b > a {
		return b
	}
	return a
}
