package rule

import (
	"errors"
	"fmt"
	"iter"
	"strings"
)

// Line is a line of a list, without its end and the blanks around it.
type Line struct {
	// Number counts from 1.
	Number int
	Text   string
	// Conditional marks a line between an adblock list's !#if and !#endif.
	Conditional bool
}

// RawLines yields the lines of a text with their ends, each after its number from 1.
func RawLines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(text) {
			number++
			if !yield(number, line) {
				return
			}
		}
	}
}

// trim removes the blanks and the invisible marks that editors leave around a line.
func trim(line string) string { return strings.Trim(line, " \t\r\n\x00\u00a0\ufeff\u200b") }

// Lines returns the lines of a list that may hold entries. It leaves out uBlacklist's front
// matter and the numbers of a zone's first record, and notes what the list says of itself.
func (l *List) Lines() (lines []Line, err error) {
	var inFrontMatter, inParentheses bool
	conditions := 0
	for number, raw := range RawLines(l.Text) {
		text := trim(raw)
		switch {
		case inFrontMatter:
			inFrontMatter = text != "---"
		case number == 1 && text == "---":
			inFrontMatter = strings.Contains(l.Text[len(raw):], "\n---")
		case inParentheses:
			inParentheses = !strings.Contains(text, ")")
		case strings.Contains(text, "SOA") && zoneRecord.MatchString(text):
			inParentheses = strings.Contains(text, "(") && !strings.Contains(text, ")")
		case strings.HasPrefix(text, "!#if"):
			conditions++
		case strings.HasPrefix(text, "!#endif"):
			conditions = max(conditions-1, 0)
		case strings.HasPrefix(text, "$ORIGIN"):
			if err := l.setOrigin(text); err != nil {
				return nil, fmt.Errorf("%s:%d: %w", l.Name, number, err)
			}
		case text == "payload:":
			l.isPayload = true
		case len(lines) == 0 && adblockHeader.MatchString(text):
			l.declaredAdblock = true
		case text != "":
			lines = append(lines, Line{number, text, conditions > 0})
		}
	}
	return lines, nil
}

func (l *List) setOrigin(directive string) error {
	words := strings.Fields(strings.ToLower(directive))
	if len(words) < 2 {
		return nil
	}
	origin := strings.TrimSuffix(words[1], ".")
	if l.origin != "" && l.origin != origin {
		return errors.New("a zone with a second $ORIGIN is not read; write each name in full")
	}
	l.origin = origin
	return nil
}
