//go:build interlock

package runtime

import (
	"internal/strconv"
	"unsafe"
)

// The compiler turns print and println into these calls. They allocate nothing,
// so they work in any context. They run under the statement's lock, so none may use print.

// A numberText has room for the longest number, a complex128.
type numberText [64]byte

func printsp()                      { printstring(" ") }
func printnl()                      { printstring("\n") }
func printbool(v bool)              { printstring(boolean(v)) }
func printuintptr(v uintptr)        { printhex(uint64(v)) }
func printpointer(p unsafe.Pointer) { printuintptr(uintptr(p)) }
func printint(v int64)              { printBytes(strconv.AppendInt(new(numberText)[:0], v, 10)) }
func printuint(v uint64)            { printBytes(strconv.AppendUint(new(numberText)[:0], v, 10)) }
func printfloat32(v float32)        { printFloat(float64(v), 32) }
func printfloat64(v float64)        { printFloat(v, 64) }
func printcomplex64(v complex64)    { printComplex(complex128(v), 64) }
func printcomplex128(v complex128)  { printComplex(v, 128) }
func printeface(v eface)            { printPair(unsafe.Pointer(v._type), v.data) }
func printiface(v iface)            { printPair(unsafe.Pointer(v.tab), v.data) }
func printBytes(b []byte)           { printstring(asString(b)) }
func printFloat(v float64, bits int) {
	printBytes(strconv.AppendFloat(new(numberText)[:0], v, 'g', -1, bits))
}

func printComplex(v complex128, bits int) {
	printBytes(strconv.AppendComplex(new(numberText)[:0], v, 'g', -1, bits))
}

func printPair(first, second unsafe.Pointer) {
	printstring("(")
	printpointer(first)
	printstring(",")
	printpointer(second)
	printstring(")")
}

func printslice(v []byte) {
	printstring("[")
	printint(int64(len(v)))
	printstring("/")
	printint(int64(cap(v)))
	printstring("]")
	printpointer(unsafe.Pointer(unsafe.SliceData(v)))
}

func printhex(v uint64) {
	printstring("0x")
	printBytes(strconv.AppendUint(new(numberText)[:0], v, 16))
}

// The same forms as strings, for the messages of panics.

func decimal(v int64) string                    { return strconv.FormatInt(v, 10) }
func unsigned(v uint64) string                  { return strconv.FormatUint(v, 10) }
func hexadecimal(v uint64) string               { return "0x" + strconv.FormatUint(v, 16) }
func boolean(v bool) string                     { return strconv.FormatBool(v) }
func floating(v float64, bits int) string       { return strconv.FormatFloat(v, 'g', -1, bits) }
func complexText(v complex128, bits int) string { return strconv.FormatComplex(v, 'g', -1, bits) }
