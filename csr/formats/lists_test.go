package formats_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
)

var sites = csr.TextNames([]string{"a.com", "x.a.com", "b.org", "ba.com", "xn--bcher-kva.de", "köln.de", "https://x.a.com/p,1", "blogspot.com"})

// listCase is some files, called spam, trusted and labels, and what they must give.
type listCase struct {
	name, spam, trusted, labels string
	names                       *csr.Names // sites by default
	column, vertices            string
	fold                        formats.Fold
	want                        string // the spam, then a bar and the good nodes if there are any
	warning, err                string
}

func (c listCase) read(t *testing.T) (formats.Values, error) {
	files{"spam": c.spam, "trusted": c.trusted, "labels": c.labels, "vertices": c.vertices}.enter(t)
	given := func(content, path string) []string {
		if content == "" {
			return nil
		}
		return []string{path}
	}
	paths := formats.LabelFiles{Tables: given(c.labels, "labels"), Spam: given(c.spam, "spam"), Trusted: given(c.trusted, "trusted"), ListColumn: c.column}
	return formats.ReadLabels(t.Context(), paths, c.names, formats.ValueOptions{Fold: c.fold, Vertices: strings.Join(given(c.vertices, "vertices"), "")})
}

func runLists(t *testing.T, cases []listCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			if c.names == nil {
				c.names = sites
			}
			labels, err := c.read(t)
			if c.err != "" {
				wantError(t, err, c.err)
				return
			}
			check(t, err)
			byLabel := map[float64]string{}
			for u, label := range labels.Value {
				byLabel[label] += c.names.Name(uint32(u)) + " "
			}
			if got := strings.Trim(byLabel[1]+"| "+byLabel[0], "| "); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
			wantWarning(t, labels.Warnings, c.warning)
		})
	}
}

const allOfA = "a.com x.a.com https://x.a.com/p,1"

func TestRulesThatCoverSubdomains(t *testing.T) {
	for _, line := range []string{
		"domain:a.com", "Domain: A.com", "domain:http://a.com/", "*.a.com", ".a.com", "+.a.com", "||a.com^", "||a.com^|", "||a.com", "||a.com^$all", "||a.com^$document,important",
		"*://*.a.com/*", "https://*.a.com/*", "address=/a.com/0.0.0.0", "address=/a.com/#", "local=/a.com/", `local-zone: "a.com." always_nxdomain`,
		"*.a.com CNAME .\na.com 60 IN CNAME . ; ads", `host = "a.com" | host $= ".a.com"`, `local-zone: a.com inform_deny`, "DOMAIN-SUFFIX,a.com,REJECT", "  - '+.a.com'", `(\.|^)a\.com$`, "domain:a.com # since May", "||a.com^ ! ads", "*://*.a.com/* # copies",
	} {
		runLists(t, []listCase{
			{name: line, spam: line + "\n", want: allOfA},
			{name: line + " trusted", trusted: "b.org\n" + line + "\n", want: "a.com x.a.com b.org https://x.a.com/p,1"},
		})
	}
}

func TestPublishedLists(t *testing.T) {
	runLists(t, []listCase{
		{name: "hosts", want: "a.com b.org", spam: "# Title: ours\n127.0.0.1 localhost\n::1 ip6-localhost ip6-loopback\n255.255.255.255\tbroadcasthost\n" +
			"0.0.0.0 0.0.0.0\n\n0.0.0.0 a.com # ads\n127.0.0.1\tb.org\n"},
		{name: "hosts, many a line", spam: "0.0.0.0 a.com b.org gone.net\n", want: "a.com b.org", warning: "1 name in spam matched no node"},
		{name: "hosts cover pages", spam: ":: x.a.com\n", want: "x.a.com https://x.a.com/p,1"},
		{name: "hosts with www", spam: "192.0.2.1 www.b.org\n", want: "b.org"},
		{name: "adblock", want: allOfA, warning: "no label from 5 rules", spam: "[Adblock Plus 2.0]\n! Title: bad domain\n! Expires: 1 day\n||a.com^\n" +
			"||b.org^$script\n||b.org/ads/\nb.org##.banner\nba.com,b.org#@#div > a\n||ba.com^$domain=b.org|c.org\n"},
		{name: "exception", spam: "||a.com^\n@@||x.a.com^\n", want: "a.com"},
		{name: "allowlist", trusted: "@@||b.org^\n", want: "b.org"},
		{name: "allowlist in a blocklist", trusted: "||a.com^\n@@||b.org^\n", want: "b.org", warning: "both blocks and allows"},
		{name: "only patterns", spam: "a.com##.ad\n", err: "not for a whole page"},
		{name: "uBlacklist", want: "b.org", warning: "no label from 3 rules", spam: "---\nname: Farms\n---\n*://b.org/*\n*://*.a.com/blog/*\n/^https:\\/\\/a\\.com/\ntitle/cheap a.com/i\n"},
		{name: "zone file", spam: "$TTL 300\n@ IN SOA localhost. root.localhost. (1 2 3 4 5)\n  IN NS localhost.\n; ours\nb.org CNAME .\n", want: "b.org"},
		{name: "comments", spam: "a.com  #copies b.org\n# ba.com\nx.a.com\t# mirror\nb.org#old\n// ba.com\n", want: "a.com x.a.com b.org"},
		{name: "all commented", spam: "a.com #1\nb.org #2\n", want: "a.com b.org"},
		{name: "defanged", spam: "a[.]com\n- b.org\n", want: "a.com b.org"},
		{name: "remark", spam: "a.com no copy of b.org\nba.com\n", want: "a.com ba.com", warning: `"no copy of b.org"`},
		{name: "numbered", spam: "1. a.com\n2) b.org\n", want: "a.com b.org", warning: `"1."`},
		{name: "URL with a comma", spam: "https://x.a.com/p,1\nb.org\n", want: "b.org https://x.a.com/p,1"},
		{name: "late rules", spam: strings.Repeat("b.org\n", 300) + "0.0.0.0 ba.com\n", want: "b.org ba.com"},
		{name: "punycode", spam: "BÜCHER.de\nxn--kln-sna.de\n", want: "xn--bcher-kva.de köln.de", warning: "punycode"},
		{name: "punycode in rules", spam: "domain:bücher.de\n||xn--kln-sna.de^\n", want: "xn--bcher-kva.de köln.de"},
		{name: "private suffix", spam: "a.com\npills.blogspot.com\n", want: "a.com", warning: "Fold = FoldICANN"},
		{name: "private suffix folded", spam: "pills.blogspot.com\n", fold: formats.FoldICANN, want: "blogspot.com"},
	})
}

func TestOnlyWhatARuleBlocksIsLabelled(t *testing.T) {
	const underA = "x.a.com https://x.a.com/p,1"
	for _, c := range [][2]string{
		{"||a.com^\n||b.org^\n||b.org^$badfilter", allOfA},
		{"||a.com^\n@@||x.a.com^\n@@||x.a.com^$badfilter", allOfA},
		{"||a.com^$important\n@@||x.a.com^", allOfA},
		{"||a.com^\n@@|https://x.a.com/p,1|", "a.com x.a.com"},
		{"||*.a.com^\nb.org\n@@||b.org^", underA},
		{"*://*.a.com/*\n@1*://a.com/*", underA},
		{"*.a.com CNAME .", underA},
		{"address=/*.a.com/", underA},
		{"payload:\n  - '.a.com'", underA},
		{"$ORIGIN rpz.local.\n@ SOA a. b. (\n  ba.com. 1 )\nb.org.rpz.local. CNAME rpz-drop.\na.com CNAME rpz-passthru.", "b.org"},
		{"address=/b.org/::\nserver=/a.com/#\nserver=/ba.com/192.0.2.1", "b.org"},
		{"127.0.1.1 mybox\n192.0.2.1 b.org", "b.org"},
		{"local-zone: \"a.com\" redirect\nlocal-data: \"a.com A 192.0.2.1\"", allOfA},
		{"DOMAIN-SUFFIX,a.com,REJECT\nDOMAIN-SUFFIX,a.com,DIRECT", allOfA},
		{"server=/a.com/#\nlocal=/x.a.com/", underA},
		{"local-zone: \"a.com\" static\nlocal-zone: \"x.a.com\" transparent", "a.com"},
		{"DOMAIN,x.a.com,DIRECT\nDOMAIN-SUFFIX,a.com,REJECT-DROP\nDOMAIN-SUFFIX,b.org,Proxy", "a.com"},
		{"DOMAIN-SUFFIX,a.com,DIRECT\nDOMAIN,x.a.com,REJECT\nhost-suffix, b.org, reject", "b.org"},
		{"#domain,#severity,#reject_media,#public_comment\na.com,suspend,false,\"ads, bots\"\nx.a.com,silence,true,", "a.com"},
	} {
		runLists(t, []listCase{{name: c[0], spam: c[0] + "\n", want: c[1]}})
	}
	for _, rule := range []string{
		"||a.com^$third-party", "||a.com^$popup", "|http://a.com^", "!#if env_mobile\n||a.com^\n!#endif", "[Adblock Plus 2.0]\n.a.com", "*://*.a.com/* @if(title=\"x\")",
		"DOMAIN-KEYWORD,a.com,REJECT", "local-zone: a.com block_a", "a.com.rpz-nsdname CNAME .", "a.com TXT \"hello\"",
	} {
		runLists(t, []listCase{{name: rule, spam: rule + "\n||b.org^\n", want: "b.org", warning: "no label from 1 rule"}})
	}
	runLists(t, []listCase{
		{name: "real address", spam: "0.0.0.0 b.org\n192.0.2.1 a.com\n", want: "b.org", warning: "real address"},
		{name: "redirected zone", spam: "local-zone: b.org refuse\nlocal-zone: a.com redirect\nlocal-data: \"a.com A 192.0.2.1\"\n", want: "b.org", warning: "real address"},
		{name: "local domain", spam: "local=/lan/\naddress=/b.org/192.0.2.1\n", want: "b.org", warning: "no label from 1 rule"},
		{name: "not reversed", spam: "shop.lan\n", err: `"shop.lan"`},
		{name: "home page", spam: "*://a.com/\n*://b.org/*\n", want: "b.org", warning: "matched no node"},
		{name: "silenced", spam: "domain,severity\nb.org,suspend\na.com,silence\n", want: "b.org", warning: "no label from 1 rule"},
		{name: "all in quotes", spam: "\"#domain\",\"#severity\"\n\"b.org\",\"Suspend\"\n\"a.com\",\"noop\"\n", want: "b.org", warning: "no label from 1 rule"},
		{name: "all allowed", spam: "||a.com^\n@@||a.com^\n", err: "switch off"},
		{name: "allowed part", spam: "||x.a.com^\n@@||x.a.com^\n||b.org^\n", names: csr.TextNames([]string{"a.com", "b.org"}), fold: formats.FoldDomain, want: "b.org"},
		{name: "allowlist for dnsmasq", trusted: "server=/b.org/#\nlocal=/a.com/\n", want: "b.org", warning: "both blocks and allows"},
	})
}

func TestOtherKindsOfListAreRefusedByName(t *testing.T) {
	for kind, content := range map[string]string{
		"Goggle": "! name: Ours\n$discard,site=a.com\n", "web page": "<!DOCTYPE html>\n<p>a.com\n", "Little Snitch": `{"denied-remote-domains": ["a.com"]}`,
		"Postfix": "a.com REJECT\nb.org OK\n", "BIND": `zone "a.com" { type forward; };`, "Apache": "Allow from a.com\n", "V2Ray": "full:a.com\n", "$ORIGIN": "$ORIGIN rpz.\n$ORIGIN com.rpz.\na CNAME .\n",
	} {
		runLists(t, []listCase{{name: kind, spam: content, err: kind}})
	}
}

func TestANodesNameIsNoRule(t *testing.T) {
	odd := csr.TextNames([]string{".com", "a.com", "b.org"})
	runLists(t, []listCase{
		{name: "in a list", spam: ".com\n", names: odd, want: ".com"},
		{name: "in a table", labels: ".com,spam\n", names: odd, want: ".com"},
		{name: "escaped", labels: "'.com,spam\n", names: odd, want: ".com"},
		{name: "escaped and gone", labels: "'.com,spam\nb.org,spam\n", want: "b.org", warning: "matched no node"},
		{name: "in a scan's table", labels: "node,score,label,reason\n.com,1,1,x\nb.org,1,1,x\n", want: "b.org", warning: "matched no node"},
	})
}

func TestSeveralNamesOnALine(t *testing.T) {
	numbers, words := csr.SequentialNames(0, 10), csr.TextNames([]string{"ann", "bob", "cy"})
	for _, line := range []string{"a.com b.org", "a.com,b.org", "a.com; b.org;", `"a.com","b.org"`, "a.com|b.org", `["a.com", "b.org"]`, "a.com\tb.org\nb.org\ta.com"} {
		runLists(t, []listCase{{name: line, spam: line + "\n", want: "a.com b.org", warning: "every name"}})
	}
	runLists(t, []listCase{
		{name: "rules", spam: "domain:b.org domain:ba.com\n", want: "b.org ba.com", warning: "every name"},
		{name: "one above two", spam: "a.com\nb.org,ba.com\nb.org,ba.com\n", want: "a.com b.org ba.com", warning: "2 lines"},
		{name: "first only", spam: "a.com b.org\n", column: "1", want: "a.com"},
		{name: "ids", spam: "2 3 5\n", names: numbers, want: "2 3 5", warning: "every name"},
		{name: "ragged ids", spam: "2,3\n5\n7,8,9\n", names: numbers, want: "2 3 5 7 8 9", warning: "2 lines"},
		{name: "words", spam: "ann bob\n", names: words, want: "ann bob", warning: "every name"},
		{name: "title", spam: "Top 3 nodes\n5\n", names: numbers, want: "5", warning: "Top 3 nodes"},
		{name: "blank in a name", spam: "Old York\nRome, New York\n", names: csr.TextNames([]string{"York", "New York", "Rome"}), want: "New York Rome", warning: "Old York"},
		{name: "id and label", spam: "5 1\n", names: numbers, err: "LabelFiles.ListColumn"},
		{name: "pairs of ids", spam: "1 7\n2 9\n", names: numbers, err: "LabelFiles.ListColumn"},
		{name: "second of pairs", spam: "1 7\n2 9\n", names: numbers, column: "2", want: "7 9"},
		{name: "all of pairs", spam: "1 7\n2 9\n", names: numbers, column: "all", want: "1 2 7 9"},
	})
}

func TestRankedLists(t *testing.T) {
	const vertices, ranks = "1\tcom.a\n2\torg.b\n3\tcom.ba\n", "#harmonicc_pos\t#harmonicc_val\t#pr_pos\t#pr_val\t#host_rev\t#n_hosts\n1\t3.1E7\t2\t0.02\tcom.ba\t1\n2\t2.9E7\t1\t0.01\torg.b\t9\n"
	runLists(t, []listCase{
		{name: "Tranco", trusted: "1,ba.com\n2,b.org\n", want: "b.org ba.com", warning: "its column 2"},
		{name: "with vertices", trusted: "1,ba.com\n2,gone.net\n", vertices: vertices, want: "ba.com", warning: "gone.net"},
		{name: "mostly absent", trusted: "1 x.net\n2 y.net\n3 b.org\n", vertices: vertices, want: "b.org", warning: "x.net"},
		{name: "ids", trusted: "1 3\n", vertices: vertices, want: "a.com ba.com", warning: "every name"},
		{name: "Majestic", trusted: "GlobalRank,TldRank,Domain,TLD,IDN_Domain\n1,1,b.org,org,b.org\n2,1,a.com,com,a.com\n", want: "a.com b.org", warning: "Domain"},
		{name: "backlinks", spam: "Target URL,Source URL\nhttps://a.com/,https://b.org/\n", want: "b.org", warning: "Target URL"},
		{name: "names and sites", spam: "name,website\nBee,b.org\n", want: "b.org", warning: `"name"`},
		{name: "addresses and sites", spam: "192.0.2.1,b.org,2021\n192.0.2.2,a.com,2022\n", want: "a.com b.org", warning: "its column 2"},
		{name: "error cell", trusted: "#N/A,a.com\n2,b.org\n3,ba.com\n", want: "a.com b.org ba.com", warning: "its column 2"},
		{name: "CrUX", trusted: "origin,rank\nhttps://www.b.org,1000\n", want: "b.org", warning: "rank"},
		{name: "Common Crawl", trusted: ranks, vertices: vertices, want: "b.org ba.com", warning: "host_rev"},
		{name: "reversed without a header", trusted: "com.a.x\nuk.co.gone\n", want: "x.a.com", warning: "right way round"},
		{name: "reversed graph", trusted: ranks, names: csr.TextNames([]string{"com.ba", "org.b"}), want: "com.ba org.b", warning: "host_rev"},
		{name: "graph of numbers", trusted: "1,ba.com\n2,b.org\n", names: csr.SequentialNames(0, 5), err: "may be a rank"},
		{name: "rank and id", trusted: "rank,who\n1,4\n2,3\n", names: csr.SequentialNames(0, 5), want: "3 4", warning: "rank"},
	})
}

func TestLabelsGivenAsAList(t *testing.T) {
	for _, in := range []string{
		"url,fake\na.com,1\nb.org,0\n", "a.com,1\nb.org,0\n", "a.com 0\nb.org 0\n", "a.com\nb.org good\nba.com\n", "a.com\nba.com\nb.org,0\n", "domain,year,misinfo\na.com,2020,TRUE\nb.org,2021,FALSE\n",
		"node,score\na.com,0.9\nb.org,0.1\n", "domain,type\na.com,satire\nb.org,reliable\n", "site;label\na.com;pills\nb.org;news\n", "domain,trusted\na.com,1\n",
		"a.com,2\nb.org,0\n", "a.com 2\nb.org 1\nba.com 1\nx.a.com 2\n", "domain,rating\na.com,low\nb.org,high\n", "site,blocked\na.com,Y\nb.org,N\n", "a.com,disavow\nb.org,whitelist\n",
		"a.com,1\nb.org,-1\n", "a.com,spam\nb.org,unknown\n", "domain,label\n" + strings.Repeat("a.com,1\n", 300) + "b.org,0\n", `{"host":"b.org","is_spam":false}`,
	} {
		runLists(t, []listCase{{name: in[:min(len(in), 40)], spam: in, err: "LabelFiles.Tables"}})
	}
	runLists(t, []listCase{
		{name: "spam as trusted", trusted: "domain,is_spam\na.com,1\n", err: "LabelFiles.Tables"},
		{name: "all agree", spam: "url,fake\na.com,1\nb.org,1\n", trusted: "ba.com,good\n", want: "a.com b.org | ba.com", warning: `"fake"`},
		{name: "categories", spam: "a.com,casino,2021\nb.org,pills,2022\n", want: "a.com b.org", warning: "column 2 and 1 other"},
		{name: "measurements", spam: "node,pagerank\na.com,0.7\nb.org,0.3\n", want: "a.com b.org", warning: "pagerank"},
		{name: "decided", spam: "url,fake\na.com,1\nb.org,0\n", column: "url", want: "a.com b.org"},
	})
}

func TestWordsForLabels(t *testing.T) {
	type flag struct {
		Node string `parquet:"node"`
		Spam bool   `parquet:"is_spam"`
	}
	type number struct {
		Node  string  `parquet:"node"`
		Label float64 `parquet:"label"`
	}
	runLists(t, []listCase{
		{name: "true and false", labels: "node,is_spam\na.com,TRUE\nb.org,false\n", want: "a.com | b.org"},
		{name: "yes and no", labels: "who,fake\na.com,yes\nb.org,No\n", want: "a.com | b.org"},
		{name: "no header", labels: "a.com,True\nb.org,False\n", want: "a.com | b.org", warning: "took true for spam"},
		{name: "after a rank", labels: "1,a.com,spam\n2,b.org,good\n", want: "a.com | b.org"},
		{name: "Parquet", labels: parquetOf(t, []flag{{"a.com", true}, {"b.org", false}}), want: "a.com | b.org"},
		{name: "NaN in Parquet", labels: parquetOf(t, []number{{"a.com", 1}, {"b.org", math.NaN()}}), want: "a.com", warning: "skipped 1 row"},
		{name: "NA", labels: "node,label,confidence\na.com,1,NA\nb.org,NA,1\nba.com,null,\n", want: "a.com", warning: "skipped 2 rows"},
		{name: "true news", labels: "node,label\na.com,fake\nb.org,true\n", err: "may mean good"},
		{name: "true is good", labels: "who,safe\na.com,true\n", err: "seems to mean good"},
	})
}

func TestEntriesThatDisagree(t *testing.T) {
	domains := csr.TextNames([]string{"a.com", "b.org"})
	runLists(t, []listCase{
		{name: "name over wildcard", spam: "domain:a.com\n", trusted: "x.a.com\n", want: "a.com https://x.a.com/p,1 | x.a.com", warning: `such as "x.a.com"`},
		{name: "narrow over wide", spam: "*.x.a.com\n", trusted: "domain:a.com\n", want: "x.a.com https://x.a.com/p,1 | a.com", warning: "2 nodes"},
		{name: "in a table", labels: "domain:a.com,spam\nb.org,good\n", want: allOfA + " | b.org"},
		{name: "site over page", spam: "https://a.com/user\nb.org\n", trusted: "a.com\n", names: domains, fold: formats.FoldDomain, want: "b.org | a.com", warning: `"a.com"`},
		{name: "two names", spam: "a.com\n", labels: "a.com,good\n", err: "keep one"},
		{name: "name and its domain", spam: "domain:a.com\n", trusted: "a.com\n", err: "keep one"},
		{name: "two wildcards", spam: "domain:a.com\n", trusted: "*.a.com\n", err: "keep one"},
		{name: "two pages", spam: "a.com/1\n", trusted: "a.com/2\n", names: domains, fold: formats.FoldHost, err: "keep one"},
	})
}

func TestTheNodesOfOneEntryShareANumber(t *testing.T) {
	names := csr.TextNames([]string{"a.com", "www.a.com", "b.org", "x.b.org", "y.b.org", "c.net", "http://d.net/1", "http://d.net/2"})
	for _, c := range []struct {
		listCase
		want []uint32
	}{
		{listCase{name: "names", spam: "a.com\nwww.a.com\n"}, nil},
		{listCase{name: "a domain of one node", spam: "domain:c.net\n"}, nil},
		{listCase{name: "three files", spam: "domain:d.net\nc.net\n", trusted: "domain:a.com\n", labels: "*.b.org,spam\n"}, []uint32{1, 1, 2, 2, 2, 0, 3, 3}},
		{listCase{name: "the widest entry", spam: "domain:x.b.org\ny.b.org\ndomain:b.org\n"}, []uint32{0, 0, 1, 1, 1, 0, 0, 0}},
		{listCase{name: "an overruled node", spam: "domain:b.org\n", trusted: "x.b.org\n"}, []uint32{0, 0, 1, 0, 1, 0, 0, 0}},
	} {
		t.Run(c.name, func(t *testing.T) {
			c.names = names
			labels, err := c.read(t)
			check(t, err)
			if !slices.Equal(labels.EntryOf, c.want) {
				t.Errorf("got %v, want %v", labels.EntryOf, c.want)
			}
		})
	}
}

func TestAListMayNameNoNodeIfAllowed(t *testing.T) {
	files{"old": "domain:old.net\n"}.enter(t)
	for _, allowed := range []bool{false, true} {
		for _, given := range []formats.LabelFiles{{Spam: []string{"old"}}, {Trusted: []string{"old"}}} {
			given.AllowUnmatched = allowed
			if _, err := formats.ReadLabels(t.Context(), given, sites, formats.ValueOptions{}); (err == nil) != allowed {
				t.Errorf("%+v: %v", given, err)
			}
		}
	}
}

func TestValuesFromAReader(t *testing.T) {
	values, err := formats.ReadValues(t.Context(), "-", hosts, formats.ValueOptions{Stdin: strings.NewReader(gzipped("a.com,spam,2\nsite,0.25,\n"))})
	check(t, err)
	if got := fmt.Sprint(values.Value, values.Confidence); got != "[1 NaN NaN 0.25] [2 1 1 1]" {
		t.Errorf("got %s", got)
	}
}

func TestReadCovariances(t *testing.T) {
	g, err := readText(t, "a b\nb a\nb c\n", formats.Options{})
	check(t, err)
	table, err := formats.ReadCovariances(t.Context(), "-", g, formats.ValueOptions{Stdin: strings.NewReader("from,to,cov\nb,a,-0.1\na,c,0.2\n")})
	check(t, err)
	wantWarning(t, table.Warnings, "ignored 1 row")
	if got := fmt.Sprint(table.Value, table.Matched); got != "[-0.1 -0.1 0] 1" {
		t.Errorf("got %s", got)
	}
}

func TestWriteMatrixMarketColumns(t *testing.T) {
	columns := func(yield func([]uint32, []float64) bool) {
		_ = yield([]uint32{0, 2}, []float64{0.5, -1}) && yield(nil, nil) && yield([]uint32{1}, []float64{2})
	}
	var out strings.Builder
	check(t, formats.WriteMatrixMarketColumns(t.Context(), &out, 4, columns, "two\nlines"))
	if want := "%%MatrixMarket matrix coordinate real general\n% two\n% lines\n4 3 3\n1 1 0.5\n3 1 -1\n2 3 2\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
	wantError(t, formats.WriteMatrixMarketColumns(t.Context(), &out, 2, columns), "rows below 2")
}
