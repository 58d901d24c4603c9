//go:build interlock

package runtime

import (
	"internal/abi"
	"internal/runtime/atomic"
	"unsafe"
)

// A type's descriptor refers to names, types and code by 32-bit offsets. Those
// in the image count from the start of a section. Types that reflect makes at
// run time use negative ones, which are keys in this list.
var madeOffsets atomic.Pointer[madeOffset]

type madeOffset struct {
	offset int32
	target unsafe.Pointer
	next   *madeOffset
}

// discarded is the offset of what the linker found no use for.
const discarded = -1

//go:linkname addOffset reflect.addReflectOff
func addOffset(target unsafe.Pointer) int32 {
	for {
		made := &madeOffset{discarded - 1, target, madeOffsets.Load()}
		for m := made.next; m != nil; m = m.next {
			if m.target == target {
				return m.offset
			}
			made.offset--
		}
		if madeOffsets.CompareAndSwapNoWB(made.next, made) {
			return made.offset
		}
	}
}

func resolve(section uintptr, offset int32) unsafe.Pointer {
	if offset >= 0 {
		return at(section + uintptr(offset))
	}
	for m := madeOffsets.Load(); m != nil; m = m.next {
		if m.offset == offset {
			return m.target
		}
	}
	return nil
}

func resolveData(offset int32) unsafe.Pointer {
	if offset == 0 || offset == discarded {
		return nil
	}
	return resolve(firstmoduledata.types, offset)
}

func nameAt(offset abi.NameOff) abi.Name  { return abi.Name{Bytes: (*byte)(resolveData(int32(offset)))} }
func typeAt(offset abi.TypeOff) *abi.Type { return (*abi.Type)(resolveData(int32(offset))) }

func codeAt(offset abi.TextOff) unsafe.Pointer {
	if offset == discarded {
		return at(abi.FuncPCABIInternal(unreachableMethod))
	}
	return resolve(firstmoduledata.text, int32(offset))
}

func typeName(t *abi.Type) string {
	name := nameAt(t.Str).Name()
	if t.TFlag&abi.TFlagExtraStar != 0 {
		return name[1:]
	}
	return name
}

// packagePath returns the path of the package that declares t, or "".
func packagePath(t *abi.Type) string {
	if u := t.Uncommon(); u != nil {
		return nameAt(u.PkgPath).Name()
	}
	return ""
}

// qualifier returns the package that an unexported name belongs to. Most names
// leave that to the type that holds them, whose package is usual.
func qualifier(name abi.Name, usual string) string {
	const hasPackage = 1 << 2
	if name.IsExported() {
		return ""
	}
	if *name.Bytes&hasPackage == 0 {
		return usual
	}
	prefix, length := name.ReadVarint(1)
	end := 1 + prefix + length
	if name.HasTag() {
		prefix, length = name.ReadVarint(end)
		end += prefix + length
	}
	return nameAt(*(*abi.NameOff)(unsafe.Pointer(name.Data(end)))).Name()
}
