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
func (t *Table) Variable(addr uint64) string {
	s, ok := t.At(addr)
	if !ok || s.IsFunction {
		return ""
	}
	offset, ok := t.globalTypes()[s.Addr]
	pkg, name := splitName(s.Name)
	if !ok || strings.HasPrefix(name, "..") { // The compiler made it, for a literal.
		return ""
	}
	if name = strings.TrimPrefix(name, "."); !t.owns(pkg) {
		name = ShortName(s.Name)
	}
	typ, err := t.dwarf.Type(offset)
	if err != nil {
		return name
	}
	return name + t.selector(typ, int64(addr-s.Addr))
}

// selector returns the fields and indexes that lead to an offset in a value.
// It does not look inside a library's types, such as a mutex or a string.
func (t *Table) selector(typ dwarf.Type, offset int64) string {
	switch typ := typ.(type) {
	case *dwarf.TypedefType:
		return t.selector(typ.Type, offset)
	case *dwarf.ArrayType:
		if size := typ.Type.Size(); size > 0 {
			return fmt.Sprintf("[%d]%s", offset/size, t.selector(typ.Type, offset%size))
		}
	case *dwarf.StructType:
		if pkg, _ := splitName(typ.StructName); !t.owns(pkg) && !strings.HasPrefix(typ.StructName, "struct {") {
			return ""
		}
		for _, f := range typ.Field {
			if inside := offset - f.ByteOffset; 0 <= inside && inside < f.Type.Size() {
				return "." + f.Name + t.selector(f.Type, inside)
			}
		}
	}
	return ""
}

// owns reports whether a package is the user's own.
func (t *Table) owns(pkg string) bool {
	pkg, _ = url.PathUnescape(pkg) // The linker escapes a dot in the last element.
	return pkg == "main" || isProgram(pkg) || t.image.Program.Holds(pkg)
}

// isProgram reports whether a package is one of the programs that come with the kernel.
func isProgram(pkg string) bool {
	return strings.HasPrefix(pkg, "interlock/user/") && !strings.HasPrefix(pkg+"/", "interlock/user/check/") && pkg != "interlock/user/program"
}

// globalTypes maps each global variable's address to its type.
func (t *Table) globalTypes() map[uint64]dwarf.Offset {
	const opAddr = 0x03 // DW_OP_addr, which 8 bytes of address follow.
	if t.globals != nil {
		return t.globals
	}
	t.globals = map[uint64]dwarf.Offset{}
	r := t.dwarf.Reader()
	for entry, _ := r.Next(); entry != nil; entry, _ = r.Next() {
		if entry.Tag != dwarf.TagCompileUnit {
			r.SkipChildren()
		}
		where, _ := entry.Val(dwarf.AttrLocation).([]byte)
		if typ, ok := entry.Val(dwarf.AttrType).(dwarf.Offset); ok && len(where) == 9 && where[0] == opAddr {
			t.globals[binary.LittleEndian.Uint64(where[1:])] = typ
		}
	}
	return t.globals
}
