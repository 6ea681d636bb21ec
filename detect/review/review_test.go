package review_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/audit"
	"github.com/linkwinnow/linkwinnow/detect/report"
	"github.com/linkwinnow/linkwinnow/detect/review"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// client talks to a server of the example's scan.
type client struct {
	*testing.T
	address, marksPath string
	names              *csr.Names
	// scanErrors gives each further scan its outcome, and so decides when it ends.
	scanErrors chan error
}

func serve(t *testing.T) client {
	g, _, err := formats.Read(t.Context(), []string{"../../examples/links.tsv"}, formats.Options{})
	result := must(detect.Scan(t.Context(), detect.Problem{Graph: must(g, err)}, detect.Options{}))
	scan, server := review.Scan{Report: must(report.New(g, result, 0.5))}, must(review.Listen(review.Options{}))
	c := client{t, server.URL(), filepath.Join(t.TempDir(), "marks.csv"), g.Names(), make(chan error)}
	if err := server.Show(scan); err != nil {
		t.Fatal(err)
	}
	p := review.Problem{
		Names: g.Names(), Marks: must(formats.OpenMarks(t.Context(), c.marksPath, g.Names(), formats.ValueOptions{})),
		ScanAgain: func(context.Context) (review.Scan, error) { return scan, <-c.scanErrors },
		Progress:  func() string { return "walking" },
		Audited:   func(context.Context, audit.Result) ([]byte, error) { return nil, nil },
	}
	ended := make(chan error)
	go func() { ended <- server.Serve(t.Context(), p) }()
	t.Cleanup(func() {
		close(c.scanErrors)
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	return c
}

// ask makes a request, with POST if it has a body. The headers are pairs of a name and a value.
func (c client) ask(address, body string, headers ...string) (status int, text string) {
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	request := must(http.NewRequestWithContext(c.Context(), method, address, strings.NewReader(body)))
	for pair := range slices.Chunk(headers, 2) {
		request.Header.Set(pair[0], pair[1])
	}
	if host := request.Header.Get("Host"); host != "" {
		request.Host = host
	}
	response := must(http.DefaultClient.Do(request))
	defer response.Body.Close()
	return response.StatusCode, string(must(io.ReadAll(response.Body)))
}

// await polls the state until it has some text.
func (c client) await(want string) {
	for _, state := c.ask(c.address+"state", ""); !strings.Contains(state, want); _, state = c.ask(c.address+"state", "") {
		time.Sleep(time.Millisecond)
	}
}

func TestOnlyThePageItselfIsServed(t *testing.T) {
	c := serve(t)
	own := must(url.Parse(c.address))
	origin := "http://" + own.Host
	if own.Hostname() != "127.0.0.1" || len(own.Path) < 20 || own.Path == must(url.Parse(serve(t).address)).Path {
		t.Errorf("the address is %s", c.address)
	}
	for _, refused := range [][]string{
		{origin + "/marks"},
		{origin + own.Path[:10] + "/marks"},
		{c.address + "marks", "Host", "attacker.example:" + own.Port()},
		{c.address + "marks", "Host", "localhost.attacker.example"},
		{c.address + "marks", "Origin", "http://attacker.example"},
		{c.address + "marks", "Origin", "http://127.0.0.1:1"},
		{c.address + "marks", "Origin", "null"},
		{c.address + "marks", "Sec-Fetch-Site", "cross-site"},
		{c.address + "marks", "Sec-Fetch-Site", "same-site"},
	} {
		for _, body := range []string{"", `{"0":"spam"}`} {
			if status, _ := c.ask(refused[0], body, refused[1:]...); status != http.StatusForbidden {
				t.Errorf("%q got the status %d", refused, status)
			}
		}
	}
	if _, err := os.Stat(c.marksPath); err == nil {
		t.Error("a refused request left a mark")
	}
	for _, allowed := range [][]string{{}, {"Origin", origin}, {"Host", "localhost:9000", "Origin", "http://localhost:9000"}} {
		if status, text := c.ask(c.address+"marks", `{"0":"spam"}`, allowed...); status != http.StatusOK {
			t.Errorf("%q got %d: %s", allowed, status, text)
		}
	}
	if _, page := c.ask(strings.TrimSuffix(c.address, "/"), ""); !strings.Contains(page, `data-scan="1"`) {
		t.Errorf("the address without its last slash gives %s", page)
	}
}

func TestSearchFindsWhatALoopFinds(t *testing.T) {
	c := serve(t)
	for _, part := range []string{"MUSIC", ".example", "no such name", "y-"} {
		exact := c.names.Name(7)
		want := []string{exact}
		for u := range uint32(c.names.Len()) {
			if name := c.names.Name(u); strings.Contains(name, strings.ToLower(part)) && name != exact {
				want = append(want, name)
			}
		}
		var got []string
		for from := 0; from < len(want)+1; from += 400 {
			var found struct{ Rows []report.Row }
			_, text := c.ask(fmt.Sprintf("%ssearch?scan=1&exact=absent&exact=%s&part=%s&from=%d&count=400", c.address, exact, url.QueryEscape(part), from), "")
			if err := json.Unmarshal([]byte(text), &found); err != nil {
				t.Fatal(text)
			}
			for _, row := range found.Rows {
				got = append(got, row.Name)
			}
		}
		if got[0] != exact || !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
			t.Errorf("%q finds %v, want %v", part, got, want)
		}
	}
}

func TestBadRequestsChangeNothing(t *testing.T) {
	c := serve(t)
	for _, request := range [][2]string{
		{"marks", `{"0":"spam","99999":"spam"}`}, {"marks", `{"0":"maybe"}`}, {"marks", `{"-1":"spam"}`}, {"marks", `[`},
		{"evidence?scan=1&node=99999"}, {"evidence?scan=1&node=x"}, {"evidence?scan=2&node=0"},
		{"list?scan=1&name=queue&from=-1&count=5"}, {"list?scan=1&name=farm+999&from=0&count=5"},
	} {
		if status, text := c.ask(c.address+request[0], request[1]); status != http.StatusUnprocessableEntity {
			t.Errorf("%q got %d: %s", request, status, text)
		}
	}
	if _, marks := c.ask(c.address+"marks", ""); marks != "{\"marks\":{}}\n" {
		t.Errorf("the marks are %s", marks)
	}
}

func TestAFailedScanCanBeRepeated(t *testing.T) {
	c := serve(t)
	c.ask(c.address+"scan", "{}")
	c.await(`"progress":"walking"`)
	if _, text := c.ask(c.address+"marks", `{"0":"spam"}`); !strings.Contains(text, "being scanned") {
		t.Errorf("a mark during a scan got %s", text)
	}
	c.scanErrors <- errors.New("no room")
	c.await(`"failure":"no room"`)
	c.ask(c.address+"scan", "{}")
	c.scanErrors <- nil
	c.await(`"scan":2`)
	if status, text := c.ask(c.address+"evidence?scan=2&node=0", ""); status != http.StatusOK {
		t.Errorf("the new scan answers %s", text)
	}
}
