package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"strings"
)

// actingInitialisers lists each if and switch in a tree whose initialiser does not declare.
// A call, an assignment or a count hides there from a reader who is following the condition.
func actingInitialisers(tree fs.FS) (found []string, err error) {
	positions := token.NewFileSet()
	err = fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (name == "bin" || name == "dist" || name != "." && strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case entry.IsDir() || path.Ext(name) != ".go":
			return nil
		}
		text, err := fs.ReadFile(tree, name)
		if err != nil {
			return err
		}
		// Syntax errors are for gofmt to report. The parser returns what it could read.
		syntax, _ := parser.ParseFile(positions, name, text, parser.SkipObjectResolution)
		for node := range ast.Preorder(syntax) {
			if s := initialiser(node); s != nil && !declares(s) {
				found = append(found, fmt.Sprintf("%v: this initialiser acts, and does not declare. Give it a line of its own", positions.Position(s.Pos())))
			}
		}
		return nil
	})
	return found, err
}

func initialiser(node ast.Node) ast.Stmt {
	switch n := node.(type) {
	case *ast.IfStmt:
		return n.Init
	case *ast.SwitchStmt:
		return n.Init
	case *ast.TypeSwitchStmt:
		return n.Init
	}
	return nil
}

func declares(s ast.Stmt) bool {
	assignment, ok := s.(*ast.AssignStmt)
	return ok && assignment.Tok == token.DEFINE
}
