package formats

import (
	"bytes"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// This file reads adjacency lists, which have a node and then its targets on each line.

// adjacencyLines is the number of lines that are examined to recognise an adjacency list.
const adjacencyLines = 200

var (
	adjacencyEnding = lazyregexp.New(`\.adj(list)?(\.(txt|csv|tsv))?$`)
	innerSeparator  = lazyregexp.New(`\t|[,;|]\S`)
	// networkxComments are the lines with which networkx starts an adjacency list.
	networkxComments = lazyregexp.New(`\A#.*\n# GMT .*\n#`)
)

// firstLines returns the first lines of a file that are neither empty nor comments.
func firstLines(head []byte) (lines []string) {
	for line := range bytes.Lines(head) {
		line = bytes.TrimSpace(line)
		if len(line) > 0 && line[0] != '#' && line[0] != '%' && len(lines) < adjacencyLines {
			lines = append(lines, string(line))
		}
	}
	return lines
}

// adjacencyDialect finds the separator. text.Sniff cannot, because it expects rows of equal length.
func adjacencyDialect(lines []string) text.Dialect {
	if slices.ContainsFunc(lines, func(line string) bool {
		first, rest, hasTab := strings.Cut(line, "\t")
		return hasTab && (strings.Contains(first, " ") || strings.Contains(rest, "\t"))
	}) {
		return '\t'
	}
	for _, separator := range []byte(",;|") {
		// The first name of each line ends at the separator, if the line has more.
		separated := 0
		for _, line := range lines {
			if end := strings.IndexAny(line, " \t"+string(separator)); end >= 0 && line[end] == separator {
				separated++
			} else if end >= 0 {
				separated--
			}
		}
		if separated > 0 {
			return text.Dialect(separator)
		}
	}
	return text.Blanks
}

// looksLikeAdjacency reports whether lines differ in length, each has another source, and
// their later fields are nodes. Numbers could be weights, and so must come in three lengths.
func looksLikeAdjacency(lines []string) bool {
	d := adjacencyDialect(lines)
	sources, nodes, lengths := map[string]bool{}, map[string]bool{}, map[int]bool{}
	var later []string
	long, numbers := 0, true
	for _, line := range lines {
		fields := strings.FieldsFunc(line, func(c rune) bool { return c == rune(d) })
		if len(fields) == 0 || sources[fields[0]] || strings.ContainsAny(line, `"[{#`) {
			return false
		}
		// Blanks beside another separator are part of a name, or of a list in one cell.
		if len(sources) <= 1 && namesEnds(fields) || d == text.Blanks && innerSeparator.MatchString(line) {
			return false
		}
		sources[fields[0]], lengths[len(fields)] = true, true
		for i, field := range fields {
			field = strings.Trim(field, " :,")
			numbers = numbers && isWholeNumber(field)
			if i < 2 {
				nodes[field] = true
			} else {
				later = append(later, field)
			}
		}
		if len(fields) > 2 {
			long++
		}
	}
	isWord := func(line string) bool { return !mayBeSite(line) }
	if len(lines) > 1 && isWord(lines[0]) && !slices.ContainsFunc(lines[1:], isWord) {
		return false // The first line is a header.
	}
	if numbers {
		return len(lengths) > 2 && long > 1
	}
	named := len(slices.DeleteFunc(slices.Clone(later), func(field string) bool {
		return text.IsNumber(field) || !nodes[field] && !hostname.IsSite(field)
	}))
	return len(lengths) > 1 && long > 1 && 4*long >= len(lines) && 2*named > len(later)
}

// parseAdjacent adds the node of the current line, and a link to each name after it.
func parseAdjacent(batch *ids.Encoder, rows *text.Rows, l *layout) error {
	if first := rows.Fields[0]; len(first) > 1 {
		rows.Fields[0] = bytes.TrimSuffix(first, []byte{':'})
	}
	from, err := l.endName(rows, 0)
	if err != nil {
		return err
	}
	rule, links := listRule{always: isWholeNumber(string(from))}, len(batch.Ends)
	for column := 1; column < len(rows.Fields); column++ {
		cell := bytes.TrimSuffix(rows.Fields[column], []byte{','})
		if text.IsDictionary(cell) {
			return rows.Errorf("%s is not the name of a node; write the graph as an edge list, and leave out %v", text.Quote(cell), optname.AdjacencyList)
		}
		members := [][]byte{cell}
		if mayBeList(cell) {
			listed, isList, err := rule.split(cell)
			if err != nil {
				return rows.Errorf("%s %w", text.Quote(cell), err)
			} else if isList {
				members = listed
			}
		}
		for _, member := range members {
			if len(member) == 0 || string(member) == ":" || isMissing(member) && (rule.always || mayBeSite(string(from))) {
				continue // Spreadsheets and data frames pad short rows.
			}
			rows.Fields[column] = member
			to, err := l.endName(rows, column)
			if err != nil {
				return err
			}
			batch.AddNamed(from, to, 1)
		}
	}
	if len(batch.Ends) == links {
		batch.AddNamed(from, from, 0)
	}
	return nil
}
