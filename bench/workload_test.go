package bench

import (
	"bufio"
	"io"
	"iter"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
)

// workload names a graph. Its files are made on first use and then kept.
type workload string

const (
	cnr2000   workload = "cnr-2000"
	crawl1m   workload = "crawl-1m"
	crawl3m   workload = "crawl-3m"
	crawl10m  workload = "crawl-10m"
	crawl30m  workload = "crawl-30m"
	crawl100m workload = "crawl-100m"
	kron16    workload = "kron-16"
	kron18    workload = "kron-18"
	kron22    workload = "kron-22"
	dense100m workload = "dense-100m"
	own       workload = "own"

	cnr20m       workload = "cnr-20m"
	uk20m        workload = "uk-20m"
	stanford20m  workload = "stanford-20m"
	google20m    workload = "google-20m"
	webspam20m   workload = "webspam-20m"
	blogrolls20m workload = "blogrolls-20m"
)

// sixCrawls are linked copies of real crawls, with about 20 million arcs each.
var sixCrawls = map[workload]struct {
	file   string
	copies int
}{
	cnr20m:       {"crawls/cnr-2000.graph", 6},
	uk20m:        {"crawls/uk-2007/uk-2007-05@100000.graph", 7},
	stanford20m:  {"crawls/wb-cs-stanford.mtx", 560},
	google20m:    {"konect/cfinder-google.links.tsv", 117},
	webspam20m:   {"labelled/webspam-links.csv.gz", 40},
	blogrolls20m: {"crawls/blogrolls.csv.gz", 183},
}

var crawlCopies = map[workload]int{crawl1m: 3, crawl3m: 10, crawl10m: 30, crawl30m: 100, crawl100m: 320}

// eachWorkload runs a sub-benchmark on each workload, and on the user's graph if there is one.
func eachWorkload(b *testing.B, workloads []workload, run func(*testing.B, workload)) {
	if os.Getenv("LINKWINNOW_GRAPH") != "" {
		workloads = append(workloads[:len(workloads):len(workloads)], own)
	}
	for _, w := range workloads {
		b.Run(string(w), func(b *testing.B) { run(b, w) })
	}
}

// cached returns the path of the workload's file with the given ending, after
// calling create if there is none. A create that fails leaves nothing behind.
func (w workload) cached(tb testing.TB, ending string, create func(path string)) string {
	tb.Helper()
	dir := os.Getenv("LINKWINNOW_CACHE")
	if w == own {
		dir = scratch // the next run may name another graph
	} else if dir == "" {
		home, err := os.UserCacheDir()
		check(tb, err)
		dir = filepath.Join(home, "linkwinnow")
	}
	path := filepath.Join(dir, string(w)+ending)
	if _, err := os.Stat(path); err != nil {
		check(tb, os.MkdirAll(dir, 0o777))
		partial := filepath.Join(dir, "partial-"+filepath.Base(path))
		defer os.Remove(partial)
		create(partial)
		check(tb, os.Rename(partial, path))
	}
	return path
}

// csrz returns the workload as a .csrz file.
func (w workload) csrz(tb testing.TB) string {
	tb.Helper()
	return w.cached(tb, ".csrz", func(path string) {
		scale, kronecker := strings.CutPrefix(string(w), "kron-")
		crawl, ofSix := sixCrawls[w]
		switch {
		case ofSix:
			linkwinnow(tb, "generate", "crawl", realdata.Path(tb, crawl.file), "--copies", strconv.Itoa(crawl.copies), "-o", path)
		case kronecker:
			linkwinnow(tb, "generate", "kronecker", "--scale", scale, "-o", path)
		case w == dense100m:
			linkwinnow(tb, "generate", "crawl", denseBase(tb), "--copies", strconv.Itoa(denseCopies), "-o", path)
		case w == own:
			linkwinnow(tb, "import", os.Getenv("LINKWINNOW_GRAPH"), "-o", path)
		case w == cnr2000:
			linkwinnow(tb, "import", realdata.Path(tb, "crawls/cnr-2000.graph"), "-o", path)
		default:
			linkwinnow(tb, "generate", "crawl", cnr2000.csrz(tb), "--copies", strconv.Itoa(crawlCopies[w]), "-o", path)
		}
	})
}

// text returns the workload as lines of two node numbers, without a header.
func (w workload) text(tb testing.TB) string {
	tb.Helper()
	return w.cached(tb, ".el", func(path string) { check(tb, writeEdgeList(path, arcsOf(w.graph(tb)))) })
}

// serialized returns the workload in GAP's binary format.
func (w workload) serialized(tb testing.TB) string {
	tb.Helper()
	return w.cached(tb, ".sg", func(path string) {
		converter, found := findGAP(tb, "converter")
		if !found {
			tb.SkipNow()
		}
		execute(tb, converter, "-f", w.text(tb), "-b", path)
	})
}

// resident is the one workload in memory.
var resident struct {
	workload workload
	graph    *csr.Graph
}

// graph loads the workload, in place of the one loaded before.
func (w workload) graph(tb testing.TB) *csr.Graph {
	tb.Helper()
	if resident.workload != w {
		resident.workload, resident.graph = "", nil
		debug.FreeOSMemory()
		g, _, err := formats.Read(tb.Context(), []string{w.csrz(tb)}, formats.Options{})
		check(tb, err)
		resident.workload, resident.graph = w, g
	}
	return resident.graph
}

func arcsOf(g *csr.Graph) iter.Seq[[2]uint32] {
	return func(yield func([2]uint32) bool) {
		for u := range uint32(g.Nodes()) {
			for _, v := range g.Out().Row(u) {
				if !yield([2]uint32{u, v}) {
					return
				}
			}
		}
	}
}

func writeEdgeList(path string, arcs iter.Seq[[2]uint32]) error {
	return safefile.Write(path, func(file io.Writer) error {
		w := bufio.NewWriterSize(file, 1<<20)
		for arc := range arcs {
			line := append(strconv.AppendUint(w.AvailableBuffer(), uint64(arc[0]), 10), ' ')
			if _, err := w.Write(append(strconv.AppendUint(line, uint64(arc[1]), 10), '\n')); err != nil {
				return err
			}
		}
		return w.Flush()
	})
}
