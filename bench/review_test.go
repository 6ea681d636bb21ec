//go:build unix

package bench

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// BenchmarkReview times the answers of the verb review as a browser gets them, and compares its
// peak memory with the scan's. Before the peak is read, it audits and scans again.
func BenchmarkReview(b *testing.B) {
	eachWorkload(b, []workload{cnr2000, crawl10m}, func(b *testing.B, w workload) {
		scan := linkwinnow(b, scanCommand(b, w)...)
		server := exec.CommandContext(b.Context(), binary(b, ""), "review", w.csrz(b), "--labels", sparseLabels(b, w), "--marks", filepath.Join(b.TempDir(), "marks.csv"))
		out, err := server.StdoutPipe()
		check(b, err)
		check(b, server.Start())
		address, err := bufio.NewReader(out).ReadString('\n')
		check(b, err)
		ask := func(path, body string) (answer string, milliseconds float64) {
			return timeRequest(b, strings.TrimSpace(address)+path, body)
		}

		// slowest reports the longest of some requests, and the median.
		slowest := func(name string, count int, request func(i int) (path, body string)) {
			times := make([]float64, count)
			for i := range times {
				_, times[i] = ask(request(i))
			}
			slices.Sort(times)
			b.ReportMetric(times[count/2], name+"-median-ms")
			b.ReportMetric(times[count-1], name+"-max-ms")
		}
		const largestHub = 60598 // of cnr-2000, and so of its first copy
		rng, nodes := rand.New(rand.NewPCG(1, 1)), field[int](b, scan, "nodes")
		slowest("lookup", 500, func(i int) (string, string) {
			return fmt.Sprint("evidence?scan=1&node=", []int{largestHub, rng.IntN(nodes)}[min(i, 1)]), ""
		})
		parts := []string{"1", "23", "456", "7890", "123456", "none"}
		slowest("search", len(parts), func(i int) (string, string) {
			return fmt.Sprintf("search?scan=1&from=0&count=15&exact=%s&part=%[1]s", parts[i]), ""
		})
		slowest("queue", 3, func(int) (string, string) { return "list?scan=1&from=0&count=15&name=queue", "" })
		slowest("mark", 50, func(int) (string, string) { return "marks", fmt.Sprintf(`{"%d":"spam"}`, rng.IntN(nodes)) })
		slowest("audit", 1, func(int) (string, string) { return "audit?scan=1", "{}" })

		ask("scan", "{}")
		for state := ""; !strings.Contains(state, `"scan":2`); time.Sleep(time.Second) {
			state, _ = ask("state", "")
			if strings.Contains(state, "failure") {
				b.Fatal(state)
			}
		}
		check(b, server.Process.Signal(os.Interrupt))
		check(b, server.Wait())
		b.ReportMetric(float64(peakBytes(server.ProcessState))/1e6, "peak-MB")
		b.ReportMetric(float64(scan.PeakBytes)/1e6, "scan-peak-MB")
		b.ReportMetric(scan.Seconds, "scan-s")
	})
}

// timeRequest makes a request that must succeed, with POST if it has a body.
func timeRequest(b *testing.B, address, body string) (answer string, milliseconds float64) {
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	request, err := http.NewRequestWithContext(b.Context(), method, address, strings.NewReader(body))
	check(b, err)
	start := time.Now()
	response, err := http.DefaultClient.Do(request)
	check(b, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	check(b, err)
	if response.StatusCode != http.StatusOK {
		b.Fatalf("%s: %s", address, text)
	}
	return string(text), time.Since(start).Seconds() * 1000
}
