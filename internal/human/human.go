// Package human writes numbers and names for people to read.
package human

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Count writes a number with its thousands separated: 3,128,710.
func Count[T int | int64](n T) string {
	s := strconv.FormatInt(int64(n), 10)
	for i := len(s) - 3; i > 0 && s[i-1] != '-'; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// Plural writes a count and its noun, which takes an s unless the count is 1.
func Plural[T int | int64](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
}

// Percent writes a share with two or three digits. A share between 0 and 1 is never
// rounded to 0% or 100%.
func Percent(share float64) string {
	switch p := 100 * share; {
	case p > 0 && p < 0.01:
		return "<0.01%"
	case p > 0 && p < 1:
		return fmt.Sprintf("%.2f%%", p)
	case p > 99.9 && p < 100:
		return ">99.9%"
	case p > 0 && p < 10 || p > 99 && p < 100:
		return fmt.Sprintf("%.1f%%", p)
	default:
		return fmt.Sprintf("%.0f%%", p)
	}
}

// Number writes four significant digits, or a dash for NaN.
func Number(x float64) string {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return "-"
	case size >= 1000 && size < 1e15:
		return Count(int64(math.Round(x)))
	default:
		return strconv.FormatFloat(x, 'g', 4, 64)
	}
}

// Printable makes text safe for a terminal: control characters, direction marks
// and invalid bytes appear as escapes such as \x1b.
func Printable(text string) string {
	var b strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if unicode.IsGraphic(r) && (r != utf8.RuneError || size > 1) {
			b.WriteString(text[:size])
		} else {
			b.WriteString(strings.Trim(strconv.Quote(text[:size]), `"`))
		}
		text = text[size:]
	}
	return b.String()
}

// Screen is a writer for a terminal. It escapes text as Printable does, but keeps
// tabs and line ends.
type Screen struct{ To io.Writer }

func (s Screen) Write(text []byte) (int, error) {
	lines := strings.Split(string(text), "\n")
	for i, line := range lines {
		fields := strings.Split(line, "\t")
		for j, field := range fields {
			fields[j] = Printable(field)
		}
		lines[i] = strings.Join(fields, "\t")
	}
	if _, err := io.WriteString(s.To, strings.Join(lines, "\n")); err != nil {
		return 0, err
	}
	return len(text), nil
}

// ShellWord quotes text, if it needs it, so that a POSIX shell reads one word.
func ShellWord(text string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-+=.,/:@%", r)
	}
	if text != "" && !strings.ContainsFunc(text, special) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// ShellLine returns words as a command line that a terminal can show.
func ShellLine(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = Printable(ShellWord(word))
	}
	return strings.Join(quoted, " ")
}
