package api

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"testing"
	"testing/fstest"
)

// hidesAssignment reports whether the initialiser of an if or a switch changes
// anything that outlives the statement, an error aside.
func hidesAssignment(initialiser ast.Stmt) bool {
	assignment, assigns := initialiser.(*ast.AssignStmt)
	if !assigns {
		return initialiser != nil
	}
	return assignment.Tok != token.DEFINE && slices.ContainsFunc(assignment.Lhs, func(target ast.Expr) bool {
		name, named := target.(*ast.Ident)
		return !named || name.Name != "err" && name.Name != "_"
	})
}

// hiddenAssignments returns the positions of all such initialisers in a module.
func hiddenAssignments(t *testing.T, module fs.FS) (positions []string) {
	t.Helper()
	files := token.NewFileSet()
	err := fs.WalkDir(module, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" {
			return err
		}
		source, err := fs.ReadFile(module, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(files, name, source, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			var initialiser ast.Stmt
			switch statement := node.(type) {
			case *ast.IfStmt:
				initialiser = statement.Init
			case *ast.SwitchStmt:
				initialiser = statement.Init
			}
			if hidesAssignment(initialiser) {
				positions = append(positions, files.Position(initialiser.Pos()).String())
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return positions
}

func TestInitialisersServeTheirConditions(t *testing.T) {
	reportAll(t, "put these assignments on lines of their own", hiddenAssignments(t, os.DirFS(moduleRoot)))
}

func TestHiddenAssignmentsAreSeen(t *testing.T) {
	const source = `package p
func f() {
if x := g(); x > 0 {}
if err = g(); err != nil {}
if x = 0; y > 0 {}
switch x++; {}
}`
	got := hiddenAssignments(t, fstest.MapFS{"p.go": {Data: []byte(source)}})
	if want := []string{"p.go:5:4", "p.go:6:8"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
