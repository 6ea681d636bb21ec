package table

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"

	"github.com/linkwinnow/linkwinnow/internal/human"
)

func stringColumn(name string, items []string) Column {
	return Text(name, func(dst []byte, i int) []byte { return append(dst, items[i]...) })
}

func written(t *testing.T, format Format, table Table, threads int) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := Write(t.Context(), &out, format, table, Options{Threads: threads}); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestLayouts(t *testing.T) {
	table := Table{Len: 4, Rows: []uint32{2, 0, 1}, Columns: []Column{
		stringColumn("node", []string{"=1+1", "a\t\"b\"", "#c;d", "hidden"}),
		Floats("score", []float64{1e6, math.NaN(), 1.5e-9, 0}),
		IntFunc("farm", func(i int) (int64, bool) { return int64(-i), i > 0 }),
	}}
	for layout, want := range map[Layout]string{
		TSV: "node\tscore\tfarm\n\"#c;d\"\t1.5e-09\t-2\n=1+1\t1000000\t\n\"a\t\"\"b\"\"\"\t\t-1\n",
		CSV: "node,score,farm\n\"#c;d\",1.5e-09,-2\n'=1+1,1000000,\n\"a\t\"\"b\"\"\",,-1\n",
		JSONLines: `{"node":"#c;d","score":1.5e-09,"farm":-2}
{"node":"=1+1","score":1000000,"farm":null}
{"node":"a\u0009\"b\"","score":null,"farm":-1}
`,
	} {
		if got := string(written(t, Format{Layout: layout}, table, 1)); got != want {
			t.Errorf("layout %d:\n%s\nwant\n%s", layout, got, want)
		}
	}
	table.Rows = []uint32{}
	if got := string(written(t, Format{}, table, 1)); got != "node\tscore\tfarm\n" {
		t.Errorf("no rows give %q", got)
	}
	if got := written(t, Format{NoHeader: true}, table, 1); len(got) > 0 {
		t.Errorf("no rows and no header give %q", got)
	}
}

// record is a row as other programs read it back.
type record struct {
	Node  string   `json:"node"  parquet:"node"`
	Score *float64 `json:"score" parquet:"score"`
	Count int64    `json:"count" parquet:"count,optional"`
}

// awkward returns a table of hostile names and floats of every magnitude.
func awkward(n int) (table Table, names []string, scores []float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", "é", "1", "=", "+", "-", "@", "'", `"`, `\`, ",", ";", "\t", "\n", "\ra", " ", "#", "%", "\x1b"}
	counts := make([]int, n)
	for i := range n {
		name := ""
		for range rng.IntN(5) {
			name += pieces[rng.IntN(len(pieces))]
		}
		score := math.Float64frombits(rng.Uint64())
		if i%3 == 0 {
			score = []float64{math.NaN(), 0, math.Copysign(0, -1), 1 << 53, 999999999999999, -7}[rng.IntN(6)]
		}
		names, scores, counts[i] = append(names, name), append(scores, score), i
	}
	return Table{Len: n, Columns: []Column{stringColumn("node", names), Floats("score", scores), IntFunc("count", func(i int) (int64, bool) { return int64(counts[i]), true })}}, names, scores
}

func readBack(t *testing.T, format Format, file []byte) (records []record, err error) {
	if format.Layout == Parquet {
		return parquet.Read[record](bytes.NewReader(file), int64(len(file)))
	}
	var r io.Reader = bytes.NewReader(file)
	switch format.Compression {
	case Gzip:
		r, err = gzip.NewReader(r)
	case Zstd:
		r, err = zstd.NewReader(r, zstd.WithDecoderConcurrency(1))
	}
	if err != nil {
		return nil, err
	}
	if format.Layout == JSONLines {
		for lines := json.NewDecoder(r); lines.More() && err == nil; {
			records = append(records, record{})
			err = lines.Decode(&records[len(records)-1])
		}
		return records, err
	}
	lines := csv.NewReader(r)
	lines.Comma, lines.Comment = map[Layout]rune{TSV: '\t', CSV: ','}[format.Layout], '#'
	rows, err := lines.ReadAll()
	for _, row := range rows[min(1, len(rows)):] {
		next := record{Node: row[0]}
		if format.Layout == CSV {
			if strings.IndexAny(strings.TrimLeft(row[0], " "), "=+-@\t\r") == 0 {
				t.Fatalf("a spreadsheet would run %q", row[0])
			}
			next.Node = string(human.Unguard([]byte(row[0])))
		}
		if score, err := strconv.ParseFloat(row[1], 64); err == nil {
			next.Score = &score
		}
		next.Count, _ = strconv.ParseInt(row[2], 10, 64)
		records = append(records, next)
	}
	return records, err
}

func TestOtherReadersGetTheSameValues(t *testing.T) {
	for _, n := range []int{0, blockRows + 5} {
		table, names, scores := awkward(n)
		for _, name := range []string{"t", "t.tsv.gz", "T.CSV", "t.csv.zst", "t.jsonl.gz", "t.parquet", "t.parquet.zst"} {
			format, err := FormatOf(name)
			if err != nil {
				t.Fatal(err)
			}
			file := written(t, format, table, 3)
			if !bytes.Equal(file, written(t, format, table, 1)) {
				t.Errorf("%s depends on the threads", name)
			}
			records, err := readBack(t, format, file)
			if err != nil || len(records) != n {
				t.Fatalf("%s: %d of %d rows: %v", name, len(records), n, err)
			}
			for i, r := range records {
				if r.Node != names[i] || r.Count != int64(i) || (r.Score == nil) != math.IsNaN(scores[i]) ||
					r.Score != nil && math.Float64bits(*r.Score) != math.Float64bits(scores[i]) {
					t.Fatalf("%s: row %d is %+v, want %q and %v", name, i, r, names[i], scores[i])
				}
			}
		}
	}
}

func TestPartsMakeOneTable(t *testing.T) {
	whole, _, _ := awkward(5)
	parts := func(yield func(Table, error) bool) {
		for _, rows := range [][]uint32{{}, {0, 1}, {}, {2, 3, 4}} {
			if !yield(Table{Columns: whole.Columns, Len: whole.Len, Rows: rows}, nil) {
				return
			}
		}
	}
	for _, format := range []Format{{}, {Compression: Gzip}, {Compression: Zstd}, {Layout: Parquet}} {
		var file bytes.Buffer
		if err := WriteParts(t.Context(), &file, format, whole.Len, parts, Options{}); err != nil {
			t.Fatal(err)
		}
		got, err := readBack(t, format, file.Bytes())
		if want, _ := readBack(t, format, written(t, format, whole, 1)); err != nil || len(got) != whole.Len || !reflect.DeepEqual(got, want) {
			t.Errorf("%v: got %v, %v, want %v", format, got, err, want)
		}
	}
}

func TestParquetKeepsTheOrderOfColumnsAndRowGroups(t *testing.T) {
	const n = groupRows + 1
	item := func(i int) (int64, bool) { return int64(i), true }
	file := written(t, Format{Layout: Parquet}, Table{Len: n, Columns: []Column{IntFunc("z", item), IntFunc("count", item)}}, 3)
	f, err := parquet.OpenFile(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	if got := slices.Concat(f.Schema().Columns()...); !slices.Equal(got, []string{"z", "count"}) || f.NumRows() != n {
		t.Errorf("%d rows of %v", f.NumRows(), got)
	}
	for g, group := range f.RowGroups() {
		if least, _, _ := group.ColumnChunks()[0].(*parquet.FileColumnChunk).Bounds(); least.Int64() != int64(g*groupRows) {
			t.Errorf("row group %d starts at %v", g, least)
		}
	}
}

func TestBlanksAtTheEndsAreQuoted(t *testing.T) {
	table := Table{Len: 4, Columns: []Column{stringColumn("node", []string{"\ufeffa", "a\u00a0", "\u200b", "a b"})}}
	if got := string(written(t, Format{NoHeader: true}, table, 1)); got != "\"\ufeffa\"\n\"a\u00a0\"\n\"\u200b\"\na b\n" {
		t.Errorf("got %q", got)
	}
}

func TestJSONStaysValid(t *testing.T) {
	table := Table{Len: 1, Columns: []Column{stringColumn("a", []string{"\xff"}), Floats("b", []float64{math.Inf(-1)})}}
	if got := string(written(t, Format{Layout: JSONLines}, table, 1)); got != "{\"a\":\"\ufffd\",\"b\":null}\n" {
		t.Errorf("got %q", got)
	}
}

func TestTopMatchesAStableSort(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		by, shown := make([]float64, rng.IntN(200)), []uint32{}
		for i := range by {
			by[i] = []float64{math.NaN(), math.Inf(-1), 0, rng.NormFloat64()}[rng.IntN(4)]
			if rng.IntN(3) > 0 {
				shown = append(shown, uint32(i))
			}
		}
		k := rng.IntN(1 << rng.IntN(9))
		got := Table{Len: len(by), Rows: shown}.Top(k, by, 1+rng.IntN(5))
		slices.SortStableFunc(shown, func(a, b uint32) int { return cmp.Compare(by[b], by[a]) })
		if want := shown[:min(k, len(shown))]; !slices.Equal(got.Rows, want) || got.Count() != len(want) {
			t.Fatalf("top %d of %v: got %v, want %v", k, by, got.Rows, want)
		}
	}
}

func TestWriteFileLeavesNothingOnFailure(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	dir := t.TempDir()
	table, _, _ := awkward(3)
	for _, name := range []string{"t.tsv", "t.parquet"} {
		if err := WriteFile(ctx, filepath.Join(dir, name), table, Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if err := WriteFile(t.Context(), filepath.Join(dir, "t.xlsx"), table, Options{}); err == nil {
		t.Error("an unknown extension was accepted")
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}
