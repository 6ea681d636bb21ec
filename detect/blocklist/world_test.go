package blocklist_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/detect/blocklist"
)

// This file invents lists over a small tree of hosts, and knows what they mean without parsing them.

var hosts = func() (all []string) {
	for _, top := range []string{"x.example", "y.example"} {
		all = append(all, top, "www."+top)
		for _, middle := range []string{"a.", "b_b."} {
			all = append(all, middle+top, "c."+middle+top, "d."+middle+top)
		}
	}
	return all
}()

// reach is the part of the tree under a host that a rule is for.
type reach struct{ host, subdomains bool }

var (
	hostAlone      = reach{host: true}
	subdomainsOnly = reach{subdomains: true}
	wholeDomain    = reach{true, true}
)

func (r reach) holds(top, host string) bool {
	return r.host && host == top || r.subdomains && strings.HasSuffix(host, "."+top)
}

// spelling is one way to write a rule, with %s for its host.
type spelling struct {
	pattern string
	reach
	allow, important bool
}

// dialect is a kind of list. In some an exception beats every block, and in the others the closest rule decides.
type dialect struct {
	name        string
	comment     string
	closestWins bool
	spellings   []spelling
}

var dialects = []dialect{
	{"plain", "#", false, []spelling{{pattern: "*.%s", reach: wholeDomain}}},
	{"disavow", "#", false, []spelling{{pattern: "domain:%s", reach: wholeDomain}, {pattern: "https://%s/page"}}},
	{"hosts", "#", false, []spelling{{pattern: "0.0.0.0 %s", reach: hostAlone}, {pattern: "0.0.0.0 gone.example %s # two", reach: hostAlone}}},
	{"adblock", "!", false, []spelling{
		{pattern: "||%s^", reach: wholeDomain}, {pattern: "||%s^$important", reach: wholeDomain, important: true}, {pattern: "||*.%s^", reach: subdomainsOnly},
		{pattern: "@@||%s^", reach: wholeDomain, allow: true}, {pattern: "||%s^$third-party,script"}, {pattern: "||%s/ads/"}, {pattern: "%s##.banner"},
	}},
	{"ublacklist", "#", false, []spelling{
		{pattern: "*://*.%s/*", reach: wholeDomain}, {pattern: "*://%s/*", reach: hostAlone}, {pattern: `host $= ".%s"`, reach: subdomainsOnly},
		{pattern: "@*://*.%s/*", reach: wholeDomain, allow: true}, {pattern: "@*://%s/*", reach: hostAlone, allow: true}, {pattern: "*://*.%s/blog/*"},
	}},
	{"dnsmasq", "#", true, []spelling{
		{pattern: "address=/%s/#", reach: wholeDomain}, {pattern: "local=/%s/", reach: wholeDomain}, {pattern: "server=/%s/#", reach: wholeDomain, allow: true},
	}},
	{"rpz", ";", true, []spelling{
		{pattern: "%s CNAME .", reach: hostAlone}, {pattern: "*.%s CNAME .", reach: subdomainsOnly},
		{pattern: "%s CNAME rpz-passthru.", reach: hostAlone, allow: true}, {pattern: "*.%s CNAME rpz-passthru.", reach: subdomainsOnly, allow: true},
	}},
	{"unbound", "#", true, []spelling{
		{pattern: `local-zone: "%s." always_nxdomain`, reach: wholeDomain}, {pattern: `local-zone: "%s" transparent`, reach: wholeDomain, allow: true},
	}},
}

type inventedRule struct {
	spelling
	top string
}

type inventedList struct {
	dialect
	rules []inventedRule
}

func (l inventedList) String() string {
	text := l.comment + " Ours\n"
	for _, r := range l.rules {
		text += fmt.Sprintf(r.pattern, r.top) + "\n"
	}
	return text
}

// decides returns the rule that settles a host's fate in the list, or nil.
func (l inventedList) decides(host string) (winner *inventedRule) {
	strength := func(r *inventedRule) int {
		switch {
		case l.closestWins && r.allow != (l.name == "dnsmasq"): // the kind of rule that wins a tie
			return 2*len(r.top) + 1
		case l.closestWins:
			return 2 * len(r.top)
		case r.important:
			return 2
		case r.allow:
			return 1
		}
		return 0
	}
	for i := range l.rules {
		if r := &l.rules[i]; r.holds(r.top, host) && (winner == nil || strength(r) > strength(winner)) {
			winner = r
		}
	}
	return winner
}

// world is all that one blocklist is made from.
type world struct {
	lists                                       []inventedList
	nodes, suspects, spam, good, trusted, never []string
}

func (w world) String() string {
	return fmt.Sprintf("lists %v\nnodes %v\nsuspects %v, spam %v, good %v, trusted %v, never %v", w.lists, w.nodes, w.suspects, w.spam, w.good, w.trusted, w.never)
}

func newWorld(seed uint64) world {
	random := rand.New(rand.NewPCG(seed, 1))
	var w world
	for range random.IntN(3) {
		list := inventedList{dialect: dialects[random.IntN(len(dialects))]}
		for range 1 + random.IntN(5) {
			list.rules = append(list.rules, inventedRule{list.spellings[random.IntN(len(list.spellings))], hosts[random.IntN(len(hosts))]})
		}
		w.lists = append(w.lists, list)
	}
	rarity := 8 + random.IntN(40)
	for _, host := range hosts {
		inGraph := random.IntN(3) > 0
		if inGraph {
			w.nodes = append(w.nodes, host)
		}
		if role := random.IntN(rarity); role < 5 && (inGraph || role >= 2) {
			group := []*[]string{&w.suspects, &w.spam, &w.good, &w.trusted, &w.never}[role]
			*group = append(*group, host)
		}
	}
	return w
}

// make reads the world's files and makes their blocklist. It reports false if the files contradict each other.
func (w world) make(t *testing.T, format blocklist.Format) (text string, ok bool) {
	in := inputs{nodes: append(slices.Clone(w.nodes), "other.example"), suspects: w.suspects, labels: "other.example,good\n"}
	for _, list := range w.lists {
		in.spam = append(in.spam, list.String())
	}
	for _, host := range w.spam {
		in.labels += host + ",spam\n"
	}
	for _, host := range w.good {
		in.labels += host + ",good\n"
	}
	in.trusted, in.never = strings.Join(w.trusted, "\n"), strings.Join(w.never, "\n")
	list, err := in.make(t, blocklist.Options{Format: format})
	if err != nil && !strings.Contains(err.Error(), "keep one of them") {
		t.Fatalf("%v\n%+v", err, w)
	}
	return string(list.Text), err == nil
}

// protects reports whether no list may block a host.
func (w world) protects(host string) bool {
	isUnder := func(top string) bool { return wholeDomain.holds(top, host) }
	allowed, forced := false, false
	for _, list := range w.lists {
		if r := list.decides(host); r != nil {
			allowed, forced = allowed || r.allow, forced || r.important
		}
	}
	return allowed && !forced || slices.Contains(w.good, host) || slices.Contains(w.trusted, host) || slices.ContainsFunc(w.never, isUnder)
}

// accuses reports whether something gives a reason to block a host.
func (w world) accuses(host string) bool {
	blocks := func(list inventedList) bool { r := list.decides(host); return r != nil && !r.allow }
	isUnder := func(top string) bool { return wholeDomain.holds(top, host) }
	return slices.ContainsFunc(w.lists, blocks) || slices.ContainsFunc(slices.Concat(w.suspects, w.spam), isUnder)
}

// isClear reports whether nothing that is protected or allowed shares a host's top domain.
// A rule for www.HOST may label the host, which is then listed only as far as that rule reaches.
func (w world) isClear(host string) bool {
	others := slices.Concat(w.good, w.trusted, w.never)
	for _, list := range w.lists {
		for _, r := range list.rules {
			if r.allow || r.top == "www."+host {
				others = append(others, r.top)
			}
		}
	}
	top := host[len(host)-len("x.example"):]
	return !slices.ContainsFunc(others, func(other string) bool { return strings.HasSuffix(other, top) })
}

// judge holds a list to the world, given which hosts the list's consumer blocks. It returns how many those are.
func (w world) judge(t *testing.T, format blocklist.Format, text string, blocked func(host string) bool) (count int) {
	t.Helper()
	for _, host := range hosts {
		isBlocked, fault := blocked(host), ""
		isDue := slices.Contains(w.spam, host) || format != blocklist.Disavow && slices.Contains(w.nodes, host) &&
			(slices.Contains(w.suspects, host) || slices.ContainsFunc(w.lists, func(l inventedList) bool { return l.decides(host) != nil }))
		switch {
		case isBlocked && w.protects(host):
			fault = "blocks the protected"
		case isBlocked && !w.accuses(host):
			fault = "has widened to"
		case !isBlocked && isDue && w.isClear(host):
			fault = "has lost"
		case isBlocked:
			count++
		}
		if fault != "" {
			t.Fatalf("the %v list %s %s:\n%s\nin the world %+v", format, fault, host, text, w)
		}
	}
	return count
}
