package image

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A random number that sets only the length of a sleep need not be explored.
// This file finds such numbers, and kernel/std/chance/sleep.go says what becomes of them.

// drawNames are the functions and methods of math/rand and math/rand/v2 that give one number.
var drawNames = strings.Fields(`Int Intn IntN N Int31 Int31n Int32 Int32N Int63 Int63n Int64 Int64N
	Uint UintN Uint32 Uint32N Uint64 Uint64N Float32 Float64 ExpFloat64 NormFloat64`)

// isSleepDraw reports whether a call may draw a random number, and its result only sets a sleep.
// We cannot tell whether a method is math/rand's, but to mark another does no harm.
func (o *outline) isSleepDraw(call *ast.CallExpr) bool {
	selector, ok := call.Fun.(*ast.SelectorExpr)
	if !ok || !slices.Contains(drawNames, selector.Sel.Name) || o.Uses[selector.Sel] != nil {
		return false
	}
	if name := o.imported(selector); name != "" && !strings.HasPrefix(name, "math/rand") {
		return false
	}
	for node := range ast.Preorder(call) {
		if inner, ok := node.(*ast.CallExpr); ok && inner != call && !o.converts(inner) && o.builtIn(inner) == "" {
			return false // It might draw a number of its own.
		}
	}
	return sleepFlow{o, map[types.Object]bool{}}.onlySleeps(call)
}

// A sleepFlow follows a value through arithmetic, variables, parameters and results.
type sleepFlow struct {
	*outline
	followed map[types.Object]bool
}

// onlySleeps reports whether the value of e goes nowhere but into the lengths of sleeps.
func (f sleepFlow) onlySleeps(e ast.Expr) bool {
	switch user := f.parents[e].(type) {
	case *ast.ParenExpr:
		return f.onlySleeps(user)
	case *ast.BinaryExpr: // A small number must give a short sleep, and must not be a divisor.
		return (user.Op == token.ADD || user.Op == token.MUL || user.Op == token.REM && user.X == e) && f.onlySleeps(user)
	case *ast.CallExpr:
		i := slices.Index(user.Args, e)
		return i >= 0 && f.argumentOnlySleeps(user, i)
	case *ast.AssignStmt:
		if !slices.Contains([]token.Token{token.DEFINE, token.ASSIGN, token.ADD_ASSIGN, token.MUL_ASSIGN}, user.Tok) {
			return false
		}
		i := slices.Index(user.Rhs, e)
		if i < 0 {
			return true // It is overwritten.
		}
		return i < len(user.Lhs) && f.variableOnlySleeps(f.variable(user.Lhs[i]))
	case *ast.ValueSpec:
		i := slices.Index(user.Values, e)
		return i >= 0 && i < len(user.Names) && f.variableOnlySleeps(f.Defs[user.Names[i]])
	case *ast.ReturnStmt:
		return len(user.Results) == 1 && f.resultOnlySleeps(f.function(user))
	}
	return false
}

func (f sleepFlow) argumentOnlySleeps(call *ast.CallExpr, i int) bool {
	switch f.imported(call.Fun) {
	case "time.Sleep", "interlock/sched.Sleep":
		return true
	case "time.After":
		receive, ok := f.parents[call].(*ast.UnaryExpr)
		return ok && receive.Op == token.ARROW && f.isDiscarded(receive)
	}
	if f.converts(call) {
		return f.onlySleeps(call)
	}
	callee, ok := f.variable(call.Fun).(*types.Func)
	return ok && i < callee.Signature().Params().Len() && f.variableOnlySleeps(callee.Origin().Signature().Params().At(i))
}

func (f sleepFlow) isDiscarded(e ast.Expr) bool {
	_, alone := f.parents[e].(*ast.ExprStmt)
	return alone
}

func (f sleepFlow) variableOnlySleeps(object types.Object) bool {
	v, ok := object.(*types.Var)
	if !ok || v.Kind() == types.ResultVar || !f.isPrivate(v) {
		return false
	}
	return f.everyMention(v, func(name *ast.Ident) bool { return f.onlySleeps(name) })
}

func (f sleepFlow) resultOnlySleeps(decl *ast.FuncDecl) bool {
	if decl == nil || decl.Recv != nil {
		return false
	}
	function, ok := f.Defs[decl.Name].(*types.Func)
	if !ok || !f.isPrivate(function) || function.Signature().Results().Len() != 1 || function.Signature().Results().At(0).Name() != "" {
		return false
	}
	return f.everyMention(function, func(name *ast.Ident) bool {
		call, ok := f.parents[name].(*ast.CallExpr)
		return ok && call.Fun == name && f.onlySleeps(call)
	})
}

// everyMention reports whether all the mentions of an object pass a test. If we
// come to an object again, the first visit will find whatever is wrong with it.
func (f sleepFlow) everyMention(object types.Object, passes func(*ast.Ident) bool) bool {
	if f.followed[object] {
		return true
	}
	f.followed[object] = true
	return !slices.ContainsFunc(f.mentions(object), func(name *ast.Ident) bool { return !passes(name) })
}
