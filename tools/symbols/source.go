package symbols

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A source is a file's text, and its syntax once that is needed.
type source struct {
	lines     []string
	positions *token.FileSet
	syntax    *ast.File
}

func (t *Table) source(file string) *source {
	if t.sources[file] == nil {
		text, _ := t.image.Source(file) // A file that is gone has no lines to show.
		t.sources[file] = &source{lines: strings.Split(string(text), "\n")}
	}
	return t.sources[file]
}

// Path returns where a frame's file is on this host.
func (t *Table) Path(f Frame) string { return t.image.SourcePath(f.File) }

// Text returns a frame's line of source, without its indentation.
func (t *Table) Text(f Frame) string {
	lines := t.source(f.File).lines
	if f.Line < 1 || f.Line > len(lines) {
		return ""
	}
	return strings.TrimSpace(lines[f.Line-1])
}

// nodes returns the syntax that covers a frame's line, outermost first.
func (t *Table) nodes(f Frame) []ast.Node {
	s := t.source(f.File)
	if s.syntax == nil {
		s.positions = token.NewFileSet()
		s.syntax, _ = parser.ParseFile(s.positions, f.File, strings.Join(s.lines, "\n"), parser.SkipObjectResolution)
	}
	var nodes []ast.Node
	for node := range ast.Preorder(s.syntax) {
		first, last := node.Pos(), node.End()
		switch n := node.(type) { // The lines of a body are not those of its statement.
		case *ast.RangeStmt:
			last = n.Body.Lbrace
		case *ast.CallExpr:
			last = n.Lparen
		case *ast.AssignStmt, *ast.ValueSpec, *ast.KeyValueExpr, *ast.GoStmt:
			last = first
		}
		if s.positions.Position(first).Line <= f.Line && f.Line <= s.positions.Position(last).Line {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// Operand returns the expression that the user's code operates on in a stack:
// "forks[i]" for forks[i].Wait(), and "done" for <-done. A line table knows
// nothing finer than a line, so it returns "" if the line leaves a doubt.
func (t *Table) Operand(returns []uint64, channel bool) string {
	stack := t.Stack(returns)
	i := slices.IndexFunc(stack, Frame.Own)
	if i < 0 {
		return ""
	}
	var found []ast.Expr
	for _, node := range t.nodes(stack[i]) {
		if channel {
			found = append(found, channelOf(node))
		} else {
			found = append(found, t.receiverOf(node, stack[:i], stack[i].File))
		}
	}
	return only(found)
}

// receiverOf returns x if node is a call x.Method() that could have led to the inner frames.
func (t *Table) receiverOf(node ast.Node, inner []Frame, file string) ast.Expr {
	call, ok := node.(*ast.CallExpr)
	if !ok {
		return nil
	}
	method, ok := call.Fun.(*ast.SelectorExpr)
	if !ok || t.source(file).imports(types.ExprString(method.X)) {
		return nil
	}
	if len(inner) > 0 && !strings.HasSuffix(inner[len(inner)-1].Function, "."+method.Sel.Name) {
		return nil
	}
	return method.X
}

// imports reports whether name is that of an imported package.
func (s *source) imports(name string) bool {
	return slices.ContainsFunc(s.syntax.Imports, func(spec *ast.ImportSpec) bool {
		if spec.Name != nil {
			return spec.Name.Name == name
		}
		return strings.HasSuffix("/"+strings.Trim(spec.Path.Value, "\"`"), "/"+name)
	})
}

// channelOf returns the channel that node sends on, receives from or closes.
func channelOf(node ast.Node) ast.Expr {
	switch n := node.(type) {
	case *ast.SendStmt:
		return n.Chan
	case *ast.RangeStmt:
		return n.X
	case *ast.UnaryExpr:
		if n.Op == token.ARROW {
			return n.X
		}
	case *ast.CallExpr:
		if types.ExprString(n.Fun) == "close" && len(n.Args) == 1 {
			return n.Args[0]
		}
	}
	return nil
}

// Assignee returns the name that the user's code gives to what it makes in a
// stack: the variable or field assigned, or the function of a go statement.
// It returns "" if there is none, or more than one.
func (t *Table) Assignee(returns []uint64) string {
	place, ok := t.Place(returns)
	if !ok {
		return ""
	}
	var found []ast.Expr
	for _, node := range t.nodes(place) {
		switch n := node.(type) {
		case *ast.GoStmt:
			if _, anonymous := n.Call.Fun.(*ast.FuncLit); anonymous {
				return ""
			}
			return types.ExprString(n.Call.Fun)
		case *ast.AssignStmt:
			found = append(found, n.Lhs...)
		case *ast.KeyValueExpr:
			found = append(found, n.Key)
		case *ast.ValueSpec:
			for _, name := range n.Names {
				found = append(found, name)
			}
		case *ast.ForStmt: // Its counter is not what was made.
			if n.Init != nil && t.source(place.File).positions.Position(n.Init.Pos()).Line == place.Line {
				return ""
			}
		}
	}
	return only(found)
}

// only returns the text of the expressions if they all read the same.
func only(expressions []ast.Expr) string {
	var text string
	for _, e := range expressions {
		if e == nil {
			continue
		}
		this := types.ExprString(e)
		if this == "_" || text != "" && this != text {
			return ""
		}
		text = this
	}
	return text
}
