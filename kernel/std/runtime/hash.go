//go:build interlock

package runtime

import (
	"internal/abi"
	"internal/runtime/sys"
	"math/bits"
	"unsafe"
)

// The hash functions of map keys. They are not meant to resist chosen keys.

// golden is 2⁶⁴ divided by the golden ratio.
const golden = 0x9e3779b97f4a7c15

// mix folds a word into a hash.
func mix(hash, word uintptr) uintptr {
	high, low := bits.Mul64(uint64(hash^word)+golden, golden)
	return uintptr(high ^ low)
}

// memhash is called by package hash/maphash, and by the hash functions that the compiler writes.
//
//go:linkname memhash
func memhash(p unsafe.Pointer, seed, size uintptr) uintptr {
	watchRead(sys.GetCallerPC(), p, size)
	return hashBytes(p, seed, size)
}

func memhash0(p unsafe.Pointer, seed uintptr) uintptr   { return seed }
func memhash8(p unsafe.Pointer, seed uintptr) uintptr   { return hashBytes(p, seed, 1) }
func memhash16(p unsafe.Pointer, seed uintptr) uintptr  { return hashBytes(p, seed, 2) }
func memhash128(p unsafe.Pointer, seed uintptr) uintptr { return hashBytes(p, seed, 16) }

// memhash_varlen is called as a closure that holds the size.
//
//go:nosplit
func memhash_varlen(p unsafe.Pointer, seed uintptr) uintptr {
	return hashBytes(p, seed, *(*uintptr)(at(sys.GetClosurePtr() + 8)))
}

func strhash(p unsafe.Pointer, seed uintptr) uintptr {
	s := *(*string)(p)
	return hashBytes(unsafe.Pointer(unsafe.StringData(s)), seed, uintptr(len(s)))
}

func f32hash(p unsafe.Pointer, seed uintptr) uintptr {
	f := float64(*(*float32)(p))
	return f64hash(unsafe.Pointer(&f), seed)
}

func f64hash(p unsafe.Pointer, seed uintptr) uintptr {
	switch f := *(*float64)(p); {
	case f == 0: // The two zeros are equal.
		return mix(seed, 0)
	case isNaN(f): // No two are equal, so spread them out.
		return mix(seed, uintptr(rand()))
	}
	return mix(seed, *(*uintptr)(p))
}

func c64hash(p unsafe.Pointer, seed uintptr) uintptr {
	return f32hash(unsafe.Add(p, 4), f32hash(p, seed))
}

func c128hash(p unsafe.Pointer, seed uintptr) uintptr {
	return f64hash(unsafe.Add(p, 8), f64hash(p, seed))
}

func interhash(p unsafe.Pointer, seed uintptr) uintptr {
	v := (*iface)(p)
	return dynamicHash(dynamicType(v.tab), &v.data, seed)
}

func nilinterhash(p unsafe.Pointer, seed uintptr) uintptr {
	v := (*eface)(p)
	return dynamicHash(v._type, &v.data, seed)
}

// dynamicHash hashes the t in an interface, given the interface's data word.
func dynamicHash(t *abi.Type, data *unsafe.Pointer, seed uintptr) uintptr {
	switch {
	case t == nil:
		return seed
	case t.Equal == nil:
		panic(errorString("hash of unhashable type " + typeName(t)))
	case t.IsDirectIface():
		return typehash(t, unsafe.Pointer(data), mix(seed, 1))
	}
	return typehash(t, *data, mix(seed, 1))
}

// typehash hashes a value of any comparable type.
func typehash(t *abi.Type, p unsafe.Pointer, seed uintptr) uintptr {
	if t.TFlag&abi.TFlagRegularMemory != 0 {
		switch t.Size_ { // As the maps' fast paths do.
		case 4:
			return memhash32(p, seed)
		case 8:
			return memhash64(p, seed)
		}
		return hashBytes(p, seed, t.Size_)
	}
	switch t.Kind() {
	case abi.Float32:
		return f32hash(p, seed)
	case abi.Float64:
		return f64hash(p, seed)
	case abi.Complex64:
		return c64hash(p, seed)
	case abi.Complex128:
		return c128hash(p, seed)
	case abi.String:
		return strhash(p, seed)
	case abi.Interface:
		if len(t.InterfaceType().Methods) == 0 {
			return nilinterhash(p, seed)
		}
		return interhash(p, seed)
	case abi.Array:
		array := t.ArrayType()
		for i := range array.Len {
			seed = typehash(array.Elem, unsafe.Add(p, i*array.Elem.Size_), seed)
		}
	case abi.Struct:
		for _, field := range t.StructType().Fields {
			if !field.Name.IsBlank() {
				seed = typehash(field.Typ, unsafe.Add(p, field.Offset), seed)
			}
		}
	}
	return seed
}
