//go:build interlock

package runtime

import "unicode/utf8"

// Conversions between strings and runes.

func decoderune(s string, i int) (r rune, next int) {
	r, size := utf8.DecodeRuneInString(s[i:])
	return r, i + size
}

func countrunes(s string) (n int) {
	for range s {
		n++
	}
	return n
}

func intstring(buf *[utf8.UTFMax]byte, v int64) string {
	if buf == nil {
		buf = new([utf8.UTFMax]byte)
	}
	if int64(rune(v)) != v {
		v = utf8.RuneError
	}
	return asString(buf[:utf8.EncodeRune(buf[:], rune(v))])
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
	var encoded [utf8.UTFMax]byte
	n := 0
	for _, r := range runes {
		n += utf8.EncodeRune(encoded[:], r)
	}
	b := room(buf, n)[:0]
	for _, r := range runes {
		b = utf8.AppendRune(b, r)
	}
	return asString(b)
}
