package api

import (
	"bytes"
	"encoding/json"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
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

// listing is what go list says of a package.
type listing struct {
	ImportPath string
	Export     string // the file in which the compiler describes it
}

// publicPackages reads the declarations of the public packages as the compiler gives them.
func publicPackages(t *testing.T, module string) (public []*types.Package) {
	t.Helper()
	list := exec.CommandContext(t.Context(), "go", "list", "-export", "-json=ImportPath,Export")
	for _, dir := range publicFolders(t, os.DirFS(module)) {
		list.Args = append(list.Args, "./"+dir)
	}
	list.Dir, list.Env, list.Stderr = module, append(os.Environ(), "GOWORK=off"), t.Output()
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	for listings := json.NewDecoder(bytes.NewReader(out)); listings.More(); {
		var l listing
		if err := listings.Decode(&l); err != nil {
			t.Fatal(err)
		}
		// The file also describes all that the package's declarations use of others.
		open := func(string) (io.ReadCloser, error) { return os.Open(l.Export) }
		p, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(l.ImportPath)
		if err != nil {
			t.Fatal(err)
		}
		public = append(public, p)
	}
	return public
}
