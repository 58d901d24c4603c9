//go:build interlock

package runtime

import "unsafe"

const signBit = 1 << 63

func floatBits(f float64) uint64  { return *(*uint64)(unsafe.Pointer(&f)) }
func fromBits(b uint64) float64   { return *(*float64)(unsafe.Pointer(&b)) }
func infinity() float64           { return fromBits(0x7ff << 52) }
func magnitude(f float64) float64 { return fromBits(floatBits(f) &^ signBit) }
func isNaN(f float64) bool        { return floatBits(magnitude(f)) > floatBits(infinity()) }
func isInf(f float64) bool        { return magnitude(f) == infinity() }
func isFinite(f float64) bool     { return magnitude(f) < infinity() }

func withSignOf(f, sign float64) float64 { return fromBits(floatBits(f) | floatBits(sign)&signBit) }

// direction maps an infinity to ±1 and everything else to ±0.
func direction(f float64) float64 {
	if isInf(f) {
		return withSignOf(1, f)
	}
	return withSignOf(0, f)
}

// complex128div divides by Smith's method, which scales by the divisor's larger
// part to avoid overflow. Infinities and zeros follow annex G of C99, as in Go.
func complex128div(x, y complex128) complex128 {
	a, b, c, d := real(x), imag(x), real(y), imag(y)
	var re, im float64
	if magnitude(c) >= magnitude(d) {
		ratio := d / c
		re, im = (a+b*ratio)/(c+ratio*d), (b-a*ratio)/(c+ratio*d)
	} else {
		ratio := c / d
		re, im = (a*ratio+b)/(d+ratio*c), (b*ratio-a)/(d+ratio*c)
	}
	scale := infinity()
	switch {
	case !isNaN(re) || !isNaN(im):
		return complex(re, im)
	case y == 0 && !(isNaN(a) && isNaN(b)):
		return complex(withSignOf(scale, c)*a, withSignOf(scale, c)*b)
	case (isInf(a) || isInf(b)) && isFinite(c) && isFinite(d):
		a, b = direction(a), direction(b)
	case (isInf(c) || isInf(d)) && isFinite(a) && isFinite(b):
		c, d, scale = direction(c), direction(d), 0
	default:
		return complex(re, im)
	}
	return complex(scale*(a*c+b*d), scale*(b*c-a*d))
}
