package formats

import (
	"bufio"
	"bytes"
	"fmt"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/tabular"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/input/warc"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// signatures tell formats by the text at the start of a file.
var signatures = []struct {
	format Format
	start  lazyregexp.Regexp
}{
	{MatrixMarket, lazyregexp.New(`(?i)\A\s*%+ *MatrixMarket`)},
	{Pajek, lazyregexp.New(`(?i)\A(\s*%.*\n)*(\s*\*(network|vertices)\b|(.*\n){1,10}[ \t]*\*vertices[ \t]+\d)`)},
	{Webspam, lazyregexp.New(`\A(\s*#.*\n)*\s*\S+[ \t]+->\s`)},
}

// unsupportedFormats are formats that are not read here and could pass for an edge list.
var unsupportedFormats = []struct {
	name  string
	start lazyregexp.Regexp
}{
	{"XML or HTML", lazyregexp.New(`(?i)\A\s*<(\?xml|!doctype|html|graphml|gexf)`)},
	{"GML", lazyregexp.New(`\A((Creator|Version) .*\n)*\s*graph\s*\[`)},
	{"Graphviz DOT", lazyregexp.New(`\A\s*(strict\s+)?(di)?graph\b[^\n,]*\{`)},
	{"JSON, not JSON Lines", lazyregexp.New(`\A\s*(\[\s*[\[{]|[\[{]\s*\n|\{\s*"[^"\n]*"\s*:\s*\[[ \t\r]*\n|\{(.*[ ,])?"nodes"\s*:\s*\[\s*\{)`)},
	{"a DIMACS problem", lazyregexp.New(`\A(c( .*)?\r?\n)*p +(max|min|sp|edge|col) +\d+ +\d+`)},
	{"an archive in ARC, the format before WARC", lazyregexp.New(`\Afiledesc://`)},
	{"a pointer to a file in Git LFS", lazyregexp.New(`\Aversion https://git-lfs`)},
}

// detect returns the format of the input.
func (r *reading) detect(in input) (Format, error) {
	file := in.parts[0]
	switch {
	case in.properties != nil && (r.Format == Auto || r.Format == CommonCrawl):
		return WebGraph, nil
	case r.Format != Auto:
		return r.Format, nil
	}
	format, err := detectFile(file, r.Encoding)
	if format == AdjacencyList {
		if len(r.Columns) == 0 && r.Header != HasHeader {
			return format, nil
		}
		format = EdgeList
	}
	if format == EdgeList && hasEnding(".graph")(file) {
		return 0, fmt.Errorf("%s has no .properties file beside it, which WebGraph needs; if it is an edge list, use %v", file.Name, optname.EdgeList)
	}
	for _, part := range in.parts[1:] {
		if format != EdgeList || err != nil {
			break
		}
		file = part
		format, err = detectFile(file, r.Encoding)
		if format == AdjacencyList {
			format = EdgeList // The first part decides.
		}
	}
	if err == nil && format != EdgeList && format != WARC && len(in.parts) > 1 {
		err = errNoParts(file, format)
	}
	return format, err
}

func errNoParts(file *stream.File, format Format) error {
	return fmt.Errorf("%s is %s, which does not come in parts; give one file", file.Name, format.title())
}

// textHead returns the first lines of a file as UTF-8. The last may be cut short.
func textHead(file *stream.File, encoding string) ([]byte, error) {
	raw, err := file.Head()
	if err != nil {
		return nil, err
	}
	lines, err := text.NewReader(file.Name, bufio.NewReader(bytes.NewReader(raw)), encoding)
	if err != nil {
		return nil, err
	}
	return lines.Peek(text.WholeLines)
}

func detectFile(file *stream.File, encoding string) (Format, error) {
	raw, err := file.Head()
	switch {
	case err != nil:
		return 0, err
	case bytes.HasPrefix(raw, []byte(csr.Magic)), hasEnding(".csrz")(file):
		return CSRZ, nil
	case warc.IsArchive(raw), hasWARCName(file):
		return WARC, nil
	case tabular.IsParquet(raw):
		return EdgeList, nil
	}
	head, err := textHead(file, encoding)
	if err != nil {
		return 0, err
	}
	for _, s := range signatures {
		if s.start.Match(head) {
			return s.format, nil
		}
	}
	for _, s := range unsupportedFormats {
		if s.start.Match(head) {
			return 0, fmt.Errorf("%s is %s, which cannot be read as a graph; export an edge list", file.Name, s.name)
		}
	}
	switch name := file.Base(); {
	case strings.Contains(name, ".graph-txt"):
		return Webspam, nil
	case strings.HasSuffix(name, ".mtx") && len(head) > 0:
		return MatrixMarket, nil
	case adjacencyEnding.MatchString(name) || networkxComments.Match(head):
		return AdjacencyList, nil
	case countLine.Match(head):
		return Webspam, checkSuccessorLists(file.Name, head)
	case !bytes.HasPrefix(head, []byte{'%'}) && looksLikeAdjacency(firstLines(head)):
		return AdjacencyList, nil
	}
	return EdgeList, nil
}
