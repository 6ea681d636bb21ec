package text

import (
	"bytes"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// This file takes apart the lists and dictionaries that Python, NumPy, R and JSON print.

// itemSeparators stand between the items of a list, and between a key and its value.
const itemSeparators = ", \t\r\n"

// itemLength returns the length of the item at the start of data, which ends at a separator
// outside quotes and brackets. It is negative if a quote or bracket does not match.
func itemLength(data []byte) int {
	depth, quote := 0, byte(0)
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'' && (i == 0 || depth > 0 || i == 1 && data[0] == 'u'):
			quote = c
		case c == '[' || c == '{' || c == '(':
			depth++
		case c == ']' || c == '}' || c == ')':
			depth--
			if depth < 0 {
				return -1
			}
		case depth > 0:
		case strings.IndexByte(itemSeparators, c) >= 0, c == ':' && i > 0 && isQuote(data[i-1]):
			return i
		}
	}
	if depth > 0 || quote != 0 {
		return -1
	}
	return len(data)
}

func isQuote(c byte) bool { return c == '"' || c == '\'' }

// Items returns the items of a list, or the keys and values of a dictionary in turn, as
// they are written. It reports whether the field is one, with matching quotes and brackets.
func Items(field []byte) (items [][]byte, ok bool) {
	if len(field) < 2 || !slices.Contains([]string{"[]", "{}", "()"}, string([]byte{field[0], field[len(field)-1]})) {
		return nil, false
	}
	for rest := field[1 : len(field)-1]; ; {
		rest = bytes.TrimLeft(rest, itemSeparators+":")
		if len(rest) == 0 {
			return items, true
		}
		length := itemLength(rest)
		if length < 0 {
			return nil, false
		}
		items, rest = append(items, rest[:length]), rest[length:]
	}
}

// ItemText returns what an item stands for: a string without its quotes and escapes, or a
// number without NumPy's type around it. It is empty for null and None.
func ItemText(item []byte) []byte {
	if open := bytes.IndexByte(item, '('); open > 0 && bytes.HasPrefix(item, []byte("np.")) && item[len(item)-1] == ')' {
		item = item[open+1 : len(item)-1]
	}
	if len(item) > 2 && item[0] == 'u' && isQuote(item[1]) {
		item = item[1:]
	}
	switch {
	case string(item) == "null" || string(item) == "None":
		return nil
	case len(item) < 2 || !isQuote(item[0]) || item[len(item)-1] != item[0]:
		return item
	case bytes.IndexByte(item, '\\') < 0 || !utf8.Valid(item):
		return item[1 : len(item)-1]
	case json.Valid(item):
		return Normalize(nil, jsonText(item))
	}
	var unescaped []byte
	for rest := string(item[1 : len(item)-1]); rest != ""; {
		c, _, tail, err := strconv.UnquoteChar(rest, item[0])
		if err != nil { // Python keeps a backslash that starts no escape.
			c, tail = rune(rest[0]), rest[1:]
		}
		unescaped, rest = utf8.AppendRune(unescaped, c), tail
	}
	return Normalize(nil, unescaped)
}

// IsDictionary reports whether a field starts and ends as a dictionary with quoted keys does, or is an empty one.
func IsDictionary[T string | []byte](field T) bool {
	if len(field) < 2 || field[0] != '{' || field[len(field)-1] != '}' {
		return false
	}
	inner := bytes.TrimSpace([]byte(field[1 : len(field)-1]))
	length := itemLength(inner)
	return len(inner) == 0 || length > 0 && isQuote(inner[length-1]) && bytes.HasPrefix(bytes.TrimSpace(inner[length:]), []byte{':'})
}

// maxBeforeLiteral is the most fields before a last literal. It keeps a long row from being scanned again for each field.
const maxBeforeLiteral = 4

// lastLiteral returns the length of a list or dictionary that starts data and ends its line, or 0.
// Programs write such a field without quotes, though it holds separators.
func lastLiteral(data []byte) int {
	if c := data[1]; !isQuote(c) && c != 'u' && c != '{' && (data[0] != '[' || c-'0' > 9) {
		return 0
	}
	line := bytes.TrimRight(data[:bytes.IndexAny(data, "\r\n")], " ")
	if last := line[len(line)-1]; last != ']' && last != '}' || itemLength(line) != len(line) {
		return 0
	}
	return len(line)
}
