package lab

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mitchellh/go-wordwrap"
)

// The rules list what a part may use, and refuse all else. So they need not foresee
// each way to borrow a primitive, to end the run or to get at the tests.

var (
	kernelPackages = []string{
		"interlock/arch", "interlock/arch/seam", "interlock/sched", "interlock/sync", "interlock/user/check", "interlock/user/labs/kit",
	}
	// Every part may use these, but of fmt only what alwaysAllowed names.
	standardPackages = []string{"cmp", "container/heap", "container/list", "errors", "fmt", "iter", "maps", "math", "math/bits", "slices", "sort", "strconv", "strings"}
	alwaysAllowed    = []string{"check.Assert", "check.Logf", "fmt.Errorf", "fmt.Print", "fmt.Printf", "fmt.Println", "fmt.Sprint", "fmt.Sprintf"}
)

// forbiddenDirective matches the comments with which code could hide from the explorer, or reach into the kernel.
var forbiddenDirective = regexp.MustCompile(`^(//go:\w+|//line |/\*line )`)

// breaches returns what some files do that a part may not, with advice; or "".
func (w *work) breaches(p Part, files []string) string {
	const most = 6
	var lines []string
	note := func(pos token.Pos, what string) {
		at := w.positions.PositionFor(pos, false)
		if line := fmt.Sprintf("%s:%d: %s", at.Filename, at.Line, what); len(lines) < most && !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	for _, name := range files {
		syntax := w.sources[name].syntax
		for _, group := range syntax.Comments {
			for _, c := range group.List {
				if found := forbiddenDirective.FindString(c.Text); found != "" && found != "//go:noinline" {
					note(c.Pos(), "has the compiler directive "+strings.TrimSpace(found))
				}
			}
		}
		for node := range ast.Preorder(syntax) {
			if what := w.breach(p, node); what != "" {
				note(node.Pos(), what)
			}
		}
	}
	if len(lines) == 0 {
		return ""
	}
	advice := fmt.Sprintf("Of the kernel, this part may use only %s. It may start no thread, and use no channel.", strings.Join(p.Uses, ", "))
	return "the code uses what this part may not.\n" + strings.Join(lines, "\n") + "\n" + wordwrap.WrapString(advice, 100)
}

// breach says what is wrong with one node, or returns "".
func (w *work) breach(p Part, node ast.Node) string {
	switch n := node.(type) {
	case *ast.ImportSpec:
		if path, _ := strconv.Unquote(n.Path.Value); !slices.Contains(kernelPackages, path) && !slices.Contains(standardPackages, path) {
			return "imports " + n.Path.Value
		}
	case *ast.GoStmt:
		return "starts a thread"
	case *ast.ChanType, *ast.SelectStmt:
		return "uses a channel"
	case *ast.Ident:
		object := w.info.Uses[n]
		if object == nil || object.Pkg() == nil || w.fileOf(object) != "" {
			break
		}
		if name := qualified(object); !p.allows(object.Pkg().Path(), name) {
			return "uses " + name
		}
	}
	return ""
}

// qualified returns a name such as "sched.Wake" or "sync.SpinLock.Lock".
func qualified(object types.Object) string {
	name := object.Name()
	if f, ok := object.(*types.Func); ok && f.Signature().Recv() != nil {
		receiver := f.Signature().Recv().Type()
		if pointer, ok := receiver.(*types.Pointer); ok {
			receiver = pointer.Elem()
		}
		if named, ok := receiver.(*types.Named); ok && named.Obj().Exported() {
			name = named.Obj().Name() + "." + name
		}
	}
	return object.Pkg().Name() + "." + name
}

// allows reports whether the part may use something from another package.
func (p Part) allows(path, name string) bool {
	switch {
	case name == "iter.Pull" || name == "iter.Pull2": // They start threads.
		return false
	case path != "fmt" && slices.Contains(standardPackages, path), slices.Contains(alwaysAllowed, name):
		return true
	case name == "sync.SetName": // Every primitive has it from an unexported type.
		return true
	}
	// A method implies its type. A type implies its methods, unless some of those are listed.
	pieces := strings.Split(name, ".")
	owner := pieces[0] + "." + pieces[1]
	someListed := slices.ContainsFunc(p.Uses, func(use string) bool { return strings.HasPrefix(use, owner+".") })
	return slices.Contains(p.Uses, name) || name == owner && someListed || slices.Contains(p.Uses, owner) && !someListed
}
