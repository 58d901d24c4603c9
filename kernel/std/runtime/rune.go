//go:build interlock

package runtime

import (
	"internal/runtime/sys"
	"math/bits"
	"unsafe"
)

// Conversions between strings and runes. The kernel makes them too, so they
// cannot call unicode/utf8, which is watched.

const (
	badRune     = '\uFFFD' // It stands for whatever is not UTF-8.
	longestRune = 4        // In bytes.
)

// encodedLength returns how many bytes r takes in UTF-8, or 0 if it is no character.
func encodedLength(r rune) int {
	switch {
	case r < 0 || r > 0x10ffff || 0xd800 <= r && r <= 0xdfff:
		return 0
	case r < 1<<7:
		return 1
	case r < 1<<11:
		return 2
	case r < 1<<16:
		return 3
	}
	return 4
}

// appendRune encodes r. The first of n bytes starts with n ones, and each of the others is 10xxxxxx.
func appendRune(b []byte, r rune) []byte {
	n := encodedLength(r)
	switch n {
	case 0:
		return appendRune(b, badRune)
	case 1:
		return append(b, byte(r))
	}
	b = append(b, ^byte(0xff>>n)|byte(r>>(6*(n-1))))
	for shift := 6 * (n - 2); shift >= 0; shift -= 6 {
		b = append(b, 0x80|byte(r>>shift)&0x3f)
	}
	return b
}

// decoderune undoes appendRune, for a rune that is not ASCII.
func decoderune(s string, i int) (r rune, next int) {
	n := bits.LeadingZeros8(^s[i])
	if n < 2 || n > longestRune || n > len(s)-i {
		return badRune, i + 1
	}
	r = rune(s[i] & (0xff >> n))
	for j := i + 1; j < i+n; j++ {
		if s[j]&0xc0 != 0x80 {
			return badRune, i + 1
		}
		r = r<<6 | rune(s[j]&0x3f)
	}
	if encodedLength(r) != n {
		return badRune, i + 1
	}
	return r, i + n
}

func countrunes(s string) (n int) {
	for range s {
		n++
	}
	return n
}

func intstring(buf *[longestRune]byte, v int64) string {
	if buf == nil {
		buf = new([longestRune]byte)
	}
	if int64(rune(v)) != v {
		v = badRune
	}
	return asString(appendRune(buf[:0], rune(v)))
}

func stringtoslicerune(buf *[32]rune, s string) (runes []rune) {
	if n := countrunes(s); buf != nil && n <= len(buf) {
		clear(buf[:])
		runes = buf[:0]
	} else {
		runes = make([]rune, 0, roundCapacity(n, 4, false))
	}
	for _, r := range s {
		runes = append(runes, r)
	}
	return runes
}

func slicerunetostring(buf scratch, runes []rune) string {
	watchRead(sys.GetCallerPC(), unsafe.Pointer(unsafe.SliceData(runes)), uintptr(len(runes))*unsafe.Sizeof(runes[0]))
	var encoded [longestRune]byte
	n := 0
	for _, r := range runes {
		n += len(appendRune(encoded[:0], r))
	}
	b := room(buf, n)[:0]
	for _, r := range runes {
		b = appendRune(b, r)
	}
	return asString(b)
}
