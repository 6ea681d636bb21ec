package blocklist_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/blocklist"
)

// listOf makes a list of the suspects in a graph that also has the good nodes.
func listOf(suspects, good []string, opts blocklist.Options) (blocklist.List, error) {
	nodes := make([]uint32, len(suspects))
	for u := range nodes {
		nodes[u] = uint32(u)
	}
	opts.Labels = append(slices.Repeat([]float64{math.NaN()}, len(suspects)), make([]float64, len(good))...)
	return blocklist.Make(csr.TextNames(slices.Concat(suspects, good)), nodes, opts)
}

func entries(texts ...string) (keep []formats.Entry) {
	for _, text := range texts {
		keep = append(keep, formats.Entry{Text: text})
	}
	return keep
}

// wantList compares the lines, joined by commas, and a part of each warning.
func wantList(t *testing.T, list blocklist.List, err error, want string, warnings ...string) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSuffix(string(list.Text), "\n"), "\n")
	lines = lines[len(lines)-list.Entries:]
	if got := strings.Join(lines, ", "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if !slices.EqualFunc(list.Warnings, warnings, strings.Contains) {
		t.Errorf("the warnings are %q, want %q", list.Warnings, warnings)
	}
}

func TestFormats(t *testing.T) {
	suspects := []string{"Spam.example", "spam.example.", "bücher.example", "https://host.example/a?b=1", "192.0.2.7", "co.uk", "two words", "x\ny.example"}
	for _, c := range []struct {
		format      blocklist.Format
		want, unfit string
	}{
		{blocklist.Plain, strings.Join(suspects[:7], ", "), "1 suspect"},
		{blocklist.Disavow, "domain:spam.example, domain:xn--bcher-kva.example, https://host.example/a?b=1, domain:192.0.2.7", "3 suspects"},
		{blocklist.Hosts, "0.0.0.0 spam.example, 0.0.0.0 xn--bcher-kva.example", "5 suspects"},
		{blocklist.Adblock, "||spam.example^, ||xn--bcher-kva.example^, |https://host.example/a?b=1|, ||192.0.2.7^", "3 suspects"},
		{blocklist.UBlacklist, "*://*.spam.example/*, *://*.xn--bcher-kva.example/*, https://host.example/a?b=1, *://192.0.2.7/*", "3 suspects"},
	} {
		list, err := listOf(suspects, nil, blocklist.Options{Format: c.format})
		wantList(t, list, err, c.want, c.unfit)
	}
}

func TestANameNeverBecomesAWildcard(t *testing.T) {
	for _, format := range []blocklist.Format{blocklist.Adblock, blocklist.UBlacklist} {
		list, err := listOf([]string{"*.example", "https://a.example/*", "https://*.example/", "a.example^$all"}, nil, blocklist.Options{Format: format})
		if err == nil {
			t.Errorf("%v has %q", format, list.Text)
		}
	}
}

func TestGoodNodesOfAnySpellingAreSpared(t *testing.T) {
	for _, format := range []blocklist.Format{blocklist.Disavow, blocklist.Adblock, blocklist.UBlacklist} {
		for _, good := range []string{"https://a.example/100%", "a.example/about", "a.example:8080", "*.a.example", "x..a.example", "WWW.A.example"} {
			list, err := listOf([]string{"a.example", "www.a.example"}, []string{good}, blocklist.Options{Format: format})
			wantList(t, list, err, "", "2 suspects whose line would cover a node labelled good")
		}
	}
	list, err := listOf([]string{"a.example", "b.example"}, []string{"blog.a.example", "http://b.example/x"}, blocklist.Options{Format: blocklist.Hosts})
	wantList(t, list, err, "0.0.0.0 a.example", `labelled good, such as "b.example"`)
}

func TestEarlierEntriesAreKept(t *testing.T) {
	keep := entries("domain:Pills.example", "||old.example^$third-party", "*://one.example/*", "https://host.example/page", "domain:xyz", "/casino/", "@@||ok.old.example^")
	suspects := []string{"www.pills.example", "new.example"}
	for _, c := range []struct {
		format   blocklist.Format
		want     string
		warnings []string
	}{
		{
			blocklist.Disavow, "domain:pills.example, domain:old.example, domain:one.example, https://host.example/page, domain:xyz, domain:new.example",
			[]string{`2 lines of the earlier lists that its format cannot hold, such as "/casino/"`},
		},
		{
			blocklist.Adblock,
			"||pills.example^, ||old.example^$third-party, ||one.example^, |https://host.example/page|, ||xyz^, /casino/, @@||ok.old.example^, ||new.example^", nil,
		},
		{
			blocklist.UBlacklist, "*://*.pills.example/*, *://*.old.example/*, *://one.example/*, https://host.example/page, *://*.xyz/*, /casino/, *://*.new.example/*",
			[]string{"1 line of the earlier"},
		},
		{
			blocklist.Hosts, "0.0.0.0 pills.example, 0.0.0.0 old.example, 0.0.0.0 one.example, 0.0.0.0 www.pills.example, 0.0.0.0 new.example",
			[]string{"4 lines of the earlier", "cannot cover subdomains"},
		},
	} {
		list, err := listOf(suspects, nil, blocklist.Options{Format: c.format, Keep: keep})
		wantList(t, list, err, c.want, c.warnings...)
	}
}

func TestEarlierEntriesAreNotWidened(t *testing.T) {
	keep := []formats.Entry{{Text: "https://blogs.example/@pills", Widened: "blogs.example"}, {Text: "host.example"}, {Text: "domain:wide.example"}}
	list, err := listOf([]string{"blogs.example"}, []string{"ann.host.example", "ann.wide.example"}, blocklist.Options{Format: blocklist.Disavow, Keep: keep})
	wantList(t, list, err, "https://blogs.example/@pills, domain:wide.example",
		`labelled good, such as "host.example"`, `only the listed pages or subdomains of 1 site`, `keeps 1 line`)
}

func TestOwnSiteIsSpared(t *testing.T) {
	suspects := []string{"me.host.example", "https://blog.me.host.example/a", "host.example", "other.host.example"}
	opts := blocklist.Options{Format: blocklist.Disavow, Spare: []string{"https://www.me.host.example/"}, Keep: entries("domain:me.host.example")}
	list, err := listOf(suspects, nil, opts)
	wantList(t, list, err, "domain:other.host.example", "4 names of your own site")
}

func TestAudited(t *testing.T) {
	into := func(target string, count int) (rows string) {
		for i := range count {
			rows += fmt.Sprintf("https://s%d.example/ https://www.%s/%d\n", i, target, i%2)
		}
		return rows
	}
	for rows, want := range map[string]string{
		into("shop.example", 2) + "https://shop.example/ https://s0.example/\n":     "[shop.example]",
		into("shop.example", 5) + into("shop.co.uk", 4) + into("else.example", 1):   "[shop.co.uk shop.example]",
		into("a.example", 3) + into("b.example", 2) + into("c.example", 2):          "[]",
		"a.example/1 a.example/2\na.example/2 a.example/1\na.example/1 b.example\n": "[b.example]",
		"ann bob\ncy bob\n": "[]",
	} {
		g, _, err := formats.Read(t.Context(), []string{"-"}, formats.Options{Stdin: strings.NewReader(rows)})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(blocklist.Audited(g)); got != want {
			t.Errorf("got %s, want %s for\n%s", got, want, rows)
		}
	}
}

// A list that is read back as the earlier list must come out the same.
func TestListsReadBack(t *testing.T) {
	suspects := []string{"a.example", "xn--bcher-kva.example", "x.b.example"}
	names := csr.TextNames(suspects)
	for format := range blocklist.UBlacklist + 1 {
		list, err := listOf(append(suspects, "gone.example"), nil, blocklist.Options{Format: format})
		if err != nil {
			t.Fatal(err)
		}
		labels, err := formats.ReadLabels(t.Context(), formats.LabelFiles{Spam: []string{"-"}}, names, formats.ValueOptions{Stdin: strings.NewReader(string(list.Text))})
		if err != nil || labels.Matched != 3 {
			t.Fatalf("%v: %d nodes matched; %v", format, labels.Matched, err)
		}
		again, err := blocklist.Make(names, []uint32{0, 1, 2}, blocklist.Options{Format: format, Labels: labels.Value, Keep: labels.Entries})
		if err != nil || string(again.Text) != string(list.Text) {
			t.Errorf("%q came back as %q; %v", list.Text, again.Text, err)
		}
	}
}

func TestDisavowFailsRatherThanCuts(t *testing.T) {
	for _, c := range []struct {
		pattern string
		count   int
		fits    bool
	}{
		{"%x.io", 99_999, true},
		{"%x.io", 100_000, false},
		{"http://a.example/" + strings.Repeat("x", 2000) + "%d", 1000, false},
	} {
		hosts := make([]string, c.count)
		for i := range hosts {
			hosts[i] = fmt.Sprintf(c.pattern, 1<<20+i)
		}
		if _, err := listOf(hosts, nil, blocklist.Options{Format: blocklist.Disavow}); (err == nil) != c.fits {
			t.Errorf("%d names of %d bytes: error %v", c.count, len(hosts[0]), err)
		}
	}
}

func TestBadArguments(t *testing.T) {
	numbers := csr.SequentialNames(0, 3)
	for name, opts := range map[string]blocklist.Options{
		"numbers as hosts": {Format: blocklist.Disavow},
		"too few labels":   {Labels: []float64{1}},
		"unknown format":   {Format: 9},
		"site of words":    {Spare: []string{"my shop"}},
	} {
		if _, err := blocklist.Make(numbers, []uint32{1}, opts); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
	if _, err := blocklist.Make(numbers, []uint32{3}, blocklist.Options{}); err == nil {
		t.Error("a node past the last was accepted")
	}
}
