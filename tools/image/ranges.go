package image

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// Many ranges over a map come to the same in any order: they add up, copy, or collect the keys to
// sort them. This file finds the plainest, and kernel/std/chance/ranges.go says what becomes of them.
// Such a loop does not synchronise, so a thread that saw it half done would be in a data race.

// A mapLoop is a range over a map whose body we are reading.
type mapLoop struct {
	*outline
	key, value types.Object   // Either may be nil.
	sorted     types.Object   // The slice that the next statement sorts, or nil.
	changed    []types.Object // The variables that the body changes,
	read       []types.Object // and those that it computes with.
}

// ignoresOrder reports whether a statement ranges over a map, with the same result in every order.
func (o *outline) ignoresOrder(loop *ast.RangeStmt) bool {
	if !o.isMap(loop.X) || loop.Tok == token.ASSIGN {
		return false
	}
	l := &mapLoop{outline: o, key: o.variable(loop.Key), value: o.variable(loop.Value), sorted: o.sortedAfter(loop)}
	return l.commutes(loop.Body) && !slices.ContainsFunc(l.changed, func(v types.Object) bool {
		return v == nil || v == l.key || v == l.value || slices.Contains(l.read, v)
	})
}

// sortedAfter returns the slice that the statement after a loop sorts, or nil.
func (o *outline) sortedAfter(loop ast.Stmt) types.Object {
	block, ok := o.parents[loop].(*ast.BlockStmt)
	if !ok || block.List[len(block.List)-1] == loop {
		return nil
	}
	if next, ok := block.List[slices.Index(block.List, loop)+1].(*ast.ExprStmt); ok {
		call, ok := next.X.(*ast.CallExpr)
		if ok && len(call.Args) == 1 && slices.Contains([]string{"sort.Ints", "sort.Strings", "slices.Sort"}, o.imported(call.Fun)) {
			return o.variable(call.Args[0])
		}
	}
	return nil
}

// commutes reports whether a statement's effects for two entries can be swapped, provided that it reads nothing that it changes.
func (l *mapLoop) commutes(statement ast.Stmt) bool {
	switch s := statement.(type) {
	case nil:
		return true
	case *ast.BlockStmt:
		return !slices.ContainsFunc(s.List, func(inner ast.Stmt) bool { return !l.commutes(inner) })
	case *ast.IfStmt:
		return s.Init == nil && l.isPure(s.Cond) && l.commutes(s.Body) && l.commutes(s.Else)
	case *ast.IncDecStmt:
		return l.isSum(s.X)
	case *ast.ExprStmt:
		call, ok := s.X.(*ast.CallExpr)
		return ok && l.builtIn(call) == "delete" && len(call.Args) == 2 && l.isOwnEntry(call.Args[0], call.Args[1])
	case *ast.AssignStmt:
		return len(s.Lhs) == 1 && l.assignmentCommutes(s.Lhs[0], s.Tok, s.Rhs[0])
	}
	return false
}

func (l *mapLoop) assignmentCommutes(to ast.Expr, how token.Token, from ast.Expr) bool {
	if entry, ok := to.(*ast.IndexExpr); ok {
		return l.isOwnEntry(entry.X, entry.Index) && l.isPure(from)
	}
	if call, ok := from.(*ast.CallExpr); ok && l.builtIn(call) == "append" && len(call.Args) == 2 {
		l.changed = append(l.changed, l.sorted)
		return l.variable(to) == l.sorted && l.variable(call.Args[0]) == l.sorted && l.isPure(call.Args[1])
	}
	return (how == token.ADD_ASSIGN || how == token.SUB_ASSIGN) && l.isSum(to) && l.isPure(from)
}

// isSum reports whether e is an integer variable, and notes it as changed. Sums of other types depend on the order.
func (l *mapLoop) isSum(e ast.Expr) bool {
	v := l.variable(e)
	if v == nil {
		return false
	}
	l.changed = append(l.changed, v)
	basic, ok := v.Type().Underlying().(*types.Basic)
	return ok && basic.Info()&types.IsInteger != 0
}

// isOwnEntry reports whether m[index] is an entry of a map that no other round of the loop touches.
func (l *mapLoop) isOwnEntry(m, index ast.Expr) bool {
	return l.isMap(m) && l.isPure(m) && l.key != nil && l.variable(index) == l.key
}

// isPure reports whether an expression has no effect, and notes the variables that it reads.
func (l *mapLoop) isPure(expression ast.Expr) bool {
	switch e := expression.(type) {
	case *ast.BasicLit:
		return true
	case *ast.Ident:
		l.read = append(l.read, l.ObjectOf(e))
		return true
	case *ast.ParenExpr:
		return l.isPure(e.X)
	case *ast.SelectorExpr:
		return l.isPure(e.X)
	case *ast.UnaryExpr:
		return e.Op != token.ARROW && e.Op != token.AND && l.isPure(e.X)
	case *ast.BinaryExpr:
		return l.isPure(e.X) && l.isPure(e.Y)
	case *ast.IndexExpr:
		return l.isOwnEntry(e.X, e.Index)
	case *ast.CallExpr:
		return len(e.Args) == 1 && (l.converts(e) || l.builtIn(e) == "len" && !l.isMap(e.Args[0])) && l.isPure(e.Args[0])
	}
	return false
}
