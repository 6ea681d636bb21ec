package csr_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// fixture is a file in testdata/v1 and what it holds. Neither may ever change.
type fixture struct {
	file  string
	names []string
	arcs  []arc
}

func fixtures() []fixture {
	blocks := fixture{file: "blocks.csrz"} // several blocks of rows and of names, with padding
	for u := range uint32(140_000) {
		blocks.names = append(blocks.names, fmt.Sprint(3*u))
		blocks.arcs = append(blocks.arcs, arc{u, (u + 1) % 140_000, 1})
	}
	blocks.arcs[139_999].weight = 2
	models := fixture{file: "models.csrz"} // rows that keep parts of distant rows
	for u := range uint32(200) {
		models.names = append(models.names, fmt.Sprint(u))
		for v := range uint32(200) {
			if (v*v+u%5)%17 == 1 && (u+v)%23 != 0 || v == u*7%200 {
				models.arcs = append(models.arcs, arc{u, v, 1})
			}
		}
	}
	return []fixture{
		{"empty.csrz", []string{}, nil},
		{"plain.csrz", []string{"1", "2", "3", "4", "5"}, []arc{{0, 1, 1}, {0, 2, 1}, {1, 0, 1}, {3, 3, 1}}},
		{"counts.csrz", []string{"18446744073709551615", "0", "9223372036854775808"}, []arc{{0, 1, 3}, {1, 2, 1}, {2, 0, math.MaxUint32}}},
		{"floats.csrz", []string{"a.example", "", "tab\tquote\"line\n", "bücher.example"},
			[]arc{{0, 1, 0.1}, {0, 3, math.MaxFloat64}, {2, 1, math.SmallestNonzeroFloat64}}},
		models, blocks,
	}
}

func (f fixture) read(tb testing.TB) []byte {
	tb.Helper()
	file, err := os.ReadFile(filepath.Join("testdata", "v1", f.file))
	if err != nil {
		tb.Fatal(err)
	}
	return file
}

func TestVersion1FilesOpen(t *testing.T) {
	for _, f := range fixtures() {
		g, err := load(t, f.read(t))
		if err != nil {
			t.Fatalf("%s: %v", f.file, err)
		}
		if !slices.Equal(arcsOf(g.Out(), 0), f.arcs) || !slices.Equal(namesOf(g.Names()), f.names) {
			t.Errorf("%s holds another graph", f.file)
		}
		if err := verify(t, f.read(t)); err != nil {
			t.Errorf("%s: %v", f.file, err)
		}
		if got := open(t, f.read(t)).HasSelfLoops(); got != slices.ContainsFunc(f.arcs, func(a arc) bool { return a.from == a.to }) {
			t.Errorf("%s: HasSelfLoops is %v", f.file, got)
		}
	}
}

func verify(tb testing.TB, file []byte) error {
	f, err := csr.Open(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return err
	}
	return f.Verify(tb.Context(), csr.Options{})
}

func TestAllDamageIsDetected(t *testing.T) {
	for _, f := range fixtures() {
		file := f.read(t)
		if len(file) > 500 && !testgraph.Full() {
			continue
		}
		detect := func(what string, at int, damaged []byte) {
			_, loadErr := load(t, damaged)
			for _, err := range []error{loadErr, verify(t, damaged)} {
				// Within the first 12 bytes it looks like another kind or version of file.
				if err == nil || at >= 12 && !errors.Is(err, csr.ErrDamaged) {
					t.Fatalf("%s, %s at byte %d: got %v", f.file, what, at, err)
				}
			}
		}
		for at := 0; at < len(file); at += 1 + len(file)/2000*50 {
			detect("cut", at, file[:at])
			detect("gap", at, slices.Delete(slices.Clone(file), at, at+1))
			detect("insertion", at, slices.Insert(slices.Clone(file), at, 0))
			for _, flip := range []byte{1 << (at % 8), 0xff} {
				file[at] ^= flip
				detect("flip", at, file)
				file[at] ^= flip
			}
		}
		detect("second copy", len(file), slices.Concat(file, file))
	}
}

// fullDisk fails once it has taken so many bytes.
type fullDisk int

var errFull = errors.New("no space left")

func (d *fullDisk) Write(p []byte) (int, error) {
	*d -= fullDisk(len(p))
	if *d < 0 {
		return 0, errFull
	}
	return len(p), nil
}

func TestWriteReportsAFullDisk(t *testing.T) {
	g := build(t, addAll(&csr.Builder{Names: namings[2](2)}, []arc{{0, 1, 1}}))
	for room := range fullDisk(len(encode(t, g, csr.WriteOptions{}))) {
		if err := g.Write(t.Context(), &room, csr.WriteOptions{}); !errors.Is(err, errFull) {
			t.Fatalf("got %v", err)
		}
	}
}
