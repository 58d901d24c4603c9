//go:build interlock

package runtime

import (
	"internal/abi"
	"internal/bytealg"
	"internal/runtime/sys"
	"internal/stringslite"
	_ "unsafe" // For go:linkname.
)

// The wording of these errors is Go's, since programs match on it.

// Error is the type of every run-time error.
type Error interface {
	error
	RuntimeError()
}

// A plainError is a run-time error, and an errorString is one that says so.
type (
	plainError  string
	errorString string
)

func (e plainError) Error() string  { return string(e) }
func (e plainError) RuntimeError()  {}
func (e errorString) Error() string { return "runtime error: " + string(e) }
func (e errorString) RuntimeError() {}

// A PanicNilError is what recover returns after panic(nil).
type PanicNilError struct{ _ [0]*PanicNilError }

// Error returns the message.
func (*PanicNilError) Error() string { return "panic called with nil argument" }

// RuntimeError marks the type as an Error.
func (*PanicNilError) RuntimeError() {}

// A TypeAssertionError explains a failed type assertion.
type TypeAssertionError struct {
	static, have, want *abi.Type
	missingMethod      string
}

// RuntimeError marks the type as an Error.
func (*TypeAssertionError) RuntimeError() {}

// Error returns the message.
func (e *TypeAssertionError) Error() string {
	const prefix = "interface conversion: "
	static, want := "interface", typeName(e.want)
	if e.static != nil {
		static = typeName(e.static)
	}
	if e.have == nil {
		return prefix + static + " is nil, not " + want
	}
	have := typeName(e.have)
	if e.missingMethod != "" {
		return prefix + have + " is not " + want + ": missing method " + e.missingMethod
	}
	text := prefix + static + " is " + have + ", not " + want
	switch {
	case have != want:
		return text
	case packagePath(e.have) != packagePath(e.want):
		return text + " (types from different packages)"
	}
	return text + " (types from different scopes)"
}

//go:linkname panicPlain
func panicPlain(message string) { panic(plainError(message)) }

// sigpanic is entered as if the instruction that used a nil pointer had called it.
//
//go:linkname sigpanic
func sigpanic() { panic(errorString("invalid memory address or nil pointer dereference")) }

func panicdivide()             { panic(errorString("integer divide by zero")) }
func panicoverflow()           { panic(errorString("integer overflow")) }
func panicshift()              { panic(errorString("negative shift amount")) }
func panicmakeslicelen()       { panic(errorString("makeslice: len out of range")) }
func panicmakeslicecap()       { panic(errorString("makeslice: cap out of range")) }
func panicunsafeslicelen()     { panic(errorString("unsafe.Slice: len out of range")) }
func panicunsafeslicenilptr()  { panic(errorString("unsafe.Slice: ptr is nil and len is not zero")) }
func panicunsafestringlen()    { panic(errorString("unsafe.String: len out of range")) }
func panicunsafestringnilptr() { panic(errorString("unsafe.String: ptr is nil and len is not zero")) }

func panicnildottype(want *abi.Type) { panic(&TypeAssertionError{want: want}) }

func panicdottypeE(have, want, static *abi.Type) {
	panic(&TypeAssertionError{static: static, have: have, want: want})
}

func panicdottypeI(have *abi.ITab, want, static *abi.Type) {
	panicdottypeE(dynamicType(have), want, static)
}

// panicwrap is called by pkg.(*T).M, the wrapper of a value method, when the pointer is nil.
func panicwrap() {
	pkg, rest, _ := stringslite.Cut(FuncForPC(sys.GetCallerPC()-1).Name(), ".(*")
	end := bytealg.LastIndexByteString(rest, ')')
	receiver, method := rest[:end], rest[end+1:]
	panicPlain("value method " + pkg + "." + receiver + method + " called using nil *" + receiver + " pointer")
}

func panicrangestate(state int) {
	const continued = "range function continued iteration after "
	switch abi.RF_State(state) {
	case abi.RF_DONE:
		panic(errorString(continued + "function for loop body returned false"))
	case abi.RF_PANIC:
		panic(errorString(continued + "loop body panic"))
	case abi.RF_EXHAUSTED:
		panic(errorString(continued + "whole loop exit"))
	}
	panic(errorString("range function recovered a loop body panic and did not resume panicking"))
}
