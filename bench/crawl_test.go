package bench

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"testing"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// crawlSamples are real archives. Those of Common Crawl and wget hold little but HTML.
var crawlSamples = []struct{ name, file string }{
	{"wat", "cc-wat-18.warc"},
	{"warc-commoncrawl", "cc-whirlwind.warc.gz"},
	{"warc-wget", "dolma-sample-0000.warc.gz"},
	{"warc-heritrix", "heritrix-aut-example.warc.gz"},
}

const (
	// crawlFileBytes is about the size of each file of a workload, once it is decompressed.
	crawlFileBytes = 6 << 20
	// crawlFiles is the number of those files. Each has hosts of its own.
	crawlFiles = 8
)

// BenchmarkCrawl times the whole process of import --fold host on a folder of archives, and on one
// file of the same content. "%-gunzip" is its speed beside that of only decompressing the folder,
// with the same library and threads, and "%-features" is the same with --site-features.
func BenchmarkCrawl(b *testing.B) {
	for _, sample := range crawlSamples {
		b.Run(sample.name, func(b *testing.B) {
			folder, other := b.TempDir(), b.TempDir()
			parts, size := crawlParts(b, sample.file)
			writeCrawl(b, folder, parts, 1)
			joined := filepath.Join(other, "joined.warc.gz")
			check(b, os.WriteFile(joined, bytes.Join(parts, nil), 0o666))
			importing := func(args ...string) float64 {
				return bestOfThree(func() float64 { return importCrawl(b, args...).Seconds })
			}
			ours, gunzip := importing(folder), bestOfThree(func() float64 { return gunzipFolder(b, folder) })
			reportSeconds(b, ours)
			b.ReportMetric(float64(size)/1e6/ours, "MB/s")
			b.ReportMetric(100*gunzip/ours, "%-gunzip")
			b.ReportMetric(100*gunzip/importing(folder, "--site-features", filepath.Join(other, "sites.tsv")), "%-features")
			b.ReportMetric(float64(size)/1e6/importing(joined), "one-file-MB/s")
		})
	}
}

// BenchmarkCrawlMemory imports ten times the bytes for the same nodes and arcs.
func BenchmarkCrawlMemory(b *testing.B) {
	for _, sample := range crawlSamples {
		b.Run(sample.name, func(b *testing.B) {
			parts, _ := crawlParts(b, sample.file)
			once, tenTimes := b.TempDir(), b.TempDir()
			writeCrawl(b, once, parts, 1)
			writeCrawl(b, tenTimes, parts, 10)
			small, large := importCrawl(b, once), importCrawl(b, tenTimes)
			if field[int](b, small, "arcs") != field[int](b, large, "arcs") {
				b.Error("the copies added arcs")
			}
			reportSeconds(b, large.Seconds)
			reportPeak(b, small.process)
			b.ReportMetric(float64(large.PeakBytes)/1e6, "tenfold-peak-MB")
		})
	}
}

func importCrawl(b *testing.B, args ...string) outcome {
	return linkwinnow(b, append([]string{"import", "--fold", "host", "-o", filepath.Join(b.TempDir(), "crawl.csrz")}, args...)...)
}

func bestOfThree(seconds func() float64) float64 {
	least := math.Inf(1)
	for range 3 {
		least = min(least, seconds())
	}
	return least
}

// crawlParts returns the files of a workload, and their size when decompressed. Each is copies of
// a sample in which the start of every host is changed, with a gzip member for each record.
func crawlParts(b *testing.B, name string) (parts [][]byte, size int) {
	set := stream.NewSet(b.Context(), nil, "")
	defer set.Close()
	file, err := set.One(realdata.Path(b, "crawler/"+name))
	check(b, err)
	sample, err := file.ReadAll()
	check(b, err)
	hosts := regexp.MustCompile(`://[a-z0-9]`).FindAllIndex(sample, -1)
	const boundary = "\r\n\r\nWARC/"
	copies := max(crawlFileBytes/len(sample), 1)
	for part := range crawlFiles {
		for _, at := range hosts {
			sample[at[1]-1] = 'a' + byte(part)
		}
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		for rest := sample; len(rest) > 0; w.Reset(&packed) {
			end := len(rest)
			if at := bytes.Index(rest, []byte(boundary)); at >= 0 {
				end = at + len("\r\n\r\n")
			}
			_, err := w.Write(rest[:end])
			check(b, err)
			check(b, w.Close())
			rest = rest[end:]
		}
		parts = append(parts, bytes.Repeat(packed.Bytes(), copies))
	}
	return parts, crawlFiles * copies * len(sample)
}

func writeCrawl(b *testing.B, folder string, parts [][]byte, times int) {
	for i, part := range parts {
		check(b, os.WriteFile(filepath.Join(folder, fmt.Sprintf("%d.warc.gz", i)), bytes.Repeat(part, times), 0o666))
	}
}

// gunzipFolder returns the seconds that it takes to decompress files side by side.
func gunzipFolder(b *testing.B, folder string) float64 {
	start := time.Now()
	paths, err := filepath.Glob(filepath.Join(folder, "*"))
	check(b, err)
	check(b, par.Try(b.Context(), runtime.GOMAXPROCS(0), len(paths), func(_, i int) error {
		file, err := os.Open(paths[i])
		if err != nil {
			return err
		}
		defer file.Close()
		content, err := gzip.NewReader(bufio.NewReaderSize(file, stream.HeadSize))
		if err == nil {
			_, err = io.Copy(io.Discard, content)
		}
		return err
	}))
	return time.Since(start).Seconds()
}
