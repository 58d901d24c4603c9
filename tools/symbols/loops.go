package symbols

import (
	"debug/dwarf"
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"slices"
	"strings"
)

// A Span is the code from one address up to another.
type Span struct{ From, To uint32 }

// Loops returns the user's code that lies in a loop with no way out, or in `select {}`,
// and that of each `for range` with no variable, which ignores what it receives.
func (t *Table) Loops() (endless, bare []Span) {
	files := map[string]loopLines{}
	for _, u := range t.units {
		rows, _ := t.dwarf.LineReader(u.entry)
		if rows == nil || !slices.ContainsFunc(rows.Files(), isOwnFile) {
			continue
		}
		var row, next dwarf.LineEntry
		for ; rows.Next(&next) == nil; row = next {
			if row.EndSequence || !isOwnFile(row.File) {
				continue
			}
			name := path.Clean(row.File.Name)
			if _, known := files[name]; !known {
				files[name] = readLoops(strings.Join(t.source(name).lines, "\n"))
			}
			span := Span{uint32(row.Address), uint32(next.Address)}
			if files[name].endless[row.Line] {
				endless = appendSpan(endless, span)
			}
			if files[name].bare[row.Line] {
				bare = appendSpan(bare, span)
			}
		}
	}
	return endless, bare
}

func isOwnFile(f *dwarf.LineFile) bool { return f != nil && Frame{File: path.Clean(f.Name)}.Own() }

func appendSpan(spans []Span, next Span) []Span {
	if last := len(spans) - 1; last >= 0 && spans[last].To == next.From {
		spans[last].To = next.To
		return spans
	}
	return append(spans, next)
}

// loopLines holds sets of lines of one file.
type loopLines struct{ endless, bare map[int]bool }

func readLoops(text string) loopLines {
	lines, positions := loopLines{map[int]bool{}, map[int]bool{}}, token.NewFileSet()
	mark := func(set map[int]bool, from, to token.Pos, value bool) {
		for line := positions.Position(from).Line; line <= positions.Position(to).Line; line++ {
			set[line] = value
		}
	}
	syntax, _ := parser.ParseFile(positions, "", text, parser.SkipObjectResolution)
	for node := range ast.Preorder(syntax) {
		switch n := node.(type) {
		case *ast.FuncLit: // Its body may run on another thread, outside the loop around it.
			if body := n.Body.List; len(body) > 0 && positions.Position(body[0].Pos()).Line > positions.Position(n.Body.Lbrace).Line {
				mark(lines.endless, body[0].Pos(), body[len(body)-1].End(), false)
			}
		case *ast.ForStmt:
			if name, ok := n.Cond.(*ast.Ident); (n.Cond == nil || ok && name.Name == "true") && !canLeave(n.Body, true) {
				mark(lines.endless, n.Pos(), n.End(), true)
			}
		case *ast.SelectStmt:
			if len(n.Body.List) == 0 {
				mark(lines.endless, n.Pos(), n.End(), true)
			}
		case *ast.RangeStmt: // A thread stands on this line only to receive, and a ticker's channel is never closed.
			if !canLeave(n.Body, true) {
				mark(lines.endless, n.Pos(), n.Body.Lbrace, true)
			}
			if name, ok := n.Key.(*ast.Ident); n.Key == nil || ok && name.Name == "_" && n.Value == nil {
				mark(lines.bare, n.Pos(), n.Body.Lbrace, !receivesWithin(n, positions))
			}
		}
	}
	return lines
}

// canLeave reports whether a statement may jump out of the loop whose body it is part of.
func canLeave(statement ast.Node, breakLeaves bool) (leaves bool) {
	ast.Inspect(statement, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.FuncLit:
			return false
		case *ast.ReturnStmt:
			leaves = true
		case *ast.BranchStmt:
			leaves = leaves || n.Label != nil || n.Tok == token.BREAK && breakLeaves
		case *ast.ForStmt, *ast.RangeStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
			if breakLeaves {
				leaves = leaves || canLeave(n, false)
				return false
			}
		}
		return true
	})
	return leaves
}

// receivesWithin reports whether a range statement has some other receive on its first line.
func receivesWithin(loop *ast.RangeStmt, positions *token.FileSet) bool {
	for node := range ast.Preorder(loop) {
		if n, ok := node.(*ast.UnaryExpr); ok && n.Op == token.ARROW && positions.Position(n.Pos()).Line <= positions.Position(loop.Body.Lbrace).Line {
			return true
		}
	}
	return false
}
