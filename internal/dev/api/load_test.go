package api

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const (
	modulePath = "github.com/linkwinnow/linkwinnow/"
	moduleRoot = "../../.."
)

// importsOf returns what each package of a module imports, by its folder, under
// all build tags together and leaving out tests. A package of the main kind also
// imports "main". Reading the tree here tells go test what its result depends on.
func importsOf(t *testing.T, module fs.FS) map[string][]string {
	t.Helper()
	imports := make(map[string][]string)
	err := fs.WalkDir(module, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name() == "testdata" || strings.ContainsAny(entry.Name()[:1], "._")):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		text, err := fs.ReadFile(module, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
		if err != nil {
			return err
		}
		list := imports[path.Dir(name)]
		if file.Name.Name == "main" {
			list = append(list, "main")
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
			list = append(list, imported)
		}
		imports[path.Dir(name)] = without(list, nil)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return imports
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// publicFolders returns the packages that another module can import and use.
func publicFolders(t *testing.T, module fs.FS) (dirs []string) {
	t.Helper()
	for dir, imports := range importsOf(t, module) {
		if !isInternal(dir) && !slices.Contains(imports, "main") && dir != "bench" { // which is all tests
			dirs = append(dirs, dir)
		}
	}
	return dirs
}

// without returns the distinct lines that are not among the others, sorted.
func without(lines, others []string) []string {
	rest := slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
	slices.Sort(rest)
	return slices.Compact(rest)
}

// reportAll fails the test if there are any lines, and lists them under the fault.
func reportAll(t *testing.T, fault string, lines []string) {
	t.Helper()
	if len(lines) > 0 {
		t.Errorf("%s:\n\t%s", fault, strings.Join(lines, "\n\t"))
	}
}
