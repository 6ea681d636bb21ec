package formats_test

import (
	"encoding/binary"
	"hash/crc32"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress/snappy"
	"github.com/parquet-go/parquet-go/format"

	"github.com/linkwinnow/linkwinnow/csr/formats"
)

// folderOf returns a folder g whose files, whatever their number, make the arc from 1 to 2.
func folderOf(names string) files {
	f := files{}
	for i, name := range strings.Fields(names) {
		f["g/"+name] = "\n"
		if i == 0 {
			f["g/"+name] = "1 2\n"
		}
	}
	return f
}

func TestSeriesOfParts(t *testing.T) {
	const one, other = "0f8fad5b-d9cb-469f-a165-70867728950e", "7c9e6679-7425-40de-944b-e07fc1f90ae7"
	for _, names := range []string{
		"part-0 part-1", "part1.csv part2.csv", "e9 e10 e11", "xaa xab xac", "links-2024-01 links-2024-03", "20240131 20240201", "top100 top500",
		one + ".csv " + other + ".csv", "data_" + one + " data_" + other, "part-00000-" + one + "-c000 part-00000-" + other + "-c000",
		"00000-of-00002 00001-of-00002", "links desktop.ini Thumbs.db ~$links links:Zone.Identifier", "part-0 edges.paths",
	} {
		runCases(t, []readCase{{name: names, files: folderOf(names), want: "1 2 | 1>2"}})
	}
	for names, gap := range map[string]string{
		"part-0 part-2":                     "between part-0 and part-2",
		"data_1.csv data_2.csv data_10.csv": "between data_2.csv and data_10.csv",
		"xaa xac":                           "between xaa and xac",
		"2024-part-r-00002":                 "before 2024-part-r-00002",
		"part-00001-" + one + "-c000":       "before part-00001",
		"e-00000-of-00003 e-00001-of-00003": "2 of 3",
	} {
		runCases(t, []readCase{
			{name: names, files: folderOf(names), err: gap},
			{name: names + " zipped", in: folderOf(names).zipped(), err: gap},
		})
	}
	runCases(t, []readCase{
		{name: "given one by one", files: folderOf("part-0 part-2"), paths: "g/part-0 g/part-2", want: "1 2 | 1>2", warning: "may be missing"},
		{name: "no bytes", files: files{"g/part-0": path3, "g/part-1": ""}, err: "part-1 has no bytes"},
		{name: "no bytes, given", files: files{"a": path3, "b": ""}, paths: "a b", err: "b has no bytes"},
		{name: "no bytes of gzip", files: files{"e.txt.gz": ""}, paths: "e.txt.gz", err: "no bytes"},
		{name: "of vertices", files: files{"g/edges/part-0": path3, "g/vertices/part-0": "1\n", "g/vertices/part-2": "3\n"}, err: "lacks a part"},
		{name: "archive of _data", in: files{"_data/e": path3, "_data/_SUCCESS": "", "__MACOSX/_data/x": "x", ".DS_Store": "x"}.zipped(), want: "1 2 3 | 1>2 2>3"},
		{name: "tar of a hidden folder", in: files{"a/.cache/e": path3, "a/.cache/_logs/x": "x"}.tarred(), want: "1 2 3 | 1>2 2>3"},
	})
}

func TestWebGraphWithCommonCrawlsNames(t *testing.T) {
	// The one arc runs from node 0 to node 1, and in the transpose back.
	const properties = "nodes=2\narcs=1\nwindowsize=0\nminintervallength=0\ncompressionflags=RESIDUALS_GAMMA\n"
	download := files{
		"g/d.properties": properties, "g/d.graph": bitString("010" + "011" + "1"), "g/d.offsets": "x", "g/d-ranks.txt": "x",
		"g/d-t.properties": properties, "g/d-t.graph": bitString("1" + "010" + "010"),
		"g/d-vertices.txt.gz": gzipped("0\tcom.a\t3\n1\tuk.co.b\t1\n"),
	}
	const want = "a.com b.co.uk | a.com>b.co.uk"
	runCases(t, []readCase{
		{name: "folder", files: download, want: want},
		{name: "format", files: download, opts: formats.Options{Format: formats.CommonCrawl}, want: want},
		{name: "basename", files: download, paths: "g/d", want: want},
		{name: "file", files: download, paths: "g/d.graph", want: want},
		{name: "three files", files: download, paths: "g/d.graph g/d.properties g/d-vertices.txt.gz", want: want},
		{name: "archive", in: download.tarred(), want: want},
		{name: "transpose", files: download, paths: "g/d-t", opts: formats.Options{Reverse: true}, want: want},
		{name: "transpose alone", files: files{"g/d-t.properties": properties, "g/d-t.graph": download["g/d-t.graph"]}, want: "0 1 | 1>0", warning: "Options.Reverse"},
		{name: "names in parts", want: want, files: files{
			"g/d.properties": properties, "g/d.graph": download["g/d.graph"], "g/vertices/part-0": "0\tcom.a\n", "g/vertices/part-1": "1\tuk.co.b\n",
		}},
	})
}

func TestListsOfURLs(t *testing.T) {
	for _, list := range []string{"http://a/p,1,0.html\nhttp://a/p,2,0.html\n", "http://a/p;id=1\nhttp://a/q;id=2\n", "http://a/\nhttp://a/x y,z\n", "http://a/,7\nhttp://b/,8\n"} {
		names := strings.Split(list, "\n")
		runCases(t, []readCase{{
			name: names[1], files: files{"g": "0 1\n", "v": list}, opts: formats.Options{Vertices: "v"}, want: names[0] + " " + names[1] + " | " + names[0] + ">" + names[1],
		}})
	}
	runCases(t, []readCase{{
		name: "with ids", files: files{"g": "0 1\n", "v": "http://a/,1\nhttp://b/,0\n"}, opts: formats.Options{Vertices: "v"}, want: "http://b/ http://a/ | http://b/>http://a/",
	}})
}

// sparkSnappy writes nothing for no data, as parquet-java does.
type sparkSnappy struct{ snappy.Codec }

func (s *sparkSnappy) Encode(dst, src []byte) ([]byte, error) {
	if len(src) == 0 {
		return dst[:0], nil
	}
	return s.Codec.Encode(dst, src)
}

// hadoopLZ4 only claims to be that codec.
type hadoopLZ4 struct{ snappy.Codec }

func (*hadoopLZ4) CompressionCodec() format.CompressionCodec { return format.Lz4 }

func TestSoundFilesAreNotCalledDamaged(t *testing.T) {
	type row struct {
		From string   `parquet:"from"`
		To   string   `parquet:"to"`
		Body string   `parquet:"body"`
		Rank *float64 `parquet:"rank,optional"`
	}
	rows := []row{{"a", "b", strings.Repeat("\x00", 99), nil}}
	// A block header of 12 bytes that puts the delta filter before LZMA2, with its checksum.
	block := []byte{2, 1, 3, 1, 0, 0x21, 1, 0x16}
	withDelta := xzed(path3)[:12] + string(binary.LittleEndian.AppendUint32(block, crc32.ChecksumIEEE(block))) + xzed(path3)[24:]
	runCases(t, []readCase{
		{name: "NULs", in: parquetOf(t, rows), want: "a b | a>b"},
		{name: "empty page", in: parquetOf(t, rows, parquet.DataPageVersion(2), parquet.Compression(new(sparkSnappy))), err: `g has an empty version 2 data page in column "rank"`},
		{name: "old LZ4", in: parquetOf(t, rows, parquet.Compression(new(hadoopLZ4))), err: "g is compressed with LZ4"},
		{name: "xz filter", in: withDelta, err: "xz filter"},
		{name: "damaged xz header", in: withDelta[:20] + "x" + withDelta[21:], err: "damaged"},
	})
}

func TestFoldOddHosts(t *testing.T) {
	for name, want := range map[string]string{
		"http://192.168.001.010/": "192.168.1.8", "http://0xC0.0xA8.1.1:80/": "192.168.1.1", "http://3232235777/": "192.168.1.1", "http://127.1/": "127.0.0.1",
		"10.0.0.09": "10.0.0.09", "1.2.3.999": "1.2.3.999", "1.2.3.4.5": "1.2.3.4.5", "17": "17", "1.2.example.com": "example.com",
		"http://[2001:0db8:0::1]/": "2001:db8::1", "http://www.ex%61mple.com/": "example.com", "http://b%C3%BCcher.de/": "xn--bcher-kva.de",
		"http://a.com%2F.evil.org/": "evil.org",
	} {
		if got := formats.FoldDomain.Apply(name); got != want {
			t.Errorf("%s folds to %s, want %s", name, got, want)
		}
	}
	for name, want := range map[string]string{
		"a.b.blogspot.com": "blogspot.com", "blogspot.com": "blogspot.com", "x.s3.amazonaws.com": "amazonaws.com", "www.a.co.uk": "a.co.uk", "co.uk": "co.uk",
		"a.b.example": "b.example", "192.0.2.7": "192.0.2.7",
	} {
		if got := formats.FoldICANN.Apply(name); got != want {
			t.Errorf("by ICANN's suffixes %s folds to %s, want %s", name, got, want)
		}
	}
}
