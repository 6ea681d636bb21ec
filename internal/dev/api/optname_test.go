package api

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// mayNameFlags are the folders and files whose strings may hold flags.
var mayNameFlags = []string{
	"bench/", "cmd/", "examples/", "internal/dev/", // They are no libraries.
	"internal/optname/",
	"internal/mpi/", // Its flags are those of mpirun and srun.
	// Flags name the settings in the files of checkpoints. Package checkpoint respells them for messages.
	"detect/cluster/checkpoint.go", "detect/internal/scan/checkpoint.go",
}

// flagOrVerb finds a flag, but not the dashes of punycode, or a verb that follows the command's name.
var flagOrVerb = regexp.MustCompile(`\B--[a-z]|linkwinnow (audit|eval|explain|export|farms|generate|import|info|mincut|mrf|rank|remove|review|scan|sdp|tune)\b`)

// parseLibraries returns the syntax of a module's files by their paths, leaving out tests.
func parseLibraries(t *testing.T, module fs.FS, files *token.FileSet) map[string]*ast.File {
	t.Helper()
	parsed := make(map[string]*ast.File)
	for dir := range importsOf(t, module) {
		names, _ := fs.Glob(module, path.Join(dir, "*.go")) // the pattern is valid
		for _, name := range names {
			if strings.HasSuffix(name, "_test.go") {
				continue
			}
			source, err := fs.ReadFile(module, name)
			if err == nil {
				parsed[name], err = parser.ParseFile(files, name, source, parser.SkipObjectResolution)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
	}
	return parsed
}

// flagsInStrings returns the positions of the libraries' strings that name a flag or a verb.
func flagsInStrings(t *testing.T, module fs.FS) (positions []string) {
	t.Helper()
	files := token.NewFileSet()
	for name, file := range parseLibraries(t, module, files) {
		if slices.ContainsFunc(mayNameFlags, func(prefix string) bool { return strings.HasPrefix(name, prefix) }) {
			continue
		}
		for node := range ast.Preorder(file) {
			if literal, ok := node.(*ast.BasicLit); ok && flagOrVerb.MatchString(literal.Value) {
				positions = append(positions, files.Position(literal.Pos()).String())
			}
		}
	}
	return without(positions, nil)
}

func TestLibrariesNameNoFlags(t *testing.T) {
	reportAll(t, "take the options in these strings from package optname", flagsInStrings(t, os.DirFS(moduleRoot)))
}

func TestFlagsInStringsAreSeen(t *testing.T) {
	source := &fstest.MapFile{Data: []byte(`package p
const a = "use --fold"
const b = "xn--bcher-kva.de" // --fold
const c = "run linkwinnow import"`)}
	got := flagsInStrings(t, fstest.MapFS{"csr/p.go": source, "csr/p_test.go": source, "cmd/p.go": source})
	if want := []string{"csr/p.go:2:11", "csr/p.go:4:11"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// declaredNames returns the constants, functions, fields and methods of the public packages,
// in the forms "formats.FoldHost" and "formats.Options.Fold".
func declaredNames(t *testing.T, module fs.FS) map[string]bool {
	t.Helper()
	declared := make(map[string]bool)
	for name, file := range parseLibraries(t, module, token.NewFileSet()) {
		if isInternal(name) {
			continue
		}
		add := func(owner string, names ...*ast.Ident) {
			for _, n := range names {
				declared[file.Name.Name+"."+owner+n.Name] = true
			}
		}
		for node := range ast.Preorder(file) {
			switch node := node.(type) {
			case *ast.ValueSpec:
				add("", node.Names...)
			case *ast.FuncDecl:
				owner := ""
				if node.Recv != nil {
					owner = strings.TrimPrefix(types.ExprString(node.Recv.List[0].Type), "*") + "."
				}
				add(owner, node.Name)
			case *ast.TypeSpec:
				if structure, ok := node.Type.(*ast.StructType); ok {
					for _, field := range structure.Fields.List {
						add(node.Name.Name+".", field.Names...)
					}
				}
			}
		}
	}
	return declared
}

// A test of the command checks the other spelling.
func TestGoSpellingsAreDeclared(t *testing.T) {
	declared := declaredNames(t, os.DirFS(moduleRoot))
	exported := regexp.MustCompile(`([a-z]+\.)?[A-Z][\w.]*`)
	for _, name := range optname.All {
		matches := exported.FindAllStringSubmatch(name.Go, -1)
		if len(matches) == 0 {
			t.Errorf("%q names nothing", name.Go)
		}
		for _, match := range matches {
			full := match[0]
			if match[1] == "" {
				full = matches[0][1] + full
			}
			if !declared[full] {
				t.Errorf("%q names %s, which no public package declares", name.Go, full)
			}
		}
	}
}
