package symbols

import (
	"debug/dwarf"
	"encoding/binary"
	"fmt"
	"net/url"
	"strings"
)

// Variable names the global variable at an address as the source would, down
// to the field or element: "table[2].lock". It returns "" if there is none.
func (t *Table) Variable(addr uint64) string { return t.global(addr, 0).Name }

// global describes size bytes of a global variable.
func (t *Table) global(addr uint64, size int64) Datum {
	s, ok := t.At(addr)
	if !ok || s.IsFunction {
		return Datum{}
	}
	offset, ok := t.globalTypes()[s.Addr]
	pkg, name := splitName(s.Name)
	if !ok || strings.HasPrefix(name, "..") { // The compiler made it, for a literal.
		return Datum{}
	}
	name = strings.TrimPrefix(name, ".")
	if !t.owns(pkg) {
		name = ShortName(s.Name)
	}
	typ, err := t.dwarf.Type(offset)
	if err != nil {
		return Datum{Name: name}
	}
	path, scalar := t.selector(typ, int64(addr-s.Addr), size)
	return Datum{name + path, scalar}
}

// selector returns the fields and indexes that lead to size bytes at an offset in
// a value, and their type. It names nothing inside a library's types, such as a mutex or a string.
func (t *Table) selector(typ dwarf.Type, offset, size int64) (string, Scalar) {
	switch typ := typ.(type) {
	case *dwarf.TypedefType:
		return t.selector(typ.Type, offset, size)
	case *dwarf.ArrayType:
		if width := typ.Type.Size(); width > 0 && size <= width {
			path, scalar := t.selector(typ.Type, offset%width, size)
			return fmt.Sprintf("[%d]%s", offset/width, path), scalar
		}
	case *dwarf.StructType:
		if typ.StructName == "sync/atomic.Bool" {
			return "", Bool
		}
		for _, f := range typ.Field {
			if inside := offset - f.ByteOffset; 0 <= inside && inside+max(size, 1) <= f.Type.Size() {
				path, scalar := t.selector(f.Type, inside, size)
				if pkg, _ := splitName(typ.StructName); !t.owns(pkg) && !strings.HasPrefix(typ.StructName, "struct {") {
					return "", scalar
				}
				return "." + f.Name + path, scalar
			}
		}
	case *dwarf.BoolType:
		return "", Bool
	case *dwarf.IntType:
		return "", Signed
	case *dwarf.UintType:
		return "", Unsigned
	case *dwarf.FloatType:
		return "", Float
	case *dwarf.PtrType, *dwarf.FuncType:
		return "", Pointer
	}
	return "", Unknown
}

// owns reports whether a package is the user's own.
func (t *Table) owns(pkg string) bool {
	pkg, _ = url.PathUnescape(pkg) // The linker escapes a dot in the last element.
	return pkg == "main" || isProgram(pkg) || t.image.Program.Holds(pkg)
}

// isProgram reports whether a package is one of the programs that come with the kernel.
func isProgram(pkg string) bool {
	return strings.HasPrefix(pkg, "interlock/user/") && !strings.HasPrefix(pkg+"/", "interlock/user/check/") && pkg != "interlock/user/program" &&
		pkg != "interlock/user/labs/kit"
}

// globalTypes maps the address of each global variable to its type. It also fills in t.types.
func (t *Table) globalTypes() map[uint64]dwarf.Offset {
	const (
		opAddr          = 0x03   // DW_OP_addr, which 8 bytes of address follow.
		attrRuntimeType = 0x2904 // DW_AT_go_runtime_type.
	)
	if t.globals != nil {
		return t.globals
	}
	t.globals, t.types = map[uint64]dwarf.Offset{}, map[uint64]dwarf.Offset{}
	r := t.dwarf.Reader()
	for entry, _ := r.Next(); entry != nil; entry, _ = r.Next() {
		if entry.Tag != dwarf.TagCompileUnit {
			r.SkipChildren()
		}
		if descriptor, ok := entry.Val(attrRuntimeType).(uint64); ok && descriptor != 0 {
			t.types[descriptor] = entry.Offset
		}
		where, _ := entry.Val(dwarf.AttrLocation).([]byte)
		if typ, ok := entry.Val(dwarf.AttrType).(dwarf.Offset); ok && len(where) == 9 && where[0] == opAddr {
			t.globals[binary.LittleEndian.Uint64(where[1:])] = typ
		}
	}
	return t.globals
}
