package symbols

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"math"
	"slices"
	"strconv"
	"strings"
)

// An Access is a read or write of memory, as the kernel knows it.
type Access struct {
	Addr   uint64
	Size   int64
	Made   []uint64 // The return address of the call that allocated the heap object, if it is in one.
	Offset int64    // From the start of that object.
	Used   []uint64 // The stack that made the access.
}

// A Datum is what the source calls some bytes of memory.
type Datum struct {
	Name string // Such as "flag[1]" or "b.count". Empty if the source leaves a doubt.
	Type Scalar
}

// A Scalar is a sort of value that fits in a register.
type Scalar int

// The scalars.
const (
	Unknown Scalar = iota // Or no scalar at all.
	Bool
	Signed
	Unsigned
	Float
	Pointer
)

// Format writes a value of size bytes as Go would. What is unknown counts as signed.
func (s Scalar) Format(bits uint64, size int64) string {
	unused := 64 - 8*min(max(size, 1), 8)
	bits = bits << unused >> unused
	switch {
	case s == Bool:
		return strconv.FormatBool(bits != 0)
	case s == Unsigned && bits < 1<<32:
		return strconv.FormatUint(bits, 10)
	case s == Float && size == 4:
		return fmt.Sprint(math.Float32frombits(uint32(bits)))
	case s == Float:
		return fmt.Sprint(math.Float64frombits(bits))
	case s == Pointer && bits == 0:
		return "nil"
	case s == Pointer || s == Unsigned: // So large a number is an address, or a set of bits.
		return fmt.Sprintf("%#x", bits)
	}
	return strconv.FormatInt(int64(bits<<unused)>>unused, 10)
}

// Datum names the memory of an access: by the global or the captured local that
// it is part of, or else by the expression that reaches it, or else by what its
// allocation was assigned to.
func (t *Table) Datum(a Access) Datum {
	if d := t.global(a.Addr, a.Size); d.Name != "" {
		return d
	}
	if t.isInside(a.Used, watchOpenness) {
		return Datum{Name: cmp.Or(t.Operand(a.Used, true), t.Assignee(a.Made), "a channel") + "'s open state"}
	}
	object, offset := t.allocation(a.Made, a.Offset)
	var (
		path   string
		scalar Scalar
	)
	if object.typ != nil {
		path, scalar = t.selector(object.typ, offset, a.Size)
	}
	var line []ast.Node
	if place, ok := t.Place(a.Used); ok {
		line = t.nodes(place)
	}
	owner := t.Assignee(a.Made)
	switch {
	case object.local != "":
		return Datum{object.local + path, scalar}
	case strings.HasPrefix(path, "."):
		if object.hasField(owner) { // It is a key in the literal that made the struct.
			owner = ""
		}
		owner = cmp.Or(structIn(line, path), owner, object.typeName())
	case strings.HasPrefix(path, "["):
		owner = cmp.Or(owner, indexedIn(line), firstIndexed(line))
	case object.typ != nil && scalar != Unknown && owner != "":
		owner = "*" + owner
	default:
		owner, path = cmp.Or(t.expression(a.Used, line), owner), ""
	}
	if owner == "" {
		return Datum{t.expression(a.Used, line), scalar}
	}
	return Datum{owner + path, scalar}
}

// IsNotional reports whether a stack's access is one that a channel or Go's sync
// reports only so that the checkers can see the operation race with something.
func (t *Table) IsNotional(used []uint64) bool {
	return t.isInside(used, watchOpenness) || t.isInside(used, "sync.")
}

// IsEndOfTest reports whether a stack's access is to the flag that says that a test has ended.
func (t *Table) IsEndOfTest(used []uint64) bool {
	stack := t.Stack(used)
	return len(stack) > 0 && strings.HasPrefix(stack[0].Function, "testing.(*common).") // That package reports no other access.
}

// watchOpenness reports the word of a channel that a send reads and a close writes.
const watchOpenness = "interlock/kernel/std/channel.(*Channel).watchOpenness"

// isInside reports whether the user's innermost call in a stack has led to a function whose name has a prefix.
func (t *Table) isInside(used []uint64, prefix string) bool {
	stack := t.Stack(used)
	inner := stack[:max(0, slices.IndexFunc(stack, Frame.Own))]
	return slices.ContainsFunc(inner, func(f Frame) bool { return strings.HasPrefix(f.Function, prefix) })
}

// structIn returns x if a line has x.field, for the field with which path starts.
func structIn(line []ast.Node, path string) string {
	field := strings.FieldsFunc(path, func(r rune) bool { return r == '.' || r == '[' })[0]
	var found []ast.Expr
	for _, node := range line {
		if s, ok := node.(*ast.SelectorExpr); ok && s.Sel.Name == field {
			found = append(found, s.X)
		}
	}
	return only(found)
}

// indexedIn returns the slice or map that a line looks into.
func indexedIn(line []ast.Node) string {
	var found []ast.Expr
	for _, node := range line {
		switch n := node.(type) {
		case *ast.IndexExpr:
			found = append(found, n.X)
		case *ast.RangeStmt:
			found = append(found, n.X)
		case *ast.CallExpr:
			if slices.Contains([]string{"append", "clear", "delete", "len"}, types.ExprString(n.Fun)) && len(n.Args) > 0 {
				found = append(found, n.Args[0])
			}
		}
	}
	return only(found)
}

// firstIndexed returns the slice with which a line's only chain of indexes starts: a for a[i].b[j].
func firstIndexed(line []ast.Node) string {
	return indexedIn(slices.DeleteFunc(slices.Clone(line), func(node ast.Node) bool {
		index, ok := node.(*ast.IndexExpr)
		return !ok || strings.Contains(types.ExprString(index.X), "[")
	}))
}

// expression returns what a line accesses, going by its text alone.
func (t *Table) expression(used []uint64, line []ast.Node) string {
	stack := t.Stack(used)
	inner := stack[:max(0, slices.IndexFunc(stack, Frame.Own))]
	called := func(part string) bool {
		return slices.ContainsFunc(inner, func(f Frame) bool { return strings.Contains(f.Function, part) })
	}
	switch {
	case called("runtime.map") || called("runtime/maps."):
		return indexedIn(line)
	case called(").") && t.Operand(used, false) != "": // A method of Volatile, of an atomic, or of a container.
		return t.Operand(used, false)
	}
	var found []ast.Expr
	for _, node := range line {
		switch n := node.(type) {
		case *ast.StarExpr, *ast.IndexExpr:
			found = append(found, n.(ast.Expr))
		case *ast.UnaryExpr:
			if n.Op == token.AND && called("atomic.") {
				return types.ExprString(n.X)
			}
		}
	}
	return only(found)
}
