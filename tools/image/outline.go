package image

import (
	"go/ast"
	"go/types"
	"path"
	"slices"
	"strings"
)

// An outline is what we can tell of one of the user's packages without reading those that it imports.
type outline struct {
	types.Info
	parents map[ast.Node]ast.Node
	named   map[string][]*ast.Ident // Every identifier, by its name.
	isMain  bool
}

func newOutline(sources []*source) *outline {
	o := &outline{
		Info:    types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}},
		parents: map[ast.Node]ast.Node{}, named: map[string][]*ast.Ident{}, isMain: sources[0].syntax.Name.Name == "main",
	}
	var files []*ast.File
	for _, s := range sources {
		files = append(files, s.syntax)
		ast.PreorderStack(s.syntax, nil, func(node ast.Node, above []ast.Node) bool {
			if len(above) > 0 {
				o.parents[node] = above[len(above)-1]
			}
			if name, ok := node.(*ast.Ident); ok {
				o.named[name.Name] = append(o.named[name.Name], name)
			}
			return true
		})
	}
	// Every use of an import is an error, but the checker goes on, and finds what the other names mean.
	config := types.Config{Importer: emptyPackages{}, Error: func(error) {}}
	_, _ = config.Check("", sources[0].positions, files, &o.Info)
	return o
}

type emptyPackages struct{}

func (emptyPackages) Import(importPath string) (*types.Package, error) {
	p := types.NewPackage(importPath, path.Base(strings.TrimSuffix(importPath, "/v2")))
	p.MarkComplete()
	return p, nil
}

// imported returns the full name of what an expression selects from a package, as in "time.Sleep", or "".
func (o *outline) imported(e ast.Expr) string {
	if selector, ok := e.(*ast.SelectorExpr); ok {
		if p, ok := o.variable(selector.X).(*types.PkgName); ok {
			return p.Imported().Path() + "." + selector.Sel.Name
		}
	}
	return ""
}

// converts reports whether a call is a conversion to one of the usual types of number.
func (o *outline) converts(call *ast.CallExpr) bool {
	builtIn, isType := o.variable(call.Fun).(*types.TypeName)
	return isType && builtIn.Pkg() == nil && slices.Contains([]string{"int", "int32", "int64", "uint", "uint32", "uint64", "float32", "float64"}, builtIn.Name()) ||
		slices.Contains([]string{"time.Duration", "interlock/sched.Duration"}, o.imported(call.Fun))
}

// builtIn returns the name of the built-in function that is called, or "".
func (o *outline) builtIn(call *ast.CallExpr) string {
	if function, ok := o.variable(call.Fun).(*types.Builtin); ok {
		return function.Name()
	}
	return ""
}

// variable returns what an expression names, if it is just a name, and else nil.
func (o *outline) variable(e ast.Expr) types.Object {
	name, _ := e.(*ast.Ident)
	return o.ObjectOf(name)
}

func (o *outline) isMap(e ast.Expr) bool {
	t := o.TypeOf(e)
	if t != nil {
		_, ok := t.Underlying().(*types.Map)
		return ok
	}
	return false
}

// mentions returns every identifier that may stand for an object, but for its declaration.
func (o *outline) mentions(object types.Object) (found []*ast.Ident) {
	for _, name := range o.named[object.Name()] {
		selector, selects := o.parents[name].(*ast.SelectorExpr)
		meaning := o.ObjectOf(name)
		if name.Pos() != object.Pos() && (meaning == object || meaning == nil && !(selects && selector.Sel == name)) {
			found = append(found, name)
		}
	}
	return found
}

// isPrivate reports whether no other package can use an object.
func (o *outline) isPrivate(object types.Object) bool { return o.isMain || !object.Exported() }

// function returns the declaration of the function whose body a node is directly in, or nil if that is a literal.
func (o *outline) function(node ast.Node) *ast.FuncDecl {
	for ; node != nil; node = o.parents[node] {
		switch f := node.(type) {
		case *ast.FuncDecl:
			return f
		case *ast.FuncLit:
			return nil
		}
	}
	return nil
}
