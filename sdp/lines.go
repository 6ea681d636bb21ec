package sdp

import (
	"bufio"
	"bytes"
	"fmt"
	"strconv"
	"strings"
)

// lineReader yields the fields of the lines that are neither blank nor comments.
type lineReader struct {
	*bufio.Scanner
	line    int
	fields  [][]byte   // valid until the next line is read
	section *extension // the one that the comments since the last data have opened
	refusal error      // set at the first member of a section, which ends the reading
}

// extension is a section that extends the format, as SCIP-SDP and JuMP write them. To
// other readers it looks like comments: a line *NAME, then a line *k for each member.
type extension struct{ name, members string }

var extensions = []extension{
	{"INTEGER", "integer variables"},
	{"RANK1", "blocks of rank one"},
}

// separates tells the bytes that lie between fields.
var separates = [256]bool{' ': true, '\t': true, '\r': true, ',': true, '(': true, ')': true, '{': true, '}': true, '=': true}

const byteOrderMark = "\ufeff"

// next reads up to the next line of data, and reports whether there is one.
func (in *lineReader) next() bool {
	for in.refusal == nil && in.Scan() {
		in.line++
		in.split(in.Bytes())
		switch {
		case len(in.fields) == 0 || in.fields[0][0] == '"':
		case in.fields[0][0] == '*':
			in.readComment()
		default:
			in.section = nil
			return true
		}
	}
	return false
}

func (in *lineReader) split(line []byte) {
	if bytes.IndexByte(line, byteOrderMark[0]) >= 0 {
		line = bytes.ReplaceAll(line, []byte(byteOrderMark), []byte(" "))
	}
	fields := in.fields[:0]
	for end := 0; end < len(line); end++ {
		start := end
		for end < len(line) && !separates[line[end]] {
			end++
		}
		if end > start {
			fields = append(fields, line[start:end])
		}
	}
	in.fields = fields
}

// readComment looks for the heading or a member of an extension in a line that starts
// with an asterisk. A section without members constrains nothing, and is let pass.
func (in *lineReader) readComment() {
	text := string(bytes.Join(in.fields, []byte(" ")))
	words := strings.Fields(strings.ReplaceAll(text, "*", " "))
	if len(words) == 0 {
		return
	}
	if _, err := strconv.Atoi(words[0]); err == nil && in.section != nil {
		in.refusal = fmt.Errorf("line %d: the *%s section asks for %s, which this solver cannot enforce; "+
			"delete the section to solve the relaxation without them", in.line, in.section.name, in.section.members)
	}
	for i, e := range extensions {
		// A comment in prose may start with the same word.
		if strings.HasPrefix(text, "*"+e.name) || len(words) == 1 && strings.EqualFold(words[0], e.name) {
			in.section = &extensions[i]
		}
	}
}
