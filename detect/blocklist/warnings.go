package blocklist

import (
	"bytes"
	"fmt"

	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// Google's limits on a disavow file.
const (
	maxDisavowLines = 100_000
	maxDisavowBytes = 2_000_000
)

// nameCount counts the names that one warning is about, and keeps the first as its example.
type nameCount struct {
	count int
	first string
}

func (n *nameCount) add(name string) {
	if n.count == 0 {
		n.first = name
	}
	n.count++
}

// warningCounts count what the list leaves out or changes, by the warning that reports it.
type warningCounts struct {
	unfitNames, protectedNames, sharedNames                                                       nameCount
	lostEntries, lostExceptions, narrowedEntries, protectedEntries, exceptedEntries, removedLines nameCount
}

func (m *maker) finish() (List, error) {
	f := m.file
	if m.Format != Plain && f.entries == 0 && m.unfitNames.count > 0 {
		return List{}, m.Format.errUnfit(m.unfitNames.first)
	}
	if len(f.text) == 0 {
		f.addHeading()
	}
	if lines, size := bytes.Count(f.text, []byte("\n")), len(f.text); m.Format == Disavow && (lines > maxDisavowLines || size > maxDisavowBytes) {
		return List{}, fmt.Errorf("the disavow file would have %s lines and %s bytes, over Google's limits of %s and %s; list fewer nodes, or use %v",
			human.Count(lines), human.Count(size), human.Count(maxDisavowLines), human.Count(maxDisavowBytes), optname.FoldDomain)
	}
	list := List{Text: f.text, Entries: f.entries}
	warn := func(n nameCount, noun, sentence string) {
		if n.count > 0 {
			list.Warnings = append(list.Warnings, fmt.Sprintf(sentence, human.Plural(n.count, noun), text.Quote(n.first)))
		}
	}
	const protected = "a site that is good, trusted, allowed or your own"
	warn(m.unfitNames, "name", "the blocklist lacks %s that its format cannot hold, such as %s")
	warn(m.protectedNames, "name", "the blocklist lacks %s whose line would block "+protected+", such as %s")
	warn(m.sharedNames, "name", "the blocklist lacks %s whose line would cover other nodes under it, such as %s; label one as spam to block it all")
	warn(m.lostEntries, "rule", "the blocklist lacks %s of the earlier lists that its format cannot hold without blocking more, such as %s; do not replace those lists with it")
	warn(m.lostExceptions, "exception", "the blocklist could not heed %s of the earlier lists without a host, such as %s; give such sites to "+optname.NeverBlock.String())
	warn(m.narrowedEntries, "rule", "the blocklist's format cannot cover subdomains as in %s, such as %s, and so names only the hosts that are known")
	warn(m.protectedEntries, "rule", "the blocklist lacks all or part of %s that would block "+protected+", such as %s")
	warn(m.removedLines, "line", "the blocklist does not repeat %s of the earlier lists that would block "+protected+", such as %s")
	warn(m.exceptedEntries, "rule", "the blocklist adds exceptions to %s of the earlier lists that would block "+protected+", such as %s")
	return list, nil
}
