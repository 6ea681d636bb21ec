package rule

import (
	"cmp"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
)

// This file settles the entries whose meaning depends on the other lines of their list.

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
	var counts [syntaxCount]int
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

// settleRedirects decides whether the rules that give a host a real address block it. If the list has
// ordinary blocking rules too, they are exceptions that keep the host working. Otherwise the address is a sinkhole.
func (l *List) settleRedirects() {
	if !slices.ContainsFunc(l.Entries, func(e Entry) bool { return e.Syntax != Plain && e.Blocks() && !e.redirects }) {
		return
	}
	for i := range l.Entries {
		// An Unbound zone of the type redirect is left as it is: its local-data lines decide.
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
