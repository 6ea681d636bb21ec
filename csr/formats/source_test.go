package formats_test

import (
	"archive/tar"
	"archive/zip"
	"compress/gzip"
	"context"
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
	"maps"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
)

// through returns what a writer makes of the content. Writes to memory do not fail.
func through(content string, wrap func(io.Writer) io.WriteCloser) string {
	var out strings.Builder
	w := wrap(&out)
	_, _ = io.WriteString(w, content)
	w.Close()
	return out.String()
}

func gzipped(content string) string {
	return through(content, func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })
}

func zstded(content string) string {
	return through(content, func(w io.Writer) io.WriteCloser { z, _ := zstd.NewWriter(w); return z })
}

func xzed(content string) string {
	return through(content, func(w io.Writer) io.WriteCloser { z, _ := xz.NewWriter(w); return z })
}

func (f files) zipped() string {
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		w, _ := archive.Create(name)
		_, _ = io.WriteString(w, f[name])
	}
	archive.Close()
	return out.String()
}

// zipOf returns an archive of path3, stored under an edited header.
func zipOf(edit func(*zip.FileHeader)) string {
	var out strings.Builder
	header := zip.FileHeader{Name: "e", CRC32: crc32.ChecksumIEEE([]byte(path3)), CompressedSize64: uint64(len(path3)), UncompressedSize64: uint64(len(path3))}
	edit(&header)
	archive := zip.NewWriter(&out)
	w, _ := archive.CreateRaw(&header)
	_, _ = io.WriteString(w, path3)
	archive.Close()
	return out.String()
}

func (f files) tarred() string {
	var out strings.Builder
	archive := tar.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		_ = archive.WriteHeader(&tar.Header{Name: name, Size: int64(len(f[name]))})
		_, _ = io.WriteString(archive, f[name])
	}
	archive.Close()
	return out.String()
}

const (
	path3     = "1 2\n2 3\n"
	path3Bzip = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x3b\x17\xf9\xf0\x00\x00\x02\x58\x00\x00\x10\x40\x00\x38\x00\x20\x00\x22\x1e\x8d\x06\x68\x15\x2a\x18\x5d\xc9\x14\xe1\x42\x40\xec\x5f\xe7\xc0"
)

var containers = map[string]string{
	"gzip":                         gzipped(path3),
	"gzip members":                 gzipped("1 2\n2") + gzipped(" 3\n"),
	"gzip padded":                  gzipped("") + gzipped(path3) + strings.Repeat("\x00", 999),
	"zstd after a skippable frame": "\x5e\x2a\x4d\x18\x03\x00\x00\x00abc" + zstded(path3),
	"zip of a pipe":                zipOf(func(h *zip.FileHeader) { h.SetMode(fs.ModeNamedPipe) }),
	"zip of Windows":               files{`d\README`: "x", `d\g`: path3}.zipped(),
	"zstd":                         zstded(path3),
	"xz":                           xzed(path3),
	"bzip2":                        path3Bzip,
	"twice":                        gzipped(zstded(path3)),
	"zip":                          files{"README.txt": "hello", "__MACOSX/._g": "x", "g.txt.gz": gzipped(path3)}.zipped(),
	"KONECT":                       xzed(files{"n/README.n": "x", "n/meta.n": "x", "n/ent.n.name": "x", "n/out.n": path3}.tarred()),
	"SuiteSparse":                  gzipped(files{"n/n_b.mtx": "x", "n/n.mtx": "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n" + path3}.tarred()),
	"Graphalytics":                 files{"./n.v": "1\n2\n3\n", "./n.e": path3, "./n.properties": "x", "./n-BFS": "x"}.tarred(),
	"parts":                        files{"d/part-0": "\n", "d/part-1": "1 2", "d/part-2": "2 3"}.zipped(),
}

func TestContainers(t *testing.T) {
	const want = "1 2 3 | 1>2 2>3"
	for name, in := range containers {
		runCases(t, []readCase{
			{name: name, in: in, want: want},
			{name: name + " piped", paths: "-", opts: formats.Options{Stdin: strings.NewReader(in)}, want: want},
		})
	}
}

func TestCutCompressionIsNoticed(t *testing.T) {
	for _, name := range []string{"gzip", "zstd", "xz", "bzip2", "zip"} {
		for length := 10; length < len(containers[name]); length++ {
			if g, err := readText(t, containers[name][:length], formats.Options{}); err == nil {
				t.Fatalf("%d bytes of %s gave %s", length, name, show(g))
			}
		}
	}
}

func TestRefusedContainers(t *testing.T) {
	first := files{"part-0": path3}.tarred()[:1024]
	var link strings.Builder
	archive := tar.NewWriter(&link)
	check(t, archive.WriteHeader(&tar.Header{Name: "part-1", Typeflag: tar.TypeLink, Linkname: "part-0"}))
	check(t, archive.Close())
	runCases(t, []readCase{
		{name: "tar cut between members", in: first, err: "end mark"},
		{name: "tar cut after a member that ends in zeros", in: files{"part-0": gzipped(path3) + strings.Repeat("\x00", 900)}.tarred()[:1536], err: "end mark"},
		{name: "linked part", in: first + link.String(), err: "g/part-1 is a link"},
		{name: "Deflate64", in: zipOf(func(h *zip.FileHeader) { h.Method = 9 }), err: "another method"},
		{name: "overlapping members", in: zipOf(func(h *zip.FileHeader) { h.CompressedSize64 = 999 }), err: "larger than itself"},
		{name: "second member cut", in: gzipped(path3) + gzipped(path3)[:12], err: "cut short"},
		{name: "member after zeros", in: gzipped(path3) + "\x00" + gzipped(path3), err: "damaged"},
		{name: "window of 2 GiB", in: "\x28\xb5\x2f\xfd\x00\xa8\x01\x00\x00", err: "larger zstd window"},
		{name: "dictionary", in: "\x28\xb5\x2f\xfd\x01\x00\x07\x01\x00\x00", err: "zstd dictionary"},
		{name: "7-Zip", in: "7z\xbc\xaf\x27\x1c\x00\x04", err: "7-Zip"},
	})
}

func TestParts(t *testing.T) {
	const want = "a b c | a>b b>c"
	runCases(t, []readCase{
		{name: "one header", files: files{"1": "to,from\nb,a", "2": gzipped("c,b\n")}, paths: "1 2", want: want, detail: "2 parts"},
		{name: "own headers", files: files{"1": "to,from\nb,a", "2": "from,to\nb,c\n"}, paths: "1 2", want: want},
		{name: "split", files: files{"g/xaa": "from,to\na,b\n", "g/xab": "b,c\n", "g/.DS_Store": "x"}, want: want},
		{name: "fault in a later part", files: files{"1": "1,2\n", "2": "2,3\n3\n"}, paths: "1 2", err: "2:2"},
		{name: "another separator", files: files{"1": "1,2\n", "2": "2 3\n"}, paths: "1 2", err: "2:1"},
		{name: "another format", files: files{"1": "1 2 1\n", "2": "%%MatrixMarket matrix coordinate real general\n3 3 1\n2 3 1\n"}, paths: "1 2", err: "2 is Matrix Market"},
		{name: "twice", in: path3, paths: "g g", err: "twice"},
		{name: "mixed folder", files: files{"g/links.csv": path3, "g/labels.csv": path3}, err: "labels.csv and g/links.csv"},
		{name: "compressed copy", files: files{"g/e.txt": path3, "g/e.txt.gz": gzipped(path3)}, err: "not parts of one whole"},
		{name: "empty folder", files: files{"g/README": ""}, err: "no data files"},
		{name: "missing", paths: "nowhere", err: "cannot open nowhere"},
		{name: "workbook", in: files{"[Content_Types].xml": ""}.zipped(), err: "save it as CSV"},
	})
}

// endless repeats its text for ever.
type endless string

func (e endless) Read(p []byte) (int, error) {
	return copy(p, strings.Repeat(string(e), max(len(p)/len(e), 1))), nil
}

// allocated returns the megabytes that do allocates in all.
func allocated(do func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return (after.TotalAlloc - before.TotalAlloc) >> 20
}

func TestLimits(t *testing.T) {
	if testing.Short() {
		t.Skip("reaching the limits takes hundreds of megabytes of input")
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(2 << 30))
	bomb := strings.Repeat(gzipped(strings.Repeat("#"+strings.Repeat(" ", 1022)+"\n", 4<<10)), 1<<10)
	for _, c := range []struct {
		name string
		in   io.Reader
		err  string
		most uint64 // megabytes
	}{
		{"large ids", strings.NewReader(strings.Repeat("9223372036854775807 9223372036854775801\n", 5) + "1 4000000000\n"), "", 4},
		{"ids near 2^32", strings.NewReader("1 4000000000\n"), "", 4},
		{"matrix", strings.NewReader("%%MatrixMarket matrix coordinate pattern general\n4000000000 4000000000 1\n1 2\n"), "4,000,000,000 nodes", 4},
		{"entries", strings.NewReader("%%MatrixMarket matrix coordinate pattern general\n2 2 4000000000000\n1 2\n"), "promises", 4},
		{"Pajek", strings.NewReader("*vertices 4000000000\n1 a\n"), "4,000,000,000 nodes", 4},
		{"Pajek label", strings.NewReader("*vertices 50000000\n1 a\n"), "naming 50,000,000 nodes", 4},
		{"Pajek sections", strings.NewReader("*vertices 2\n" + strings.Repeat("*arcs\n", 5000)), "", 8},
		{"WEBSPAM", strings.NewReader("5000000000\n1:1\n"), "limit", 4},
		{"endless line", endless("a"), "longer than the limit", 64},
		{"endless quote", io.MultiReader(strings.NewReader("from,to\na,b\n\""), endless("c,d\n")), ":3: a quote opens", 64},
		{"bomb", strings.NewReader(bomb), "decompression bomb", 32},
		{"nested bomb", strings.NewReader(gzipped(bomb)), "decompression bomb", 32},
	} {
		t.Run(c.name, func(t *testing.T) {
			var err error
			used := allocated(func() { _, _, err = formats.Read(t.Context(), []string{"-"}, formats.Options{Stdin: c.in, Threads: 2}) })
			if used > c.most {
				t.Errorf("took %d MB, want at most %d", used, c.most)
			}
			if c.err == "" {
				check(t, err)
			} else {
				wantError(t, err, c.err)
			}
		})
	}
}

func TestWebGraphListsMustFit(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(2 << 30))
	// Node 0 has 2^27-1 arcs, which one interval could give in a few more bits.
	files{
		"g.properties": "nodes=200000000\narcs=200000000\nwindowsize=0\nminintervallength=2\n",
		"g.graph":      bitString(strings.Repeat("0", 27) + "1" + strings.Repeat("0", 27)),
	}.enter(t)
	_, err := formats.Collect(t.Context(), []string{"g"}, formats.Options{}, &csr.Builder{Memory: 1 << 30})
	wantError(t, err, "decoding the graph needs")
}

func TestCancellation(t *testing.T) {
	silent, writer := io.Pipe()
	defer writer.Close()
	for _, stdin := range []io.Reader{silent, endless("1 2\n")} {
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(10*time.Millisecond, cancel)
		if _, _, err := formats.Read(ctx, []string{"-"}, formats.Options{Stdin: stdin}); !errors.Is(err, context.Canceled) {
			t.Errorf("the error is %v", err)
		}
	}
}
