package image

import (
	"go/ast"
	"slices"
)

// A generator that is seeded from the clock is explored like the top-level functions.
// This file finds such seeds, and kernel/std/chance/seed.go says what becomes of them.

var seedTakers = []string{"math/rand.NewSource", "math/rand.Seed", "math/rand/v2.NewPCG"}

// seedFrom returns the seed that is computed from a call of time.Now, if that is all that the call is for.
func (o *outline) seedFrom(now *ast.CallExpr) ast.Expr {
	if o.imported(now.Fun) != "time.Now" {
		return nil
	}
	for e := ast.Expr(now); ; {
		switch user := o.parents[e].(type) {
		case *ast.ParenExpr, *ast.BinaryExpr, *ast.SelectorExpr:
			e = user.(ast.Expr)
		case *ast.CallExpr:
			if slices.Contains(seedTakers, o.imported(user.Fun)) {
				return e
			}
			if user.Fun != e && !o.converts(user) {
				return nil
			}
			e = user
		default:
			return nil
		}
	}
}
