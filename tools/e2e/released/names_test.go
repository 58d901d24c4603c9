package released

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"interlock/tools/e2e"
)

var releasedPackages = strings.Fields(`arch arch/seam sched sync user/check user/program user/labs/kit
	kernel/console kernel/parallel kernel/stm kernel/disk kernel/disk/stable kernel/disk/wal kernel/txn kernel/txn/schedule`)

// ends are constants that only count the others of their type, and so grow when one is added.
var ends = map[string]bool{"seam.Kinds": true}

func TestReleasedNamesRemain(t *testing.T) {
	t.Parallel()
	check(t, "testdata/names.txt", func(t *testing.T, root string) []string { return names(t, root, releasedPackages...) })
}

// names describes what some packages export.
func names(t *testing.T, root string, folders ...string) []string {
	l := &loader{root: root, positions: token.NewFileSet(), loaded: map[string]*types.Package{"unsafe": types.Unsafe}}
	d := &description{knownAs: map[string]string{}}
	var exported []types.Object
	for _, folder := range folders {
		p, err := l.Import("interlock/" + folder)
		require.NoError(t, err)
		for _, name := range p.Scope().Names() {
			if o := p.Scope().Lookup(name); o.Exported() {
				exported = append(exported, o)
				d.noteAlias(o, folders)
			}
		}
	}
	for _, o := range exported {
		d.object(o)
	}
	return d.facts
}

// A loader reads the declarations of packages, as a build of the kernel sees them.
type loader struct {
	root      string
	positions *token.FileSet
	loaded    map[string]*types.Package
}

func (l *loader) Import(path string) (*types.Package, error) {
	if p := l.loaded[path]; p != nil {
		return p, nil
	}
	target := build.Default
	target.GOOS, target.GOARCH, target.CgoEnabled, target.BuildTags = "linux", "amd64", false, []string{"interlock"}
	dir := filepath.Join(target.GOROOT, "src", path)
	if folder, ours := strings.CutPrefix(path, "interlock/"); ours {
		dir = filepath.Join(l.root, folder)
	}
	listed, err := target.ImportDir(dir, 0)
	if err != nil {
		return nil, err
	}
	var files []*ast.File
	for _, name := range listed.GoFiles {
		file, err := parser.ParseFile(l.positions, filepath.Join(dir, name), nil, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		blankParameters(file)
		files = append(files, file)
	}
	config := types.Config{Importer: l, IgnoreFuncBodies: true, Sizes: types.SizesFor("gc", "amd64")}
	l.loaded[path], err = config.Check(path, l.positions, files, nil)
	return l.loaded[path], err
}

// blankParameters names every parameter and result _, since no caller depends on their names.
func blankParameters(file *ast.File) {
	for node := range ast.Preorder(file) {
		if f, ok := node.(*ast.FuncType); ok {
			blank(f.Params)
			blank(f.Results)
			if f.Results.NumFields() == 1 {
				f.Results.List[0].Names = nil // Or it would be printed in brackets.
			}
		}
	}
}

func blank(list *ast.FieldList) {
	if list == nil {
		return
	}
	for _, field := range list.List {
		field.Names = make([]*ast.Ident, max(len(field.Names), 1))
		for i := range field.Names {
			field.Names[i] = ast.NewIdent("_")
		}
	}
}

// A description gathers facts.
type description struct {
	facts   []string
	knownAs map[string]string // For a type that has moved out of the released packages, the alias that it left behind.
}

func (d *description) noteAlias(o types.Object, released []string) {
	if alias, ok := o.Type().(*types.Alias); ok && alias.Obj() == o {
		if target, ok := types.Unalias(alias).(*types.Named); ok && !isAmong(target.Obj().Pkg(), released) {
			d.knownAs[fullName(target.Obj())] = fullName(o)
		}
	}
}

func isAmong(p *types.Package, folders []string) bool {
	return slices.Contains(folders, strings.TrimPrefix(p.Path(), "interlock/"))
}

func fullName(o types.Object) string { return o.Pkg().Name() + "." + o.Name() }

var qualifiedName = regexp.MustCompile(`\w+\.\w+`)

func (d *description) spell(t types.Type) string {
	text := strings.NewReplacer("(_ ", "(", ", _ ", ", ").Replace(types.TypeString(t, (*types.Package).Name))
	return qualifiedName.ReplaceAllStringFunc(text, func(name string) string { return cmp.Or(d.knownAs[name], name) })
}

func (d *description) add(format string, args ...any) {
	d.facts = append(d.facts, fmt.Sprintf(format, args...))
}

func (d *description) object(o types.Object) {
	switch name := fullName(o); o := o.(type) {
	case *types.Const:
		if ends[name] {
			d.add("%s const %s", name, d.spell(o.Type()))
		} else {
			d.add("%s const %s = %s", name, d.spell(o.Type()), o.Val().ExactString())
		}
	case *types.Var:
		d.add("%s var %s", name, d.spell(o.Type()))
	case *types.Func:
		d.add("%s %s", name, d.spell(o.Type()))
	case *types.TypeName:
		d.typeName(name, o.Type())
	}
}

func (d *description) typeName(name string, t types.Type) {
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		d.add("%s type struct", name)
		d.fields(name, underlying)
		if types.Comparable(t) {
			d.add("%s is comparable", name)
		}
	case *types.Interface:
		d.add("%s type interface", name)
		if isOpen(underlying) { // One more method would break a program's own implementation.
			d.add("%s has %d methods", name, underlying.NumMethods())
		}
	default:
		d.add("%s type %s", name, d.spell(underlying))
	}
	for kind, receiver := range map[string]types.Type{"value": t, "pointer": types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() {
				d.add("%s.%s %s method %s", name, method.Obj().Name(), kind, d.spell(method.Type()))
			}
		}
	}
}

// fields includes those that are promoted from an embedded struct.
func (d *description) fields(name string, s *types.Struct) {
	for field := range s.Fields() {
		if field.Exported() {
			d.add("%s.%s field %s", name, field.Name(), d.spell(field.Type()))
		}
		if inner, ok := field.Type().Underlying().(*types.Struct); ok && field.Embedded() {
			d.fields(name, inner)
		}
	}
}

// isOpen reports whether a type of any package could implement an interface.
func isOpen(i *types.Interface) bool {
	return !slices.ContainsFunc(slices.Collect(i.Methods()), func(m *types.Func) bool { return !m.Exported() })
}

func TestOnlyABreakingChangeOfNamesIsNoticed(t *testing.T) {
	t.Parallel()
	const source = `package p
		const Limit = 4
		var Hook func(n int)
		type Op uint8
		type Lock struct{ Name string; inner }
		type inner struct{}
		func (*inner) Take(op Op) bool { return true }
		func (Lock) Held() {}
		type Sink interface{ Put(int) }
		func New(size int) *Lock { return nil }`
	describe := func(changes ...string) []string {
		return names(t, e2e.Folder(t, map[string]string{
			"p/p.go":       strings.NewReplacer(changes...).Replace(source),
			"leaf/leaf.go": "package leaf; type Code uint8",
		}), "p")
	}
	released := describe()
	for _, c := range []struct{ old, new, loses string }{
		{"Limit = 4", "Limit = 5", "p.Limit const untyped int = 4"},
		{"var Hook", "var hook", "p.Hook var func(int)"},
		{"Op uint8", "Op uint16", "p.Op type uint8"},
		{"Name string", "Name *string", "p.Lock.Name field string"},
		{"; inner }", "}", "p.Lock.Take pointer method func(p.Op) bool"},
		{"; inner }", "; inner; more []int }", "p.Lock is comparable"},
		{"(Lock) Held", "(*Lock) Held", "p.Lock.Held value method func()"},
		{"Put(int)", "Put(int); Flush()", "p.Sink has 1 methods"},
		{"size int", "size, more int", "p.New func(int) *p.Lock"},
	} {
		assert.Equal(t, []string{c.loses}, lost(released, describe(c.old, c.new)))
	}
	assert.Empty(t, lost(released, describe(
		"size int", "n int", "Name string", "Name, Owner string", "(*inner)", "(*Lock)", "const Limit", "const More, Limit", "= 4", "= 3, 4",
		"package p", `package p; import "interlock/leaf"`, "Op uint8", "Op = leaf.Code", "op Op", "op leaf.Code",
	)))
}
