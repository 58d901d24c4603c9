package image

import (
	"go/ast"
	"slices"
	"strings"
)

// chanceName is what the user's files call package chance, once we have marked them.
const chanceName = "interlockChance"

// markChoices marks, in the files of one package, the places where the explorer can save itself a choice or a reading of the clock.
func markChoices(sources []*source) {
	for _, s := range sources {
		s.marks = nil
	}
	if len(sources) == 0 || slices.ContainsFunc(sources, func(s *source) bool { return !s.whole }) {
		return
	}
	o, draws := newOutline(sources), slices.ContainsFunc(sources, (*source).importsRand)
	for _, s := range sources {
		for node := range ast.Preorder(s.syntax) {
			if loop, ok := node.(*ast.RangeStmt); ok && o.ignoresOrder(loop) {
				s.mark(loop.X, "InAnyOrder(")
			}
			if call, ok := node.(*ast.CallExpr); ok && draws {
				s.markRandom(o, call)
			}
		}
		if len(s.marks) > 0 {
			s.marks = append(s.marks, insertion{s.syntax.Name.End(), "; import " + chanceName + ` "interlock/kernel/std/chance"`})
		}
	}
}

func (s *source) importsRand() bool {
	return slices.ContainsFunc(s.syntax.Imports, func(spec *ast.ImportSpec) bool { return strings.Contains(spec.Path.Value, "math/rand") })
}

func (s *source) markRandom(o *outline, call *ast.CallExpr) {
	if o.isSleepDraw(call) {
		s.mark(call, "EndSleepDraw("+chanceName+".BeginSleepDraw(), ")
	} else if seed := o.seedFrom(call); seed != nil {
		s.mark(seed, "ClockSeed(")
		s.mark(call.Fun, "SeedClock(")
	}
}

// mark makes an expression the last argument of a call into package chance.
func (s *source) mark(e ast.Expr, opening string) {
	s.marks = append(s.marks, insertion{e.Pos(), " " + chanceName + "." + opening}, insertion{e.End(), ")"})
}

// withoutMarks returns the program as the user wrote it, or nil if it has no marks.
func (p *Program) withoutMarks() *Program {
	plain := *p
	plain.files = slices.Clone(p.files)
	for i, f := range p.files {
		plain.files[i].text = f.unmarked
	}
	if plain.Digest() == p.Digest() {
		return nil
	}
	return &plain
}
