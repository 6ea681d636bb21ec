package blocklist

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/input/rule"
)

// This file repeats the earlier lists that are in the format to be written.

// copyEarlierLists copies every line that the format takes as it stands. It returns the
// claims of the other entries that block, and counts those that cannot be translated.
func (m *maker) copyEarlierLists() (claims []claim) {
	for _, list := range m.Keep.Spam {
		for i := range list.Entries {
			if e := &list.Entries[i]; e.Allow && !e.Partial && !e.Off && m.Format.canCopy(list, e) {
				m.file.excepted.Add(e.Target, true)
			}
		}
	}
	var exceptions []rule.Target
	for _, list := range m.Keep.Spam {
		rest := list.Entries
		for number, line := range rule.RawLines(list.Text) {
			count := 0
			for count < len(rest) && rest[count].Line == number {
				count++
			}
			if needed, ok := m.mayCopy(list, rest[:count]); ok {
				m.file.copyLine(line, rest[:count])
				exceptions = append(exceptions, needed...)
			} else {
				claims = m.appendClaims(claims, list, rest[:count])
			}
			rest = rest[count:]
		}
		claims = m.appendClaims(claims, list, rest) // A table has entries and no text.
	}
	m.file.addExceptions(exceptions)
	if m.copiedUnknown {
		// There is no telling what such a rule blocks.
		m.file.addExceptions(m.guard.never)
	}
	return claims
}

// mayCopy reports whether the line with some entries can stand as it is, and returns the
// exceptions that must then follow it.
func (m *maker) mayCopy(list *rule.List, entries []rule.Entry) (exceptions []rule.Target, ok bool) {
	if len(entries) == 0 {
		return nil, m.Format.isFormatOf(list)
	}
	for i := range entries {
		e := &entries[i]
		if !m.Format.canCopy(list, e) {
			return nil, false
		}
		if e.Allow || e.Cosmetic || e.Cancels() {
			continue
		}
		m.copiedUnknown = m.copiedUnknown || e.Scope == rule.Unknown
		t := m.Format.blockedBy(e)
		protected := m.partsToExempt(t, &claim{Target: t, list: list, entry: e})
		needed, ok := m.Format.exceptionsWithin(t, protected)
		if !ok || len(needed) > 0 && e.Important() {
			m.removedLines.add(e.Written)
			return nil, false
		}
		if slices.ContainsFunc(needed, func(t rule.Target) bool { return !m.file.excepted.Covers(t) }) {
			m.exceptedEntries.add(e.Written)
		}
		exceptions = append(exceptions, needed...)
	}
	return exceptions, true
}

// partsToExempt returns the protected parts of a copied entry's target that need a new exception.
// A part needs none if the file also copies an exception that takes precedence over the entry.
func (m *maker) partsToExempt(t rule.Target, c *claim) (protected []rule.Target) {
	isRepeated := func(p protection) bool { return p.entry != nil && m.Format.canCopy(p.list, p.entry) }
	for _, p := range m.guard.index.Covering(t) {
		// Only in these two formats does another list's exception beat a block that is as narrow or narrower.
		isHeeded := isRepeated(p) && (p.list == c.list || m.Format == Adblock || m.Format == UBlacklist)
		if p.holdsAgainst(t, c) && !isHeeded {
			return []rule.Target{t}
		}
	}
	for inner, p := range m.guard.index.Within(t) {
		if p.holdsAgainst(t, c) && !isRepeated(p) {
			protected = append(protected, inner)
		}
	}
	return protected
}

// appendClaims takes the entries of a line that is not copied.
func (m *maker) appendClaims(claims []claim, list *rule.List, entries []rule.Entry) []claim {
	for i := range entries {
		switch e := &entries[i]; {
		case e.Off:
		case e.Allow && e.Scope == rule.Unknown:
			m.lostExceptions.add(e.Written)
		case e.Allow:
		case e.Partial:
			m.lostEntries.add(e.Written)
		default:
			claims = append(claims, claim{Target: e.Target, list: list, entry: e})
		}
	}
	return claims
}
