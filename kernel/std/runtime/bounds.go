//go:build interlock

package runtime

import "internal/abi"

// panicBounds is called when a bounds check fails. It saves the registers and
// calls boundsFailed. It is in calls_amd64.s.
func panicBounds()

// boundsFailed panics with the two operands of the check that failed at pc.
// The compiler has recorded which registers or constants they are.
func boundsFailed(pc uintptr, registers *[16]int64) {
	check := findFunc(pc-1).pcdata(abi.PCDATA_PanicBounds, pc-1)
	code, signed, xInRegister, yInRegister, xCode, yCode := abi.BoundsDecode(int(check))
	x, y := int64(xCode), int64(yCode)
	if xInRegister {
		x = registers[xCode]
	}
	if yInRegister {
		y = registers[yCode]
	}
	if signed && x < 0 {
		panic(errorString(boundsMessage(code, decimal(x), "")))
	}
	panic(errorString(boundsMessage(code, unsigned(uint64(x)), decimal(y))))
}

// boundsMessage words a failed check of x against y. If x is negative, y is empty.
func boundsMessage(code abi.BoundsErrorCode, x, y string) string {
	const slicing = "slice bounds out of range "
	length, capacity := " with length "+y, " with capacity "+y
	if y == "" {
		length, capacity = "", ""
	}
	switch code {
	case abi.BoundsIndex:
		return "index out of range [" + x + "]" + length
	case abi.BoundsSliceAlen:
		return slicing + "[:" + x + "]" + length
	case abi.BoundsSliceAcap:
		return slicing + "[:" + x + "]" + capacity
	case abi.BoundsSliceB:
		return slicing + "[" + x + ":" + y + "]"
	case abi.BoundsSlice3Alen:
		return slicing + "[::" + x + "]" + length
	case abi.BoundsSlice3Acap:
		return slicing + "[::" + x + "]" + capacity
	case abi.BoundsSlice3B:
		return slicing + "[:" + x + ":" + y + "]"
	case abi.BoundsSlice3C:
		return slicing + "[" + x + ":" + y + ":]"
	}
	return "cannot convert slice with length " + y + " to array or pointer to array with length " + x
}
