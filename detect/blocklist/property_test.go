package blocklist_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/detect/blocklist"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// lineMeaning is what a kind of line does in a format's consumer. The pattern captures the host.
type lineMeaning struct {
	pattern *regexp.Regexp
	spelling
}

func meaning(pattern string, r reach, allow bool) lineMeaning {
	pattern = "^" + strings.ReplaceAll(regexp.QuoteMeta(pattern), "%s", `([\w.]+)`) + "$"
	return lineMeaning{regexp.MustCompile(pattern), spelling{reach: r, allow: allow, important: strings.Contains(pattern, "important")}}
}

// meanings imitates the consumer of each format, for a visit to a host's home page.
var meanings = map[blocklist.Format][]lineMeaning{
	blocklist.Plain:   {meaning("%s", hostAlone, false), meaning("*.%s", wholeDomain, false)},
	blocklist.Disavow: {meaning("domain:%s", wholeDomain, false)},
	blocklist.Hosts:   {meaning("0.0.0.0 %s", hostAlone, false), meaning("0.0.0.0 gone.example %s # two", hostAlone, false)},
	blocklist.Adblock: {
		meaning("||%s^", wholeDomain, false), meaning("||%s^$important", wholeDomain, false), meaning("||*.%s^", subdomainsOnly, false), meaning("|https://%s^", hostAlone, false),
		meaning("@@||%s^", wholeDomain, true), meaning("@@|https://%s^", hostAlone, true),
		meaning(`/^https?://[^/]+.%s[:/]/`, subdomainsOnly, false), meaning(`@@/^https?://[^/]+.%s[:/]/`, subdomainsOnly, true),
	},
	blocklist.UBlacklist: {
		meaning("*://*.%s/*", wholeDomain, false), meaning("*://%s/*", hostAlone, false), meaning(`host $= ".%s"`, subdomainsOnly, false),
		meaning(`host = "%s"`, hostAlone, false), meaning(`host = "%s" | host $= ".%s"`, wholeDomain, false),
		meaning("@*://*.%s/*", wholeDomain, true), meaning("@*://%s/*", hostAlone, true), meaning(`@host $= ".%s"`, subdomainsOnly, true),
		meaning(`@host = "%s"`, hostAlone, true), meaning(`@host = "%s" | host $= ".%s"`, wholeDomain, true),
	},
	blocklist.Dnsmasq: {
		meaning("local=/%s/", wholeDomain, false), meaning("address=/%s/#", wholeDomain, false), meaning("local=/*.%s/", subdomainsOnly, false),
		meaning("host-record=%s,0.0.0.0,::", hostAlone, false), meaning("server=/%s/#", wholeDomain, true),
	},
}

func imitateConsumer(format blocklist.Format, text string) (blocked func(host string) bool) {
	list := inventedList{dialect: dialect{name: format.String(), closestWins: format == blocklist.Dnsmasq}}
	for line := range strings.SplitSeq(strings.ReplaceAll(text, `\`, ""), "\n") {
		for _, m := range meanings[format] {
			if match := m.pattern.FindStringSubmatch(line); match != nil {
				list.rules = append(list.rules, inventedRule{m.spelling, match[1]})
			}
		}
	}
	return func(host string) bool {
		r := list.decides(host)
		return r != nil && !r.allow
	}
}

func TestNoListBlocksTooMuchOrLosesAnEntry(t *testing.T) {
	for format := range meanings {
		t.Run(format.String(), func(t *testing.T) {
			t.Parallel()
			blocked, worlds := 0, testgraph.Large(1500)
			for seed := range uint64(worlds) {
				w := newWorld(seed)
				if text, ok := w.make(t, format); ok {
					blocked += w.judge(t, format, text, imitateConsumer(format, text))
				}
			}
			if blocked < worlds/2 {
				t.Errorf("only %d hosts were blocked in %d worlds", blocked, worlds)
			}
		})
	}
}

// Next month's run takes this month's list for its earlier one.
func TestAListComesBackUnchanged(t *testing.T) {
	for format := range meanings {
		for seed := range uint64(testgraph.Large(300)) {
			w := newWorld(seed)
			text, ok := w.make(t, format)
			if !ok {
				continue
			}
			again, err := inputs{nodes: hosts, spam: []string{text}}.make(t, blocklist.Options{Format: format})
			if err != nil || string(again.Text) != text {
				t.Fatalf("%v: %v\n%s\ncame back as\n%s", format, err, text, again.Text)
			}
		}
	}
}
