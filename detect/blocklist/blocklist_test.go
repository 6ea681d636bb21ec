package blocklist_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/blocklist"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// inputs are a graph's names and the contents of its label files. The suspects are nodes too.
type inputs struct {
	nodes, suspects        []string
	spam                   []string
	labels, trusted, never string
	fold                   formats.Fold
}

// make lists the suspects and what is labelled spam.
func (in inputs) make(t *testing.T, opts blocklist.Options) (blocklist.List, error) {
	dir, err := os.MkdirTemp("", "lists")
	must(t, err)
	defer os.RemoveAll(dir)
	count := 0
	paths := func(contents ...string) (paths []string) {
		for _, content := range contents {
			count++
			if content != "" {
				paths = append(paths, filepath.Join(dir, fmt.Sprint("file", count)))
				must(t, os.WriteFile(paths[len(paths)-1], []byte(content), 0o666))
			}
		}
		return paths
	}
	others := slices.DeleteFunc(slices.Clone(in.nodes), func(name string) bool { return slices.Contains(in.suspects, name) })
	names := csr.TextNames(slices.Concat(in.suspects, others))
	files := formats.LabelFiles{Tables: paths(in.labels), Spam: paths(in.spam...), Trusted: paths(in.trusted), NeverBlock: paths(in.never), AllowUnmatched: true}
	labels, err := formats.ReadLabels(t.Context(), files, names, formats.ValueOptions{Fold: in.fold, Threads: 1})
	if err != nil {
		return blocklist.List{}, err
	}
	var nodes []uint32
	for u, label := range labels.Value {
		if u < len(in.suspects) || label > 0.5 {
			nodes = append(nodes, uint32(u))
		}
	}
	opts.Labels, opts.Keep = labels.Value, labels.Entries
	return blocklist.Make(names, nodes, opts)
}

// want compares the lines below our heading, joined by commas, and a part of each warning.
func (in inputs) want(t *testing.T, opts blocklist.Options, want string, warnings ...string) {
	t.Helper()
	list, err := in.make(t, opts)
	must(t, err)
	lines := strings.Split(strings.TrimSuffix(string(list.Text), "\n"), "\n")
	lines = slices.DeleteFunc(lines, func(line string) bool { return strings.Contains(line, "by linkwinnow") })
	if got := strings.Join(lines, ", "); got != want {
		t.Errorf("%v:\ngot  %s\nwant %s", opts.Format, got, want)
	}
	if !slices.EqualFunc(list.Warnings, warnings, strings.Contains) {
		t.Errorf("%v: the warnings are %q, want %q", opts.Format, list.Warnings, warnings)
	}
}

var (
	plain      = blocklist.Options{}
	disavow    = blocklist.Options{Format: blocklist.Disavow}
	hostsFile  = blocklist.Options{Format: blocklist.Hosts}
	adblock    = blocklist.Options{Format: blocklist.Adblock}
	uBlacklist = blocklist.Options{Format: blocklist.UBlacklist}
	dnsmasqs   = blocklist.Options{Format: blocklist.Dnsmasq}
)

func TestFormats(t *testing.T) {
	in := inputs{suspects: []string{"Spam.example", "spam.example.", "bücher.example", "https://host.example/é?b=1", "192.0.2.7", "co.uk", "a_b.example", "two words", "x\ny.example"}}
	in.want(t, plain, strings.Join(in.suspects[:8], ", "), "1 name")
	in.want(t, disavow, "domain:spam.example, domain:xn--bcher-kva.example, https://host.example/é?b=1, domain:192.0.2.7, domain:a_b.example", "3 names")
	in.want(t, hostsFile, "0.0.0.0 spam.example, 0.0.0.0 xn--bcher-kva.example, 0.0.0.0 co.uk, 0.0.0.0 a_b.example", "4 names")
	in.want(t, adblock, "||spam.example^, ||xn--bcher-kva.example^, |https://host.example/%C3%A9?b=1|, ||192.0.2.7^, |http://co.uk^, |https://co.uk^, ||a_b.example^", "2 names")
	in.want(t, uBlacklist, `*://*.spam.example/*, *://*.xn--bcher-kva.example/*, https://host.example/%C3%A9?b=1, *://192.0.2.7/*, *://co.uk/*, `+
		`host = "a_b.example" | host $= ".a_b.example"`, "2 names")
	in.want(t, dnsmasqs, "local=/spam.example/, local=/xn--bcher-kva.example/, host-record=co.uk,0.0.0.0,::, local=/a_b.example/", "4 names")
}

func TestANameNeverBecomesARule(t *testing.T) {
	in := inputs{suspects: []string{
		".com", "*.example", "+.a.example", "https://a.example/*", "https://*.example/", "a.example^$all", "||a.example^", "domain:a.example", "0.0.0.0 a.example",
		"a.example b.example", "@@||a.example^", "local=/com/", "a.example/*", "a[.]example", "- a.example", "a.example#b", "$discard", "DOMAIN-SUFFIX,com", "fine.example",
	}}
	in.want(t, plain, "fine.example", "18 names")
	in.want(t, adblock, "||fine.example^", "18 names")
	in.want(t, uBlacklist, "*://*.fine.example/*", "18 names")
	in.want(t, dnsmasqs, "local=/fine.example/", "18 names")
}

func TestGoodNodesOfAnySpellingAreSpared(t *testing.T) {
	for _, good := range []string{"https://a.example/100%", "a.example/about", "a.example:8080", "*.a.example", "x..a.example", "WWW.A.example"} {
		in := inputs{nodes: []string{good}, suspects: []string{"a.example"}, labels: `"` + good + "\",good\n"}
		in.want(t, disavow, "", "1 name whose line would block a site that is good")
	}
	in := inputs{nodes: []string{"blog.a.example", "http://b.example/x"}, suspects: []string{"a.example", "b.example"}, labels: "blog.a.example,good\nhttp://b.example/x,good\n"}
	in.want(t, hostsFile, "0.0.0.0 a.example", `such as "b.example"`)
	in.want(t, uBlacklist, "*://a.example/*", `such as "b.example"`)
}

func TestAnEarlierListIsKeptByteForByte(t *testing.T) {
	for _, c := range []struct {
		opts        blocklist.Options
		text, added string
	}{
		{plain, "\ufeff# Ours\r\nOur title\r\n*.old.example  \r\n\r\na.example, b.example", "\r\nnew.example\r\n"},
		{disavow, "# caf\xe9\nDomain: Old.example\nhttps://a.example/x\n", "domain:new.example\n"},
		{disavow, "# Only pages\nhttps://a.example/x\n", "domain:new.example\n"},
		{hostsFile, "127.0.0.1\tlocalhost\n192.168.1.5 nas.example\n127.0.0.1 a.example b.example # ads\n", "0.0.0.0 new.example\n"},
		{adblock, "[Adblock Plus 2.0]\n!#if env_mobile\n||new.example^\n!#endif\n!#include more.txt\n##.ad\n.banner.gif\n&ad=\n||new.example^$3p\n", "||new.example^\n"},
		{uBlacklist, "---\ntags:\n  - new.example\n---\n*://*.old.example/*\n!scheme=\"https\"\nt/casino/i\n/a\\.b/ # c\n", "*://*.new.example/*\n"},
		{hostsFile, "127.0.0.1 localhost localhost4 localhost4.localdomain4\n", "0.0.0.0 new.example\n"},
		{hostsFile, "192.168.1.2 a.example\n0.0.0.0 a.example\n", "0.0.0.0 new.example\n"},
		{adblock, "! Title: ours\n", "||new.example^\n"},
		{adblock, "@@||new.example/ads.js$script\n@@||new.example^$generichide\n", "||new.example^\n"},
		{dnsmasqs, "address=/a.example/#\nserver=/a.example/#\n", "local=/new.example/\n"},
		{uBlacklist, "/casino/\n", "*://*.new.example/*\n"},
		{dnsmasqs, "no-resolv\ncache-size=100\naddress=/a.example/b.example/#\nserver=/ok.a.example/192.0.2.1\n", "local=/new.example/\n"},
	} {
		list, err := inputs{suspects: []string{"new.example"}, spam: []string{c.text}}.make(t, c.opts)
		must(t, err)
		rest, kept := strings.CutPrefix(string(list.Text), c.text)
		if _, afterHeading, headed := strings.Cut(rest, "linkwinnow.\n"); headed {
			rest = afterHeading
		}
		if !kept || rest != c.added || list.Warnings != nil {
			t.Errorf("%v: %q became %q, with the warnings %q", c.opts.Format, c.text, list.Text, list.Warnings)
		}
	}
}

func TestEntriesAreTranslatedNoWider(t *testing.T) {
	in := inputs{nodes: []string{"www.pills.example", "x.wild.example", "wild.example", "one.example"}, spam: []string{
		"domain:Pills.example\nhttps://host.example/page\n", "||old.example^$third-party\n/casino/\n", "0.0.0.0 one.example\n", "*.wild.example CNAME .\n",
	}}
	in.want(t, plain, "pills.example, https://host.example/page, one.example, www.pills.example, x.wild.example", "2 rules of the earlier", "cannot cover subdomains as in 2")
	in.want(t, disavow, "domain:Pills.example, https://host.example/page, domain:x.wild.example", "3 rules of the earlier", "cannot cover subdomains as in 1")
	in.want(t, hostsFile, "0.0.0.0 one.example, 0.0.0.0 pills.example, 0.0.0.0 www.pills.example, 0.0.0.0 x.wild.example", "3 rules of the earlier", "as in 2")
	in.want(t, adblock, "||old.example^$third-party, /casino/, ||pills.example^, |https://host.example/page|, |http://one.example^, |https://one.example^, "+`/^https?:\/\/[^\/]+\.wild\.example[:\/]/`)
	in.want(t, uBlacklist, `*://*.pills.example/*, https://host.example/page, *://one.example/*, host $= ".wild.example"`, "2 rules of the earlier")
	in.want(t, dnsmasqs, "local=/pills.example/, host-record=one.example,0.0.0.0,::, local=/*.wild.example/", "3 rules of the earlier")
}

func TestAPartOfAFoldedNodeStaysAPart(t *testing.T) {
	const parts = "https://blogs.example/@pills\npills.host.example\n"
	for _, in := range []inputs{{spam: []string{parts}}, {labels: strings.ReplaceAll(parts, "\n", ",spam\n")}} {
		in.nodes, in.fold = []string{"blogs.example", "host.example"}, formats.FoldDomain
		in.want(t, disavow, "https://blogs.example/@pills, domain:pills.host.example")
		in.want(t, plain, "https://blogs.example/@pills, pills.host.example")
	}
}

func TestAHostsFileNamesTheHostsOfAFoldedNode(t *testing.T) {
	opts := blocklist.Options{Format: blocklist.Hosts, Unfolded: csr.TextNames([]string{"https://www.a.example/x", "cdn.a.example", "ok.a.example", "www.b.example"})}
	in := inputs{nodes: []string{"b.example"}, suspects: []string{"a.example"}, never: "ok.a.example\n", fold: formats.FoldDomain}
	in.want(t, opts, "0.0.0.0 a.example, 0.0.0.0 www.a.example, 0.0.0.0 cdn.a.example")
}

func TestAHostingServiceIsListedWithoutItsSites(t *testing.T) {
	nodes := []string{"ann.host.example", "host.example"}
	for _, in := range []inputs{{nodes: nodes, suspects: nodes[1:]}, {nodes: nodes, spam: []string{"host.example\n"}}} {
		in.want(t, uBlacklist, "*://host.example/*")
		in.want(t, disavow, "", "would cover other nodes")
	}
	inputs{nodes: nodes, labels: "host.example,spam\n"}.want(t, disavow, "domain:host.example")
}

func TestExceptionsStayWithTheirBlocks(t *testing.T) {
	in := inputs{nodes: []string{"a.example", "x.a.example", "ok.a.example"}, suspects: []string{"friend.example", "off.example"}, spam: []string{
		"||a.example^\n@@||ok.a.example/app.js$script\n@@||friend.example^\n||off.example^\n@@/regexp/\n", "||off.example^$badfilter\n",
	}}
	warnings := []string{"2 names whose line would block", "could not heed 1 exception"}
	in.want(t, uBlacklist, "*://*.a.example/*, @*://*.ok.a.example/*", warnings...)
	in.want(t, dnsmasqs, "local=/a.example/, server=/ok.a.example/#", warnings...)
	in.want(t, disavow, "domain:x.a.example", append(warnings, "all or part of 1 rule")...)
}

func TestAnEarlierLineGivesWayToAProtectedSite(t *testing.T) {
	in := inputs{nodes: []string{"x.a.example"}, never: "ok.a.example\n", trusted: "b.example\n"}
	in.spam = []string{"||a.example^\n||c.ok.a.example^$important\n"}
	in.want(t, adblock, "||a.example^, @@||ok.a.example^", "all or part of 1 rule", "does not repeat 1 line", "adds exceptions to 1 rule")
	in.spam = []string{"# Ours\ndomain:a.example\nhttps://b.example/spam-page\nhttps://ok.a.example/page\n"}
	in.want(t, disavow, "# Ours, https://b.example/spam-page, domain:x.a.example", "all or part of 2 rules", "does not repeat 2 lines")
	in.spam = []string{"0.0.0.0 www.b.example c.example\n0.0.0.0 d.example\n"}
	in.want(t, hostsFile, "0.0.0.0 d.example, 0.0.0.0 c.example", "all or part of 1 rule", "does not repeat 1 line")
}

func TestRulesThatAreHalfUnderstoodSpareProtectedSitesToo(t *testing.T) {
	for _, line := range []string{"||a.example^$document,subdocument", "||a.example/ads/"} {
		inputs{spam: []string{line + "\n"}, never: "a.example\n"}.want(t, adblock, line+", @@||a.example^", "adds exceptions")
	}
	inputs{spam: []string{"||a.example/@pills\n"}, trusted: "a.example\n"}.want(t, adblock, "||a.example/@pills")
	inputs{spam: []string{"/casino/\n"}, never: "casino-news.example\n"}.want(t, uBlacklist, "/casino/, @*://*.casino-news.example/*")
	for _, exception := range []string{"@@|ok.a.example^|", "@@://ok.a.example^", `@@/ok\.a\.example/`, `@/^https:\/\/ok\.a\.example\//`} {
		inputs{spam: []string{"||a.example^\n" + exception + "\n"}}.want(t, dnsmasqs, "local=/a.example/, server=/ok.a.example/#")
	}
}

func TestOwnSiteIsSpared(t *testing.T) {
	in := inputs{suspects: []string{"me.host.example", "https://blog.me.host.example/a", "host.example", "other.host.example"}, spam: []string{"domain:x.me.host.example\n"}}
	opts := blocklist.Options{Format: blocklist.Disavow, Spare: []string{"https://www.me.host.example/"}}
	in.want(t, opts, "domain:other.host.example", "3 names whose line would block", "1 rule", "1 line")
	opts.Spare, opts.Presumed = nil, opts.Spare
	in.want(t, opts, "domain:x.me.host.example, domain:other.host.example", "3 names whose line would block")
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
		if _, err := (inputs{suspects: hosts}).make(t, blocklist.Options{Format: blocklist.Disavow}); (err == nil) != c.fits {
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
