package lazyregexp

import (
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
)

// A wrong expression would otherwise show only on the input that needs it.
func TestTheReadersExpressionsCompile(t *testing.T) {
	inputs, _ := filepath.Glob("../*/*.go")
	formats, _ := filepath.Glob("../../../csr/formats/*.go")
	files, checked := token.NewFileSet(), 0
	for _, path := range slices.Concat(inputs, formats) {
		file, err := parser.ParseFile(files, path, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			call, ok := node.(*ast.CallExpr)
			if !ok || types.ExprString(call.Fun) != "lazyregexp.New" {
				continue
			}
			argument, err := types.Eval(token.NewFileSet(), nil, token.NoPos, types.ExprString(call.Args[0]))
			if err == nil {
				_, err = regexp.Compile(constant.StringVal(argument.Value))
			}
			if err != nil {
				t.Errorf("%v: %v", files.Position(call.Pos()), err)
			}
			checked++
		}
	}
	if checked == 0 {
		t.Error("no expression was found")
	}
}
