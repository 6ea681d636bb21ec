package warc

import (
	"bytes"
	"encoding/json"
)

// cursor walks through JSON once, and copies nothing but strings with escapes.
// Of a value that it skips, it checks only that the strings and brackets close.
// After a fault it is at the end, so that every loop stops.
type cursor struct {
	data   []byte
	at     int
	failed bool
}

func (c *cursor) fail() { c.at, c.failed = len(c.data), true }

// peek returns the next byte that is not blank, or 0 at the end.
func (c *cursor) peek() byte {
	for ; c.at < len(c.data); c.at++ {
		if b := c.data[c.at]; b > ' ' {
			return b
		}
	}
	return 0
}

// take passes the next byte if it is b.
func (c *cursor) take(b byte) bool {
	if c.peek() != b {
		return false
	}
	c.at++
	return true
}

// enter starts an object or an array. It skips any other value, and reports whether items follow.
func (c *cursor) enter(opening, closing byte) bool {
	if !c.take(opening) {
		c.skip()
		return false
	}
	return !c.take(closing)
}

// next passes the comma after an item, and reports whether there was one.
func (c *cursor) next(closing byte) bool {
	if c.take(',') {
		return true
	}
	if !c.take(closing) {
		c.fail()
	}
	return false
}

// members yields the keys of an object. The caller reads or skips each value.
func (c *cursor) members(yield func(key []byte) bool) {
	for more := c.enter('{', '}'); more; more = c.next('}') {
		key := c.text()
		if !c.take(':') {
			c.fail()
			return
		}
		if !yield(key) {
			return
		}
	}
}

// items yields once for each item of an array. The caller reads or skips it.
func (c *cursor) items(yield func() bool) {
	for more := c.enter('[', ']'); more && yield(); {
		more = c.next(']')
	}
}

// text reads a string. It skips any other value, and returns nil.
func (c *cursor) text() []byte {
	if c.peek() != '"' {
		c.skip()
		return nil
	}
	start := c.at
	for i := start + 1; i < len(c.data) && c.data[i] != '\\'; i++ {
		if c.data[i] == '"' {
			c.at = i + 1
			return c.data[start+1 : i]
		}
	}
	c.skipString()
	return c.unescape(c.data[start:c.at])
}

func (c *cursor) unescape(quoted []byte) []byte {
	// Some writers escape every slash, and so every URL.
	if plain := bytes.ReplaceAll(quoted, []byte(`\/`), []byte("/")); !c.failed && bytes.IndexByte(plain, '\\') < 0 {
		return plain[1 : len(plain)-1]
	}
	var text string
	if json.Unmarshal(quoted, &text) != nil {
		c.fail()
	}
	return []byte(text)
}

// skipString passes the string at which the cursor stands.
func (c *cursor) skipString() {
	for at := c.at + 1; ; at++ {
		length := bytes.IndexByte(c.data[at:], '"')
		if length < 0 {
			c.fail()
			return
		}
		at += length
		backslashes := 0
		for c.data[at-1-backslashes] == '\\' {
			backslashes++
		}
		if backslashes%2 == 0 {
			c.at = at + 1
			return
		}
	}
}

// skip passes one value.
func (c *cursor) skip() {
	for depth := 0; c.at < len(c.data); {
		switch b := c.data[c.at]; {
		case b == '"':
			c.skipString()
			if depth == 0 {
				return
			}
			continue
		case depth == 0 && (b == ',' || b == '}' || b == ']'):
			return
		case b == '{' || b == '[':
			depth++
		case b == '}' || b == ']':
			depth--
		}
		c.at++
	}
	c.fail()
}
