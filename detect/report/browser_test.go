//go:build browser

package report

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/csr/generate"
)

var screenshots = flag.String("screenshots", "", "save pictures of the example's report in this folder")

// tab is a page open in headless Chromium.
type tab struct {
	*testing.T
	ctx context.Context
}

func startBrowser(t *testing.T) context.Context {
	path, err := exec.LookPath(cmp.Or(os.Getenv("LINKWINNOW_CHROMIUM"), "chromium"))
	if err != nil {
		t.Skip("needs chromium on PATH or in LINKWINNOW_CHROMIUM")
	}
	options := []chromedp.ExecAllocatorOption{chromedp.ExecPath(path), chromedp.Flag("no-sandbox", os.Geteuid() == 0)}
	for _, name := range []string{"headless", "hide-scrollbars", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking", "disable-component-update", "disable-sync"} {
		options = append(options, chromedp.Flag(name, true))
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return ctx
}

func open(ctx context.Context, t *testing.T, page []byte) tab {
	b, path := tab{t, ctx}, filepath.Join(t.TempDir(), "report.html")
	b.check(os.WriteFile(path, page, 0o666))
	b.check(chromedp.Do(ctx, chromedp.EmulateViewport(1200, 800), chromedp.Navigate("file://"+filepath.ToSlash(path))))
	return b
}

func (b tab) check(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func evaluate[T any](b tab, expression string) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	b.check(err)
	return value
}

// column returns the text of one column of the suspects, counting from 1.
func (b tab) column(n int) []string {
	return evaluate[[]string](b, fmt.Sprintf(`[...document.querySelectorAll("#suspects td:nth-child(%d)")].map(c => c.textContent)`, n))
}

func (b tab) click(selector string) {
	b.check(chromedp.Do(b.ctx, chromedp.Click(chromedp.CSS(selector))))
}

func TestInChromium(t *testing.T) {
	ctx := startBrowser(t)
	t.Run("search and sort", func(t *testing.T) { testSearchAndSort(ctx, t) })
	t.Run("review", func(t *testing.T) { testReview(ctx, t) })
	t.Run("screens", func(t *testing.T) { testScreens(ctx, t) })
}

func testSearchAndSort(ctx context.Context, t *testing.T) {
	const hostile = `<script>alert(1)</script>`
	named := false
	g, labels := renamedWeb(t, 2000, func(web generate.LabelledGraph, u uint32) string {
		switch name := web.Graph.Names().Name(u); {
		case web.Truth[u] == 0:
			return name
		case !named && math.IsNaN(web.Labels[u]):
			named = true
			return hostile
		default:
			return name + `"></title></svg><img src=x>`
		}
	})
	found, page := render(t, g, labels, 0.2, "</title>"+hostile)
	b := open(ctx, t, page)
	if n := evaluate[int](b, `document.querySelectorAll("script, img, link, [src]").length`); n != 1 {
		t.Errorf("the page has %d scripts and outside references, want only its own script", n)
	}

	for !evaluate[bool](b, `document.querySelector("#suspects .more button").hidden`) {
		b.click("#suspects .more button")
	}
	if rows := len(b.column(1)); rows != max(len(found.fresh), runnersUp) {
		t.Errorf("%d of %d suspects are shown", rows, len(found.fresh))
	}
	number := func(text string) int { return must(strconv.Atoi(text)) }
	for _, sign := range []int{-1, 1} {
		b.click("#suspects th:nth-child(5) button")
		if links := b.column(5); !slices.IsSortedFunc(links, func(x, y string) int { return sign * (number(x) - number(y)) }) {
			t.Errorf("the links in are not in order %+d: %v", sign, links)
		}
	}
	b.click("#suspects th:nth-child(1) button")
	if names := b.column(1)[1:]; !slices.IsSortedFunc(names, func(x, y string) int { return strings.Compare(x[:3], y[:3]) }) {
		t.Errorf("the names are not in order: %v", names)
	}

	b.check(chromedp.Do(ctx, chromedp.SendKeys(chromedp.CSS("#suspects input"), "ALERT")))
	if names := b.column(1); !slices.Equal(names, []string{hostile}) {
		t.Errorf("the search found %q, want %q as text", names, hostile)
	}
}

// The names are those that a page, a CSV file or a spreadsheet could mangle.
func testReview(ctx context.Context, t *testing.T) {
	g, labels := renamedWeb(t, 1000, func(_ generate.LabelledGraph, u uint32) string {
		return []string{`=cmd("a,b")`, "#ünï\u202e", "'+<b>", strings.Repeat("long/", 100)}[u%4] + strconv.Itoa(int(u))
	})
	found, page := render(t, g, labels, 0.5, "graph")
	b, folder := open(ctx, t, page), t.TempDir()
	_, err := chromedp.Call(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder})
	b.check(err)
	if !evaluate[bool](b, `document.querySelector("#review button").disabled`) {
		t.Error("an empty file is on offer")
	}
	b.click("#suspects .more button")
	mark := func(row int, label string) {
		b.click(fmt.Sprintf("#suspects tbody tr:nth-child(%d) button.%s", row+1, label))
	}
	leads, want := found.Leads(20, false), map[uint32]float64{}
	for row, u := range leads {
		mark(row, []string{"good", "spam"}[row%2])
		want[u] = float64(row % 2)
	}
	mark(0, "spam") // a change of mind
	mark(1, "spam") // and a mark taken back
	want[leads[0]] = 1
	delete(want, leads[1])
	b.click("#suspects th:nth-child(1) button") // marks outlast sorting
	b.click("#review button")

	path := filepath.Join(folder, "reviewed.csv")
	for _, err := os.Stat(path); err != nil && ctx.Err() == nil; _, err = os.Stat(path) {
		time.Sleep(20 * time.Millisecond)
	}
	got, err := formats.ReadValues(ctx, path, g.Names(), formats.ValueOptions{})
	if err != nil || got.Matched != int64(len(want)) || len(got.Warnings) > 0 {
		t.Fatalf("%d of %d marks came back, with %q and %v", got.Matched, len(want), got.Warnings, err)
	}
	for u, label := range want {
		if got.Value[u] != label {
			t.Errorf("%q came back as %v, want %v", g.Names().Name(u), got.Value[u], label)
		}
	}
	if text := string(must(os.ReadFile(path))); strings.Contains(text, `"=`) {
		t.Errorf("a spreadsheet would run a formula in\n%s", text)
	}
}

func testScreens(ctx context.Context, t *testing.T) {
	g, _, err := formats.Read(ctx, []string{"../../examples/links.tsv"}, formats.Options{})
	labels := must(formats.ReadValues(ctx, "../../examples/labels.csv", must(g, err).Names(), formats.ValueOptions{}))
	_, page := render(t, g, labels.Value, 0.5, "examples/links.tsv")
	b := open(ctx, t, page)
	for _, width := range []int64{360, 1100} {
		for _, scheme := range []string{"light", "dark"} {
			_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
				Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
			})
			b.check(cmp.Or(err, chromedp.Do(ctx, chromedp.EmulateViewport(width, 800))))
			if evaluate[bool](b, `[document.documentElement, ...document.querySelectorAll(".listing")].some(e => e.scrollWidth > e.clientWidth)`) {
				t.Errorf("the page scrolls sideways at a width of %d", width)
			}
			if red := evaluate[int](b, `Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0])`); (red < 128) != (scheme == "dark") {
				t.Errorf("the %s background has a red of %d", scheme, red)
			}
			if *screenshots != "" {
				picture := must(chromedp.Run(ctx, chromedp.FullScreenshot(100)))
				b.check(os.WriteFile(filepath.Join(*screenshots, fmt.Sprintf("report-%d-%s.png", width, scheme)), picture, 0o666))
			}
		}
	}
}
