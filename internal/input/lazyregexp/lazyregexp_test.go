package lazyregexp

import (
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"testing"
)

// A wrong expression would otherwise show only on the input that needs it.
func TestTheReadersExpressionsCompile(t *testing.T) {
	inputs, _ := filepath.Glob("../*")
	checked := 0
	for _, folder := range append(inputs, "../../../csr/formats") {
		paths, _ := filepath.Glob(folder + "/*.go")
		places := token.NewFileSet()
		var files []*ast.File
		for _, path := range paths {
			file, err := parser.ParseFile(places, path, nil, 0)
			if err != nil {
				t.Fatal(err)
			}
			files = append(files, file)
		}
		// Without its imports a package has many errors, but its own constants are still worked out.
		pkg, _ := (&types.Config{Error: func(error) {}}).Check(folder, places, files, nil)
		for _, file := range files {
			for node := range ast.Preorder(file) {
				call, ok := node.(*ast.CallExpr)
				if !ok || types.ExprString(call.Fun) != "lazyregexp.New" {
					continue
				}
				argument, err := types.Eval(places, pkg, token.NoPos, types.ExprString(call.Args[0]))
				if err == nil {
					_, err = regexp.Compile(constant.StringVal(argument.Value))
				}
				if err != nil {
					t.Errorf("%v: %v", places.Position(call.Pos()), err)
				}
				checked++
			}
		}
	}
	if checked == 0 {
		t.Error("no expression was found")
	}
}
