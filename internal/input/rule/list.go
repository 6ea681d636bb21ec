package rule

import (
	"slices"
)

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

// AsAllowlist prepares a list of good sites, so that Entry.Blocks is true of the entries that name them.
// If the list has exceptions, those and the plain entries name the good sites, and the other rules
// are switched off. It reports whether it switched any off. Call it after Settle.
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
