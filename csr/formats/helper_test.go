package formats_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
)

// show spells a graph as its nodes and then its arcs: "a b c | a>b b>c*2".
func show(g *csr.Graph) string {
	var nodes, arcs []string
	out, name := g.Out(), g.Names().Name
	for u := range uint32(g.Nodes()) {
		nodes = append(nodes, name(u))
		for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
			arc := name(u) + ">" + name(out.Neighbors[i])
			if w := out.Weight(i); w != 1 {
				arc += fmt.Sprint("*", w)
			}
			arcs = append(arcs, arc)
		}
	}
	return strings.TrimSpace(strings.Join(nodes, " ") + " | " + strings.Join(arcs, " "))
}

// files maps paths to contents.
type files map[string]string

// enter writes the files into a new folder, and makes that the working directory.
func (f files) enter(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range f {
		writeFile(t, ".", name, content)
	}
}

func writeFile(t testing.TB, dir, name, content string) string {
	path := filepath.Join(dir, name)
	check(t, os.MkdirAll(filepath.Dir(path), 0o755))
	check(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t testing.TB, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Fatalf("the error is %v, want one with %q", err, part)
	}
}

func wantWarning(t *testing.T, warnings []string, part string) {
	t.Helper()
	if all := strings.Join(warnings, "\n"); !strings.Contains(all, part) || part == "" && all != "" {
		t.Errorf("the warnings are %q, want %q", warnings, part)
	}
}

// readCase is an input and what reading it must give. It must warn only if warning is set.
type readCase struct {
	name    string
	in      string // the content of the file g
	files   files  // or several,
	paths   string // of which these are read
	opts    formats.Options
	want    string
	detail  string
	warning string
	err     string
}

func runCases(t *testing.T, cases []readCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			if c.files == nil {
				c.files = files{"g": c.in}
			}
			if c.paths == "" {
				c.paths = "g"
			}
			c.files.enter(t)
			g, report, err := formats.Read(t.Context(), strings.Fields(c.paths), c.opts)
			if c.err != "" {
				wantError(t, err, c.err)
				return
			}
			check(t, err)
			if got := show(g); got != c.want || !strings.Contains(report.String(), c.detail) {
				t.Errorf("got %q (%v), want %q (%s)", got, report, c.want, c.detail)
			}
			wantWarning(t, report.Warnings, c.warning)
		})
	}
}

// readText reads a graph from standard input.
func readText(t testing.TB, in string, opts formats.Options) (*csr.Graph, error) {
	opts.Stdin = strings.NewReader(in)
	g, _, err := formats.Read(t.Context(), []string{"-"}, opts)
	return g, err
}

func columns(list string) formats.Options { return formats.Options{Columns: strings.Split(list, ",")} }
