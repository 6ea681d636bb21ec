package text

import (
	"bytes"
	"encoding/json"
	"slices"
	"unicode/utf8"

	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
)

// splitObject takes the values of a JSON object in the order of the table's
// header. A null or a missing key gives an empty field.
func (r *Rows) splitObject(line []byte) error {
	if len(bytes.TrimSpace(line)) == 0 {
		return nil
	}
	r.Fields = append(r.Fields, make([][]byte, len(r.table.Header))...)
	ok := members(line, func(key, value []byte) {
		if i := slices.Index(r.table.Header, string(key)); i >= 0 {
			if plainPrefix(value, 0) < len(value) {
				value = r.normalize(value)
			}
			r.Fields[i] = value
		}
	})
	switch {
	case !ok:
		return r.Errorf("%s is not a JSON object; JSON Lines has one on each line", Quote(line))
	case filled(r.Fields) == 0:
		return r.Errorf("%s has none of the keys of the first lines", Quote(line))
	}
	r.fillNested()
	return nil
}

// members calls visit for each member of the object on a line, with strings
// unquoted. It reports whether the line is an object.
func members(line []byte, visit func(key, value []byte)) bool {
	line = bytes.TrimSpace(line)
	if !json.Valid(line) || line[0] != '{' {
		return false
	}
	rawMembers(line, func(key, value []byte) { visit(key, jsonText(value)) })
	return true
}

// isContainer reports whether a field is a JSON object or array.
func isContainer(field []byte) bool {
	return len(field) > 0 && (field[0] == '{' || field[0] == '[') && json.Valid(field)
}

// rawMembers calls visit with the JSON of each member, if a valid value is an object.
func rawMembers(object []byte, visit func(key, value []byte)) {
	if object[0] != '{' {
		return
	}
	for rest := bytes.TrimSpace(object[1:]); len(rest) > 1; {
		var key, value []byte
		key, rest = nextValue(rest)
		value, rest = nextValue(rest)
		visit(jsonText(key), value)
	}
}

// elements returns the JSON of each element, if a valid value is an array.
func elements(array []byte) (values [][]byte) {
	if array[0] != '[' {
		return nil
	}
	for rest := bytes.TrimSpace(array[1:]); len(rest) > 1; {
		var value []byte
		value, rest = nextValue(rest)
		values = append(values, value)
	}
	return values
}

// nextValue cuts valid JSON at the colon, comma or bracket that ends a key or value.
func nextValue(data []byte) (value, rest []byte) {
	end := 0
	for depth, inString := 0, false; ; end++ {
		c := data[end]
		switch {
		case c == '\\':
			end++
		case c == '"':
			inString = !inString
		case inString:
		case c == '{' || c == '[':
			depth++
		case depth == 0 && (c == ':' || c == ',' || c == '}' || c == ']'):
			return bytes.TrimSpace(data[:end]), data[end+1:]
		case c == '}' || c == ']':
			depth--
		}
	}
}

func jsonText(value []byte) []byte {
	switch {
	case string(value) == "null":
		return nil
	case value[0] != '"':
		return value
	case bytes.IndexByte(value, '\\') < 0, !utf8.Valid(value): // Unmarshal would hide stray bytes.
		return value[1 : len(value)-1]
	}
	var text string
	_ = json.Unmarshal(value, &text) // The line is known to be valid.
	return []byte(text)
}

// objectLine matches the start of a JSON object on one of the first lines.
var objectLine = lazyregexp.New(`\A(.*\n){0,10}[ \t]*\{ *"[^"\n]*" *:`)

// objectKeys returns the keys of the first objects in head.
func objectKeys(head []byte) (keys []string) {
	const maxKeys = 1024
	lines := 0
	for line := range bytes.Lines(head) {
		members(line, func(key, _ []byte) {
			if len(keys) < maxKeys && !slices.Contains(keys, string(key)) {
				keys = append(keys, string(key))
			}
		})
		lines++
		if lines == sampleRows {
			break
		}
	}
	return keys
}
