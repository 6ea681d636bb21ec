package formats

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// readPajek reads a network of *Vertices and sections of links, alone or among
// the other objects of a project file.
func (r *reading) readPajek(ctx context.Context, lines *text.Reader) error {
	size, err := r.readPajekSize(lines)
	if err != nil {
		return err
	}
	names, heading, err := r.readPajekVertices(ctx, lines, size.nodes)
	if err != nil {
		return err
	}
	if err := r.declare(ctx, names); err != nil {
		return err
	}
	t := &text.Table{Reader: lines, Dialect: text.Blanks, Section: untilHeading}
	for {
		heading, err = skipPajekObjects(lines, heading)
		if err != nil {
			return err
		}
		if heading == nil {
			break
		}
		if err := r.readPajekSection(ctx, t, heading, size); err != nil {
			return err
		}
		heading, err = nextHeading(lines)
		if err != nil {
			return err
		}
	}
	t.Notes.Comments = text.Tally{} // No id can be mistaken for one.
	return r.checkNotes(t.Notes, t.Dialect)
}

func (r *reading) readPajekSection(ctx context.Context, t *text.Table, heading []byte, size pajekSize) error {
	section, _ := cutWord(heading)
	switch {
	case isOneOf(section, "*matrix"):
		return r.readPajekMatrix(ctx, t, size)
	case isOneOf(section, "*network", "*vertices"):
		return t.Errorf(t.Lines(), "a second network starts here; save the one to read in a file of its own")
	case !isOneOf(section, "*arcs", "*edges", "*arcslist", "*edgeslist"):
		return t.Errorf(t.Lines(), "the section %s cannot be read; save the links as *Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix", text.Quote(section))
	}
	lists, undirected := isOneOf(section, "*arcslist", "*edgeslist"), isOneOf(section, "*edges", "*edgeslist")
	return t.Scan(ctx, r.Threads, func(_ int, rows *text.Rows) error {
		arcs, err := r.parsePajekLinks(rows, size.nodes, lists)
		if err != nil {
			return err
		}
		return r.deliver(arcs, undirected)
	})
}

// nextHeading passes over all lines up to one that starts with a star. It returns nil at the end of the file.
func nextHeading(lines *text.Reader) ([]byte, error) {
	for {
		line, err := nextLine(lines, "")
		if errors.Is(err, io.EOF) {
			return nil, nil
		}
		if err != nil || line[0] == '*' {
			return line, err
		}
	}
}

func headingIs(heading []byte, sections ...string) bool {
	section, _ := cutWord(heading)
	return isOneOf(section, sections...)
}

// skipPajekObjects returns the first heading, from the given one on, that does
// not belong to one of a project's lists of values. Each has a *Vertices of its own.
func skipPajekObjects(lines *text.Reader, heading []byte) (_ []byte, err error) {
	for err == nil && headingIs(heading, "*partition", "*vector", "*permutation", "*cluster", "*hierarchy") {
		heading, err = nextHeading(lines)
		if headingIs(heading, "*vertices") {
			heading, err = nextHeading(lines)
		}
	}
	return heading, err
}

// untilHeading is the text.Boundary of a section.
func untilHeading(data []byte) (length int, last bool) {
	for at := 0; ; at++ {
		star := bytes.IndexByte(data[at:], '*')
		if star < 0 {
			return text.WholeLines(data)
		}
		at += star
		if before := bytes.TrimRight(data[:at], " \t"); len(before) == 0 || before[len(before)-1] == '\n' {
			return len(before), true
		}
	}
}

// pajekSize is what the heading *Vertices says.
type pajekSize struct {
	nodes     uint64
	firstMode uint64 // in a two-mode network, how many of the nodes are of the first kind; otherwise 0
}

func (r *reading) readPajekSize(lines *text.Reader) (size pajekSize, err error) {
	heading, err := nextHeading(lines)
	if err == nil {
		heading, err = skipPajekObjects(lines, heading)
	}
	if err == nil && headingIs(heading, "*network") {
		heading, err = nextHeading(lines)
	}
	if err != nil {
		return size, err
	}
	words := bytes.Fields(heading)
	if len(words) < 2 || !isOneOf(words[0], "*vertices") || wholeNumbers(words[1:2]) == nil {
		return size, lines.Errorf(max(lines.Lines(), 1), `found %s where "*Vertices" and their number belong`, text.Quote(heading))
	}
	size.nodes = wholeNumbers(words[1:2])[0]
	if first := wholeNumbers(words[2:min(len(words), 3)]); first != nil && first[0] < size.nodes {
		size.firstMode = first[0]
	}
	if err := r.checkNodes(size.nodes); err != nil {
		return size, lines.Errorf(lines.Lines(), "%w", err)
	}
	return size, nil
}

// bytesPerLabel is the memory that it takes to name a node, beside the text.
const bytesPerLabel = 100

// readPajekVertices reads up to the next heading, which is nil at the end of
// the file. A vertex without a label is called by its number.
func (r *reading) readPajekVertices(ctx context.Context, lines *text.Reader, nodes uint64) (names *csr.Names, heading []byte, err error) {
	var (
		labels []byte
		spans  [][2]int // by vertex, into labels
	)
	for {
		heading, err = nextLine(lines, "%")
		if errors.Is(err, io.EOF) || err == nil && heading[0] == '*' {
			break
		}
		if err != nil {
			return nil, nil, err
		}
		id, label, ok := splitPajekVertex(heading)
		switch {
		case !ok || id-1 >= nodes || len(label) > text.MaxName:
			return nil, nil, lines.Errorf(lines.Lines(), `%s is not a vertex from 1 to %d with a "label" of at most %d KiB; correct the line or the count`,
				text.Quote(heading), nodes, text.MaxName>>10)
		case len(label) == 0:
			continue
		case spans == nil:
			// One label makes text of every vertex's name.
			if err := mem.Check("naming "+human.Plural(int64(nodes), "node"), bytesPerLabel*int64(nodes)); err != nil {
				return nil, nil, lines.Errorf(lines.Lines(), "%w", err)
			}
			spans = make([][2]int, nodes)
		case spans[id-1][1] > 0:
			return nil, nil, lines.Errorf(lines.Lines(), "vertex %d is labelled twice; remove one line, or add the heading *Arcs if links start here", id)
		}
		if err := lines.CheckText(lines.Lines(), label); err != nil {
			return nil, nil, err
		}
		longer := text.Normalize(labels, decodeReferences(label))
		spans[id-1], labels = [2]int{len(labels), len(longer)}, longer
	}
	numbers := csr.SequentialNames(1, int(nodes))
	if spans == nil {
		return numbers, heading, nil
	}
	names, err = r.rename(ctx, numbers, func(dst []byte, u int) []byte {
		if spans[u][1] == 0 {
			return numbers.Append(dst, uint32(u))
		}
		return append(dst, labels[spans[u][0]:spans[u][1]]...)
	})
	return names, heading, err
}

// splitPajekVertex parses `id "label" attributes`. Published labels hold
// bare quotes, so only a quote before a blank ends a label.
func splitPajekVertex(line []byte) (id uint64, label []byte, ok bool) {
	number, rest := cutWord(line)
	id, err := strconv.ParseUint(string(unsigned(number)), 10, 64)
	if !bytes.HasPrefix(rest, []byte{'"'}) {
		label, _ = cutWord(rest)
		return id, label, err == nil
	}
	for i := 1; i < len(rest); i++ {
		if rest[i] == '"' && (i+1 == len(rest) || rest[i+1] == ' ' || rest[i+1] == '\t') {
			return id, rest[1:i], err == nil
		}
	}
	return 0, nil, false
}

// characterReference is how Pajek spells a character outside ASCII, and a quote.
var characterReference = lazyregexp.New(`&#[1-9]\d{0,6};`)

func decodeReferences(label []byte) []byte {
	if !bytes.Contains(label, []byte("&#")) {
		return label
	}
	return characterReference.ReplaceAllFunc(label, func(reference []byte) []byte {
		if c, _ := text.Uint(reference[2 : len(reference)-1]); utf8.ValidRune(rune(c)) {
			return utf8.AppendRune(nil, rune(c))
		}
		return reference
	})
}

func cutWord(line []byte) (word, rest []byte) {
	if i := bytes.IndexAny(line, " \t"); i >= 0 {
		return line[:i], bytes.TrimLeft(line[i:], " \t")
	}
	return line, nil
}
