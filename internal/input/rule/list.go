package rule

import (
	"cmp"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
)

// Entries is what label files say beyond the labels of a graph's nodes. A blocklist is made from it.
type Entries struct {
	// Spam holds the earlier blocklists.
	Spam []*List
	// Labelled holds what tables label as spam, where that is not simply a node: wildcards,
	// and the pages and subdomains of folded nodes.
	Labelled []Target
	// Good holds what is trusted or labelled good, whether or not the graph has it.
	Good []Target
	// Marked holds what a reviewer has marked as spam. No other label protects it.
	Marked map[Target]bool
	// Never holds the sites that nothing may block.
	Never []Target
	// Indirect holds the nodes that are spam only through an entry of Spam or Labelled. A new
	// list blocks no more of such a node than its entry does.
	Indirect map[uint32]bool
}

// List is one file of entries.
type List struct {
	// Name is what messages call the file.
	Name string
	// Text is the whole file in UTF-8. It is empty for a table.
	Text string
	// Entries are in the order of the file.
	Entries []Entry
	// Syntax is that of most entries that have one. Settle finds it.
	Syntax Syntax
	// OnlyURLs says that every entry is a plain URL, as in a disavow file without domains.
	OnlyURLs bool

	declaredAdblock bool   // by a header such as [Adblock Plus 2.0]
	isPayload       bool   // whether it is a set of Clash's rules
	origin          string // of a zone
}

// Entry is a rule at its place in a List.
type Entry struct {
	Rule
	// Line counts from 1, and Written is the entry as that line has it.
	Line    int
	Written string
	// Off marks an entry that has no effect: an exception covers it, a $badfilter has
	// switched it off, or it is a name that stands for nothing.
	Off bool
}

// Blocks reports whether the entry blocks all of its Target, exceptions within it aside.
func (e *Entry) Blocks() bool { return !e.Allow && !e.Partial && !e.Off }

// Cancels reports whether the entry is a $badfilter, which switches off another.
func (e *Entry) Cancels() bool { return e.cancels }

// IsRedirect reports whether the entry is an exception because it gives its host a real address.
func (e *Entry) IsRedirect() bool { return e.Allow && e.redirects }

// Important reports whether the entry is an adblock rule that ordinary exceptions do not override.
func (e *Entry) Important() bool { return e.important }

// Overrides reports whether an exception beats a block of the same list where their targets
// overlap. In adblock lists and uBlacklist it always does, unless the block is $important.
// Resolvers follow the closest rule, and proxies and hosts files the first.
func (e *Entry) Overrides(block *Entry) bool {
	isNarrower, isWider := !e.Covers(block.Target), !block.Covers(e.Target)
	switch e.Syntax {
	case Dnsmasq:
		return isNarrower
	case Resolver, Table:
		return !isWider
	case Hosts, Proxy:
		return isNarrower || e.Line < block.Line
	}
	return e.important || !block.important
}

// Settle gives the entries of some lists the meanings that they have together. A $badfilter
// reaches into every list, and an exception switches off the blocks of its own.
func Settle(lists []*List) {
	cancelled := map[string]bool{}
	for _, l := range lists {
		l.findSyntax()
		l.readInContext()
		l.settleRedirects()
		l.settleMildRules()
		for i := range l.Entries {
			if e := &l.Entries[i]; e.cancels {
				cancelled[filterKey(e.Written)] = true
			}
		}
	}
	for _, l := range lists {
		for i := 0; i < len(l.Entries) && len(cancelled) > 0; i++ {
			e := &l.Entries[i]
			e.Off = e.Off || e.Syntax == Adblock && cancelled[filterKey(e.Written)]
		}
		l.applyExceptions()
	}
}

func (l *List) findSyntax() {
	var counts [syntaxes]int
	pages := 0
	for i := range l.Entries {
		counts[l.Entries[i].Syntax]++
		if e := &l.Entries[i]; e.Scope == Page && strings.Contains(e.Text, "://") {
			pages++
		}
	}
	regexps := counts[Regexp]
	l.OnlyURLs = pages == len(l.Entries) && pages == counts[Plain]
	counts[Plain], counts[Regexp] = 0, 0
	switch most := slices.Max(counts[:]); {
	case l.declaredAdblock:
		l.Syntax = Adblock
	case most > 0:
		l.Syntax = Syntax(slices.Index(counts[:], most))
	case regexps > 0 && regexps+pages == len(l.Entries):
		l.Syntax = Regexp
	case len(l.Entries) == 0:
		l.Syntax = syntaxOfEmpty(l.Text)
	}
}

// syntaxOfEmpty tells a list without entries by its comments and its lines for localhost.
func syntaxOfEmpty(text string) Syntax {
	for line := range strings.Lines(text) {
		switch line := trim(line); {
		case strings.HasPrefix(line, "!"):
			return Adblock
		case line == "---":
			return UBlacklist
		case parseHosts(line) != nil:
			return Hosts
		}
	}
	return Plain
}

// readInContext corrects the entries that mean something else in this kind of list than alone.
func (l *List) readInContext() {
	for i := range l.Entries {
		switch e := &l.Entries[i]; {
		case e.Syntax == Regexp && (l.Syntax == Adblock || l.Syntax == UBlacklist):
			e.Syntax = l.Syntax
		case e.Syntax == Resolver && l.origin != "":
			e.Host = strings.TrimSuffix(e.Host, "."+l.origin)
		case e.Syntax != Plain:
		case l.Syntax == Adblock:
			l.readAsFilter(e)
		case e.Scope == Page && l.Syntax == UBlacklist, e.Scope == Page && l.Syntax == Disavow && strings.Contains(e.Text, "://"):
			e.Syntax = l.Syntax
		case l.isPayload:
			readAsPayload(e)
		}
	}
	l.addRulesThatLookLikeComments()
}

// readAsFilter reads a line of an adblock list that has no syntax. It is a piece of a URL,
// such as -ad-banner. or .banner.gif, unless it is plainly a site.
func (l *List) readAsFilter(e *Entry) {
	isSite := hostname.IsOnWeb(e.Host)
	switch {
	case isSite && (e.Scope == Name || e.Scope == Page && strings.Contains(e.Text, "://")):
		e.Syntax = Adblock
	case isSite && e.Scope == Domain && !l.declaredAdblock:
		// The list mixes several forms, and this is a wildcard.
	default:
		e.Rule = unknownRule(Adblock)
		e.cancels = strings.Contains(e.Written, "badfilter")
	}
}

// readAsPayload reads a wildcard as Clash does. Only +.example.com includes the host itself,
// and *.example.com stands for one more label.
func readAsPayload(e *Entry) {
	e.Syntax = Proxy
	if e.Scope == Domain && !strings.HasPrefix(e.Written, "+") {
		e.Scope, e.Partial = Subdomains, strings.HasPrefix(e.Written, "*")
	}
}

// addRulesThatLookLikeComments finds adblock's element filters and includes, and uBlacklist's negations.
func (l *List) addRulesThatLookLikeComments() {
	if l.Syntax != Adblock && l.Syntax != UBlacklist {
		return
	}
	for number, raw := range RawLines(l.Text) {
		line := trim(raw)
		isFilter := strings.HasPrefix(line, "#") && isElementFilter(line) && strings.Trim(line, "#") != "" || strings.HasPrefix(line, "!#include")
		if l.Syntax == Adblock && isFilter || l.Syntax == UBlacklist && strings.HasPrefix(line, "!") && expression.MatchString(line) {
			r := unknownRule(l.Syntax)
			r.Cosmetic = line[0] == '#'
			l.Entries = append(l.Entries, Entry{Rule: r, Line: number, Written: line})
		}
	}
	slices.SortStableFunc(l.Entries, func(a, b Entry) int { return cmp.Compare(a.Line, b.Line) })
}

// settleRedirects decides on the rules that give a host a real address. If the list has no
// other rules, that address is a sinkhole. Beside rules that block, they keep a host working.
func (l *List) settleRedirects() {
	if !slices.ContainsFunc(l.Entries, func(e Entry) bool { return e.Syntax != Plain && e.Blocks() && !e.redirects }) {
		return
	}
	for i := range l.Entries {
		// Unbound's redirect zone goes the way of its data.
		if e := &l.Entries[i]; e.redirects && !strings.HasPrefix(e.Written, "local-zone") {
			e.Allow = true
			// Unbound's data may stand for its whole zone.
			if strings.HasPrefix(e.Written, "local-data") && e.Scope == Host {
				e.Scope = Domain
			}
		}
	}
}

// settleMildRules makes an exception of each mild rule that lies under a block.
func (l *List) settleMildRules() {
	if !slices.ContainsFunc(l.Entries, func(e Entry) bool { return e.mild }) {
		return
	}
	blocks := l.Index((*Entry).Blocks)
	for i := range l.Entries {
		if e := &l.Entries[i]; e.mild && blocks.Covers(e.Target) {
			e.Allow, e.Partial = true, false
		}
	}
}

// applyExceptions switches off the blocks that an exception covers entirely.
func (l *List) applyExceptions() {
	exceptions := l.Exceptions()
	for i := 0; i < len(l.Entries) && exceptions.Len() > 0; i++ {
		if e := &l.Entries[i]; e.Blocks() {
			e.Off = Exempt(exceptions, e.Target, e)
		}
	}
}

// Index returns the entries that pass a test, by their targets.
func (l *List) Index(passes func(*Entry) bool) *Index[*Entry] {
	index := new(Index[*Entry])
	for i := range l.Entries {
		if e := &l.Entries[i]; passes(e) {
			index.Add(e.Target, e)
		}
	}
	return index
}

// Exceptions returns the exceptions that hold for all of their targets.
func (l *List) Exceptions() *Index[*Entry] {
	return l.Index(func(e *Entry) bool { return e.Allow && !e.Partial && !e.Off })
}

// Exempt reports whether one of a list's exceptions keeps a block of that list away from a target.
func Exempt(exceptions *Index[*Entry], t Target, block *Entry) bool {
	for _, exception := range exceptions.Covering(t) {
		if exception.Overrides(block) {
			return true
		}
	}
	return false
}

// AsAllowlist turns a list that was given as one of good sites into entries that block, which
// is to say that apply. If the list has exceptions, they are its entries, and the rules that
// block are switched off. It reports whether there were any of those. Call it after Settle.
func (l *List) AsAllowlist() (droppedBlocks bool) {
	if !slices.ContainsFunc(l.Entries, func(e Entry) bool { return e.Allow && !e.Off }) {
		return false
	}
	for i := range l.Entries {
		switch e := &l.Entries[i]; {
		case e.Allow:
			e.Allow = false
		case e.Scope == Name || e.Syntax == Plain:
			e.Off = false
		default:
			e.Off, droppedBlocks = true, true
		}
	}
	return droppedBlocks
}
