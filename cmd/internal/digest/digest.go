// Package digest lays out the short account that a verb prints for a person:
// labelled facts, small tables and commands to run next. All text passes through
// human.Printable, so that a node's name cannot drive the terminal.
package digest

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/linkwinnow/linkwinnow/internal/human"
)

const (
	gutter    = "  " // between columns, and before a table
	narrowest = 16   // no column is cut below this width
)

// Style says how the terminal shows text.
type Style struct {
	Width int  // in columns
	Color bool // whether it takes ANSI escapes
}

// Digest is a sequence of blocks. The zero value is empty and ready to use.
type Digest struct {
	blocks []block
}

// block is a table if it has rows, and otherwise a heading or a labelled paragraph.
type block struct {
	label, text string
	verbatim    bool // never wrapped, so that it can be copied
	heading     bool
	rows        [][]string
}

// Fact adds a paragraph under a short label such as "Found". Consecutive facts
// with the same label show it once.
func (d *Digest) Fact(label, format string, args ...any) {
	d.blocks = append(d.blocks, block{label: label, text: human.Printable(fmt.Sprintf(format, args...))})
}

// Heading starts a new part.
func (d *Digest) Heading(text string) {
	d.blocks = append(d.blocks, block{text: human.Printable(text), heading: true})
}

// Command adds a command line that the reader can copy.
func (d *Digest) Command(label string, words ...string) {
	d.blocks = append(d.blocks, block{label: label, text: human.ShellLine(words), verbatim: true})
}

// DropCommands removes the command lines, for a reader who does not use the command.
func (d *Digest) DropCommands() {
	d.blocks = slices.DeleteFunc(d.blocks, func(b block) bool { return b.verbatim })
}

// Table adds rows under a header, unless there are none. Columns of numbers are
// set flush right, and the widest columns are cut to fit the terminal.
func (d *Digest) Table(header []string, rows [][]string) {
	if len(rows) == 0 {
		return
	}
	var b block
	for _, row := range slices.Concat([][]string{header}, rows) {
		cells := make([]string, len(header))
		for i, cell := range row {
			cells[i] = human.Printable(cell)
		}
		b.rows = append(b.rows, cells)
	}
	d.blocks = append(d.blocks, b)
}

// Print writes the digest.
func (d *Digest) Print(w io.Writer, style Style) error {
	indent := 0
	for _, b := range d.blocks {
		indent = max(indent, len(b.label)+len(gutter))
	}
	var out strings.Builder
	var last block
	for i, b := range d.blocks {
		if i > 0 && (b.rows != nil || last.rows != nil || b.heading) {
			out.WriteByte('\n')
		}
		switch {
		case b.rows != nil:
			style.table(&out, b.rows)
		case b.heading:
			fmt.Fprintf(&out, "%s\n%s\n", style.paint(bold, b.text), strings.Repeat("─", min(style.Width, runewidth.StringWidth(b.text))))
		default:
			style.paragraph(&out, b, b.label != last.label, indent)
		}
		last = b
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func (s Style) paragraph(out *strings.Builder, b block, showLabel bool, indent int) {
	lines := []string{s.paint(cyan, b.text)}
	if !b.verbatim {
		lines = wrap(b.text, s.Width-indent)
	}
	for i, line := range lines {
		label := ""
		if i == 0 && showLabel {
			label = b.label
		}
		fmt.Fprintf(out, "%s%*s%s\n", s.paint(bold, label), indent-len(label), "", line)
	}
}

// wrap breaks text at blanks. A word longer than the width stays whole.
func wrap(text string, width int) []string {
	words := strings.Split(text, " ")
	lines := words[:1:1]
	for _, word := range words[1:] {
		if last := &lines[len(lines)-1]; runewidth.StringWidth(*last)+1+runewidth.StringWidth(word) <= width {
			*last += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

func (s Style) table(out *strings.Builder, rows [][]string) {
	widths := fit(rows, s.Width)
	flushRight := make([]bool, len(widths))
	for c := range flushRight {
		flushRight[c] = !slices.ContainsFunc(rows[1:], func(row []string) bool {
			return strings.Trim(row[c], "0123456789.,+-ex%<>") != ""
		})
	}
	for r, row := range rows {
		line := ""
		for c, cell := range row {
			fill := runewidth.FillRight
			if flushRight[c] {
				fill = runewidth.FillLeft
			}
			line += gutter + fill(runewidth.Truncate(cell, widths[c], "…"), widths[c])
		}
		line = strings.TrimRight(line, " ")
		if r == 0 {
			line = s.paint(dim, line)
		}
		out.WriteString(line + "\n")
	}
}

// fit returns the columns' widths, after narrowing the widest until all fit.
func fit(rows [][]string, room int) []int {
	widths := make([]int, len(rows[0]))
	total := 0
	for c := range widths {
		for _, row := range rows {
			widths[c] = max(widths[c], runewidth.StringWidth(row[c]))
		}
		total += len(gutter) + widths[c]
	}
	for ; total > room && slices.Max(widths) > narrowest; total-- {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	return widths
}

// ANSI attributes.
const (
	bold = "1"
	dim  = "2"
	cyan = "36"
)

func (s Style) paint(attribute, text string) string {
	if !s.Color || text == "" {
		return text
	}
	return "\x1b[" + attribute + "m" + text + "\x1b[0m"
}
