package blocklist

import (
	"errors"
	"fmt"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Options say how to make a list. The zero Options list the nodes' names.
type Options struct {
	// Format is the kind of list.
	Format Format
	// Labels is nil, or has a label for each node. A node is good if its label is
	// below 0.5, and no line is added that would block it.
	Labels []float64
	// Keep holds the entries of earlier lists. They come first, in this list's Format.
	Keep []formats.Entry
	// Spare holds the hosts or URLs of sites that stay off the list with all their
	// pages and subdomains, even if Keep has them.
	Spare []string
}

// List is a finished blocklist.
type List struct {
	// Text is the content of the file.
	Text []byte
	// Entries counts its lines, without the comment at the top.
	Entries int
	// Warnings are sentences on what was left out or changed, and why.
	Warnings []string
}

// Make lists the nodes, in the order given. It is an error if the Format can hold
// none of their names, or if a disavow file would pass Google's limits of 100,000
// lines and 2 MB: a list is never cut short.
func Make(names *csr.Names, nodes []uint32, opts Options) (List, error) {
	if err := check(names, nodes, opts); err != nil {
		return List{}, err
	}
	guard, err := newGuard(names, opts)
	if err != nil {
		return List{}, err
	}
	m := &maker{Options: opts, guard: guard, written: map[string]bool{}, domains: map[string]bool{}, widened: map[string]bool{}}
	m.list.Text = []byte(opts.Format.heading())
	// A list of ids means nothing beyond its graph.
	if !names.Numeric() || opts.Format != Plain {
		for _, entry := range opts.Keep {
			m.keep(entry)
		}
	}
	for _, u := range nodes {
		m.add(names.Name(u), isGood(opts.Labels, u))
	}
	return m.finish()
}

func check(names *csr.Names, nodes []uint32, opts Options) error {
	if names == nil {
		return errors.New("no names were given for the nodes to list")
	}
	if opts.Labels != nil && len(opts.Labels) != names.Len() {
		return fmt.Errorf("there are %d labels for %d nodes", len(opts.Labels), names.Len())
	}
	for _, u := range nodes {
		if int64(u) >= int64(names.Len()) {
			return fmt.Errorf("node %d is not one of the %d that have names", u, names.Len())
		}
	}
	return option.CheckEnum(opts.Format, UBlacklist, "a format of blocklists")
}

// maker is one call of Make.
type maker struct {
	Options
	guard   *guard
	list    List
	written map[string]bool // the lines so far
	domains map[string]bool // that kept lines block with their subdomains
	widened map[string]bool // names of nodes that are spam only because a narrower entry was folded into them

	unfit, good, own, notWidened        tally // nodes that were left out
	lostEntries, narrowed, keptOverGood tally // of Keep
}

// tally counts names and remembers the first.
type tally struct {
	count int
	first string
}

func (t *tally) add(name string) {
	if t.count == 0 {
		t.first = name
	}
	t.count++
}

func (m *maker) write(line string) {
	if !m.written[line] {
		m.written[line] = true
		m.list.Text = append(append(m.list.Text, line...), '\n')
		m.list.Entries++
	}
}

// keep carries over an entry of an earlier list.
func (m *maker) keep(entry formats.Entry) {
	if entry.Widened != "" {
		m.widened[entry.Widened] = true
	}
	r := rule.Parse(entry.Text)
	t := targetOf(r)
	line, ok := m.Format.line(t)
	if m.Format.takesAsWritten(r) {
		line, ok = entry.Text, fitsLine(entry.Text)
	} else if r.Exception {
		ok = false
	}
	switch {
	case !ok:
		m.lostEntries.add(entry.Text)
	case r.Exception || r.Scope == rule.Pattern:
		m.write(line)
	case m.guard.isOwn(t.host):
		m.own.add(entry.Text)
	case r.Scope == rule.Domain && m.Format.coversSubdomains():
		// The user chose this width, so a good node under it does not remove it.
		if m.guard.blocksGood(t, m.Format) || m.guard.blocksOwn(t, m.Format) {
			m.keptOverGood.add(entry.Text)
		}
		m.domains[t.host] = true
		m.write(line)
	case m.guard.blocksOwn(t, m.Format):
		m.own.add(entry.Text)
	case m.guard.blocksGood(t, m.Format):
		m.good.add(t.name)
	default:
		if r.Scope == rule.Domain {
			m.narrowed.add(entry.Text)
		}
		m.write(line)
	}
}

// add lists a node.
func (m *maker) add(name string, good bool) {
	t := targetOf(rule.Rule{Name: name})
	line, ok := m.Format.line(t)
	switch {
	case !good && withinAny(t.host, m.domains):
	case !ok:
		m.unfit.add(name)
	case m.guard.isOwn(t.host) || m.guard.blocksOwn(t, m.Format):
		m.own.add(name)
	case good || m.guard.blocksGood(t, m.Format):
		m.good.add(name)
	case m.widened[name] && m.Format != Plain:
		m.notWidened.add(name)
	default:
		m.write(line)
	}
}

func (m *maker) finish() (List, error) {
	if m.Format != Plain && m.list.Entries == 0 && m.unfit.count > 0 {
		return List{}, m.Format.errUnfit(m.unfit.first)
	}
	if lines, size := m.list.Entries+1, len(m.list.Text); m.Format == Disavow && (lines > maxDisavowLines || size > maxDisavowBytes) {
		return List{}, fmt.Errorf("the disavow file would have %s lines and %s bytes, over Google's limits of %s and %s; raise --threshold or use --fold domain",
			human.Count(lines), human.Count(size), human.Count(maxDisavowLines), human.Count(maxDisavowBytes))
	}
	m.warn(m.unfit, "suspect", "the blocklist lacks %s whose name its format cannot hold, such as %q")
	m.warn(m.good, "suspect", "the blocklist lacks %s whose line would cover a node labelled good, such as %q")
	m.warn(m.own, "name", "the blocklist lacks %s of your own site ("+strings.ReplaceAll(strings.Join(m.Spare, ", "), "%", "%%")+"), such as %q")
	m.warn(m.notWidened, "site", "the blocklist has only the listed pages or subdomains of %s, such as %q; to block a whole site, list its own name")
	m.warn(m.lostEntries, "line", "the blocklist lacks %s of the earlier lists that its format cannot hold, such as %q; do not replace those lists with it")
	m.warn(m.narrowed, "line", "the blocklist's format cannot cover subdomains, so for %s of the earlier lists, such as %q, it has only the host and its subdomains in the graph")
	m.warn(m.keptOverGood, "line", "the blocklist keeps %s of the earlier lists that covers your own site or a node labelled good, such as %q; remove it there if that is a mistake")
	return m.list, nil
}

// warn fills a sentence with the count and the first name of a tally, unless that is empty.
func (m *maker) warn(t tally, noun, sentence string) {
	if t.count > 0 {
		m.list.Warnings = append(m.list.Warnings, fmt.Sprintf(sentence, human.Plural(t.count, noun), t.first))
	}
}
