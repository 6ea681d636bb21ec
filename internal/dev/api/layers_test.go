package api

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

// layer is a set of packages that may import those of the layers before it.
type layer struct {
	// packages are folders. One that ends in a slash stands for all below it.
	packages []string
	// apart forbids them to import each other.
	apart bool
}

// layers run from the bottom up. The top internal folder lies at the bottom, and so
// may import no public package.
var layers = []layer{
	{packages: []string{"internal/"}},
	{packages: []string{"csr/internal/"}},
	{packages: []string{"csr"}},
	{packages: []string{"csr/", "internal/dev/"}},
	{packages: []string{"krylov", "pseudoflow", "scc", "sdp"}, apart: true},
	{packages: []string{"csr/gonumgraph"}},
	{packages: []string{"csr/formats", "csr/formats/"}},
	{packages: []string{"detect/resume"}},
	{packages: []string{"detect/internal/", "internal/dev/labelled"}},
	{packages: []string{"detect/"}, apart: true},
	{packages: []string{"detect/evaluation", "detect/internal/spreadfarm"}},
	{packages: []string{"detect/internal/backend", "detect/internal/leak", "detect/internal/scan", "detect/internal/signal"}},
	{packages: []string{"detect"}},
	{packages: []string{"detect/blocklist", "detect/cluster", "detect/cluster/", "detect/report"}},
	{packages: []string{"detect/review"}},
	{packages: []string{"bench", "bench/", "cmd/", "examples/"}},
}

// heavyPackages read or write the files of other programs, and may pull in any module.
var heavyPackages = []string{"csr/formats", "detect/blocklist", "detect/report", "detect/review"}

// engineModules are all that the other public packages may pull in.
var engineModules = []string{"gonum.org/v1/gonum/", "gonum.org/v1/netlib/", "golang.org/x/sys/", "golang.org/x/sync/", "github.com/klauspost/compress/"}

// layerOf returns the layer that names a package most closely, or -1.
func layerOf(dir string) int {
	found, closest := -1, 0
	for i, l := range layers {
		for _, name := range l.packages {
			if len(name) > closest && (name == dir || strings.HasSuffix(name, "/") && strings.HasPrefix(dir, name)) {
				found, closest = i, len(name)
			}
		}
	}
	return found
}

// importFaults lists the imports that break the rules.
func importFaults(imports map[string][]string) (faults []string) {
	for dir, list := range imports {
		at := layerOf(dir)
		if at < 0 {
			faults = append(faults, dir+" lies in no layer")
			continue
		}
		for _, imported := range list {
			if other, own := strings.CutPrefix(imported, modulePath); own && (layerOf(other) > at || layerOf(other) == at && layers[at].apart) {
				faults = append(faults, fmt.Sprintf("%s imports %s", dir, other))
			}
		}
		if isInternal(dir) || slices.Contains(heavyPackages, dir) || at == len(layers)-1 {
			continue
		}
		for _, imported := range reached(imports, dir) {
			host, _, _ := strings.Cut(imported, "/")
			within := func(module string) bool { return strings.HasPrefix(imported+"/", module) }
			if strings.Contains(host, ".") && !within(modulePath) && !slices.ContainsFunc(engineModules, within) {
				faults = append(faults, fmt.Sprintf("%s pulls in %s", dir, imported))
			}
		}
	}
	return without(faults, nil)
}

// reached returns what a package imports, itself or through others of the module.
func reached(imports map[string][]string, dir string) []string {
	all := slices.Clone(imports[dir])
	for i := 0; i < len(all); i++ {
		if other, own := strings.CutPrefix(all[i], modulePath); own {
			all = append(all, without(imports[other], all)...)
		}
	}
	return all
}

func TestImportsRunOneWay(t *testing.T) {
	imports := importsOf(t, os.DirFS(moduleRoot))
	if !slices.Contains(imports["detect"], modulePath+"csr") {
		t.Fatalf("the module was not found in %s", moduleRoot)
	}
	reportAll(t, "these imports break the layers", importFaults(imports))
}

func TestWrongImportsAreSeen(t *testing.T) {
	module := make(fstest.MapFS)
	for name, imported := range map[string]string{
		"csr/up.go":           modulePath + "scc",
		"sdp/across.go":       modulePath + "krylov",
		"internal/new/new.go": modulePath + "csr",
		"krylov/down.go":      modulePath + "internal/par",
		"krylov/up_test.go":   modulePath + "detect",
		"internal/par/par.go": "example.com/heavy",
		"tools/tools.go":      "fmt",
	} {
		module[name] = &fstest.MapFile{Data: fmt.Appendf(nil, "package p\nimport %q", imported)}
	}
	want := []string{
		"csr imports scc", "internal/new imports csr", "krylov pulls in example.com/heavy",
		"sdp imports krylov", "sdp pulls in example.com/heavy", "tools lies in no layer",
	}
	if got := importFaults(importsOf(t, module)); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
