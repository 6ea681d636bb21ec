package review

import (
	"bytes"
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/report"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// search answers with the nodes that have one of some exact names, in their order, and then
// with the others whose name contains a part, by falling score.
func (s *Server) search(r *http.Request) (listAnswer, error) {
	shown, err := s.reportFor(r)
	if err != nil {
		return listAnswer{}, err
	}
	names := s.problem.Names
	var exact []uint32
	for _, name := range r.Form["exact"] {
		if u, isNode := names.Lookup(name); isNode && !slices.Contains(exact, u) {
			exact = append(exact, u)
		}
	}
	others := slices.DeleteFunc(containing(names, r.FormValue("part"), s.opts.Threads), func(u uint32) bool { return slices.Contains(exact, u) })
	total := len(exact) + len(others)
	from, to, err := span(r, total)
	nodes := append(exact, shown.Highest(others, to)...)[from:to]
	return listAnswer{List: report.List{Nodes: nodes, Total: total}, Rows: rowsOf(shown, nodes), Searched: names.Len()}, err
}

// containing returns the nodes whose name has a part, in any case of letters. They are in node order.
func containing(names *csr.Names, part string, threads int) []uint32 {
	wanted, found := []byte(strings.ToLower(part)), make([][]uint32, names.Len()/par.Block+1)
	par.Blocks(threads, names.Len(), func(lo, hi int) {
		var name []byte
		var nodes []uint32
		for u := uint32(lo); u < uint32(hi); u++ {
			name = names.Append(name[:0], u)
			if bytes.Contains(lowerCase(name), wanted) {
				nodes = append(nodes, u)
			}
		}
		found[lo/par.Block] = nodes
	})
	return slices.Concat(found...)
}

// lowerCase is bytes.ToLower, but it changes ASCII in place and so allocates nothing for most names.
func lowerCase(name []byte) []byte {
	for i, c := range name {
		if c >= utf8.RuneSelf {
			return bytes.ToLower(name)
		}
		if 'A' <= c && c <= 'Z' {
			name[i] += 'a' - 'A'
		}
	}
	return name
}
