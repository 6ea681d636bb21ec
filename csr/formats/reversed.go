package formats

import (
	"bytes"
	"slices"
	"strings"

	"golang.org/x/net/publicsuffix"

	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// This file handles hosts that are written as Common Crawl does, top-level domain first.

// appendReversed turns uk.co.example into example.co.uk.
func appendReversed(dst, host []byte) []byte {
	for {
		dot := bytes.LastIndexByte(host, '.')
		dst = append(dst, host[dot+1:]...)
		if dot < 0 {
			return dst
		}
		dst, host = append(dst, '.'), host[:dot]
	}
}

// looksReversed reports whether most names in a column start with a top-level domain, and fewer end in one.
func looksReversed(t *text.Table, column int) bool {
	backwards := t.Share(0, column, func(name string) bool {
		top, _, dotted := strings.Cut(name, ".")
		return dotted && isTopLevel(top)
	})
	return backwards > 0.7 && backwards > t.Share(0, column, func(name string) bool { return isTopLevel(name[strings.LastIndexByte(name, '.')+1:]) })
}

func isTopLevel(label string) bool {
	_, listed := publicsuffix.PublicSuffix(label)
	return listed
}

// detectReversed decides whether the table writes hosts as Common Crawl does, such as uk.co.example.
func (v *valueReading) detectReversed() {
	t := v.table
	marked := v.nodeAt < len(t.Header) && slices.Contains(reversedNames, text.Key(t.Header[v.nodeAt]))
	if v.names.Numeric() || !marked && !looksReversed(t.Table, v.nodeAt) {
		return
	}
	matchesReversed := func(name string) bool { return v.isNode(string(appendReversed(nil, []byte(name)))) }
	matching := t.Share(0, v.nodeAt, matchesReversed)
	// A few names, such as app.test, can look reversed by chance.
	const manyRows = 10
	isClear := marked || matching > 0 || len(t.Sample) >= manyRows
	v.reversed = isClear && matching >= t.Share(0, v.nodeAt, v.isNode) && !v.graphIsReversed()
	if v.reversed && !marked {
		v.warn("the hosts of %s start with their top-level domain, and were turned the right way round", t.Name)
	}
}

// graphIsReversed reports whether the graph's own names were left the wrong way round.
func (v *valueReading) graphIsReversed() bool {
	const looks = 200
	var sample text.Table
	for u := 0; u < v.names.Len(); u += v.names.Len()/looks + 1 {
		sample.Sample = append(sample.Sample, text.Row{Fields: []string{v.names.Name(uint32(u))}})
	}
	return looksReversed(&sample, 0)
}
