//go:build interlock

package runtime

import (
	"internal/abi"
	"internal/runtime/atomic"
	"unsafe"
)

// Compiled code compares method tables by address, so each pair of interface
// and type must have only one. The hash table that holds them only ever grows,
// and needs no lock. Its contents make no difference to what a program does,
// so they are allocated where heap.Divert does not see them.
var itabs [256]atomic.Pointer[itabEntry]

type itabEntry struct {
	next *itabEntry
	tab  *abi.ITab // Its first method is 0 if the type does not implement the interface.
}

// findItab returns t's method table for inter, or nil if t lacks a method.
func findItab(inter *abi.InterfaceType, t *abi.Type) *abi.ITab {
	bucket := &itabs[uint8(inter.Hash^t.Hash)]
	for {
		first := bucket.Load()
		for e := first; e != nil; e = e.next {
			if e.tab.Inter == inter && e.tab.Type == t {
				if e.tab.Fun[0] == 0 {
					return nil
				}
				return e.tab
			}
		}
		e := (*itabEntry)(allocate(unsafe.Sizeof(itabEntry{}), true, 0))
		e.next, e.tab = first, compiledItab(inter, t)
		if e.tab == nil {
			e.tab = makeItab(inter, t)
		}
		bucket.CompareAndSwapNoWB(first, e)
	}
}

func makeItab(inter *abi.InterfaceType, t *abi.Type) *abi.ITab {
	tab := (*abi.ITab)(allocate(unsafe.Sizeof(abi.ITab{})+8*uintptr(len(inter.Methods)), true, 0))
	tab.Inter, tab.Type, tab.Hash = inter, t, t.Hash
	code := unsafe.Slice(&tab.Fun[0], len(inter.Methods))
	for i, want := range inter.Methods {
		code[i] = findMethod(t, inter, want)
		if code[i] == 0 {
			code[0] = 0
			break
		}
	}
	return tab
}

// findMethod returns the code with which t implements a method of inter, or 0.
func findMethod(t *abi.Type, inter *abi.InterfaceType, want abi.Imethod) uintptr {
	if t.Uncommon() == nil {
		return 0
	}
	wantName := nameAt(want.Name)
	for _, m := range t.Uncommon().Methods() {
		name := nameAt(m.Name)
		if typeAt(m.Mtyp) == typeAt(want.Typ) && name.Name() == wantName.Name() &&
			qualifier(name, packagePath(t)) == qualifier(wantName, inter.PkgPath.Name()) {
			return uintptr(codeAt(m.Ifn))
		}
	}
	return 0
}

// assertE2I is findItab for an assertion that panics if it fails.
func assertE2I(inter *abi.InterfaceType, t *abi.Type) *abi.ITab {
	if tab := assertE2I2(inter, t); tab != nil {
		return tab
	}
	err := &TypeAssertionError{have: t, want: &inter.Type}
	for _, want := range inter.Methods {
		if t != nil && findMethod(t, inter, want) == 0 {
			err.missingMethod = nameAt(want.Name).Name()
			break
		}
	}
	panic(err)
}

func assertE2I2(inter *abi.InterfaceType, t *abi.Type) *abi.ITab {
	if t == nil {
		return nil
	}
	return findItab(inter, t)
}

func typeAssert(assertion *abi.TypeAssert, t *abi.Type) *abi.ITab {
	if assertion.CanFail {
		return assertE2I2(assertion.Inter, t)
	}
	return assertE2I(assertion.Inter, t)
}

// interfaceSwitch returns the first of a type switch's interfaces that t implements.
func interfaceSwitch(s *abi.InterfaceSwitch, t *abi.Type) (int, *abi.ITab) {
	for i, inter := range unsafe.Slice(&s.Cases[0], s.NCases) {
		if tab := findItab(inter, t); tab != nil {
			return i, tab
		}
	}
	return s.NCases, nil
}

// Compiled code looks in these caches before it calls the two functions above.
// They stay empty.
var (
	emptyTypeAssertCache      abi.TypeAssertCache
	emptyInterfaceSwitchCache abi.InterfaceSwitchCache
)

func dynamicType(tab *abi.ITab) *abi.Type {
	if tab == nil {
		return nil
	}
	return tab.Type
}
