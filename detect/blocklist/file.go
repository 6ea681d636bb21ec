package blocklist

import (
	"bytes"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// file is the text of a list so far, and what it does. The copied lines come before the added ones.
type file struct {
	format  Format
	text    []byte
	entries int
	lineEnd string          // of the first line
	headed  bool            // whether the text has our heading
	written map[string]bool // the rules that the text has
	// earlier holds the hosts and domains that earlier entries block, and excepted the targets of all exceptions.
	earlier, excepted rule.Index[bool]
}

func newFile(format Format) *file {
	return &file{format: format, lineEnd: "\n", headed: format.heading() == "", written: map[string]bool{}}
}

// blocks reports whether an earlier entry already blocks a target.
func (f *file) blocks(t rule.Target) bool { return f.earlier.Covers(t) && !f.excepted.Covers(t) }

// copyLine repeats a line of an earlier list, with its end.
func (f *file) copyLine(line string, entries []rule.Entry) {
	if len(f.text) > 0 {
		line = strings.TrimPrefix(line, text.ByteOrderMark)
	} else if strings.HasSuffix(line, "\r\n") {
		f.lineEnd = "\r\n"
	}
	f.endLine()
	f.text = append(f.text, line...)
	f.headed = f.headed || strings.TrimSpace(line) == f.format.heading()
	for i := range entries {
		e := &entries[i]
		if !e.Allow && !e.Off {
			f.entries++
		}
		if !e.Blocks() {
			continue
		}
		f.written[e.Written] = true
		if t := f.format.blockedBy(e); !t.IsLiteral() {
			f.earlier.Add(t, true)
		}
	}
}

// endLine ends a last line that has no end.
func (f *file) endLine() {
	if len(f.text) > 0 && !bytes.HasSuffix(f.text, []byte("\n")) {
		f.text = append(f.text, f.lineEnd...)
	}
}

// addLines appends the lines that the text lacks, and reports whether there were any.
func (f *file) addLines(lines ...string) (added bool) {
	for _, line := range lines {
		if f.written[line] {
			continue
		}
		f.addHeading()
		f.endLine()
		f.text = append(append(f.text, line...), f.lineEnd...)
		f.written[line], added = true, true
	}
	return added
}

func (f *file) addHeading() {
	if !f.headed {
		f.endLine()
		f.text = append(append(f.text, f.format.heading()...), f.lineEnd...)
		f.headed = true
	}
}

func (f *file) addBlock(t rule.Target, lines []string, isEarlier bool) {
	if f.addLines(lines...) {
		f.entries++
	}
	if isEarlier && t.HasSubdomains() {
		f.earlier.Add(t, true)
	}
}

func (f *file) addExceptions(targets []rule.Target) {
	for _, t := range targets {
		// To dnsmasq a wider exception is not enough, as a block may lie between the two.
		if f.format == Dnsmasq && f.hasException(t) || f.format != Dnsmasq && t.Scope != rule.Page && f.excepted.Covers(t) {
			continue
		}
		if f.addLines(f.format.allowLines(t)...) {
			f.excepted.Add(t, true)
		}
	}
}

func (f *file) hasException(t rule.Target) bool {
	for other := range f.excepted.Covering(t) {
		if other == t {
			return true
		}
	}
	return false
}
