package warc

import (
	"bytes"
	"encoding/hex"
	"strings"
	"unicode/utf8"

	whatwg "github.com/nlnwa/whatwg-url/url"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
)

// resolver turns references into names, by the WHATWG URL standard. A name is an http
// or https URL without user and fragment, and with its escapes in one spelling; or
// only the host of that. Plain references are joined here, and the library does the rest.
type resolver struct {
	hosts bool // whether names are hosts

	base   []byte      // the base URL as it was written, or empty
	parsed *whatwg.Url // the same, once the library has needed it
	name   []byte      // the name of the base URL
}

// setBase makes an absolute URL the base, and reports whether it has a name.
func (r *resolver) setBase(url []byte) (ok bool) {
	r.base, r.parsed = r.base[:0], nil
	r.name, ok = r.appendName(r.name[:0], url)
	r.base = append(r.base, url...)
	return ok
}

// rebase applies the href of an element base. One that is no URL changes nothing.
func (r *resolver) rebase(href []byte) {
	if url := r.parse(href); url != nil {
		r.parsed = url
		r.name, _ = r.appendParsed(r.name[:0], url)
	}
}

// appendName appends the name of a reference, if it has one.
func (r *resolver) appendName(dst, ref []byte) (name []byte, ok bool) {
	if len(ref) > maxURL || bytes.HasPrefix(ref, []byte("javascript:")) || bytes.HasPrefix(ref, []byte("mailto:")) {
		return dst, false
	}
	if name, ok := r.appendPlain(dst, ref); ok {
		return name, true
	}
	return r.appendParsed(dst, r.parse(ref))
}

// parse resolves a reference with the library. It returns nil for one that is not valid.
func (r *resolver) parse(ref []byte) (url *whatwg.Url) {
	var err error
	if r.parsed == nil && len(r.base) > 0 {
		r.parsed, err = whatwg.Parse(string(r.base))
	}
	switch {
	case err != nil || len(ref) > maxURL:
		return nil
	case r.parsed == nil:
		url, err = whatwg.Parse(string(ref))
	default:
		url, err = r.parsed.Parse(string(ref))
	}
	if err != nil {
		return nil
	}
	return url
}

func (r *resolver) appendParsed(dst []byte, url *whatwg.Url) (name []byte, ok bool) {
	if url == nil || url.Scheme() != "http" && url.Scheme() != "https" {
		return dst, false
	}
	host := hostname.Of("//" + url.Hostname())
	if host == "" || r.hosts {
		return append(dst, host...), host != ""
	}
	afterScheme := url.Href(true)[len(url.Scheme()+"://"):]
	dst = append(dst, url.Scheme()+"://"+url.Host()...)
	return appendEscaped(dst, []byte(afterScheme[strings.IndexByte(afterScheme, '/'):])), true
}

// appendPlain is appendName for the references that need no more than joining.
func (r *resolver) appendPlain(dst, ref []byte) (name []byte, ok bool) {
	if len(ref) > 0 && (ref[0] <= ' ' || ref[len(ref)-1] <= ' ') {
		return dst, false
	}
	if fragment := bytes.IndexByte(ref, '#'); fragment >= 0 {
		ref = ref[:fragment]
	}
	for _, scheme := range [...]string{"https://", "http://"} {
		if len(ref) >= len(scheme) && string(ref[:len(scheme)]) == scheme {
			return r.appendAbsolute(dst, ref[:len(scheme)], ref[len(scheme):])
		}
	}
	switch {
	case len(r.name) == 0:
		return dst, false
	case bytes.HasPrefix(ref, []byte("//")):
		var scheme []byte
		if !r.hosts {
			scheme = r.name[:bytes.IndexByte(r.name, '/')+len("//")]
		}
		return r.appendAbsolute(dst, scheme, ref[len("//"):])
	case !staysOnHost(ref):
		return dst, false
	case r.hosts || len(ref) == 0:
		return append(dst, r.name...), true
	case !isPlainPath(ref):
		return dst, false
	}
	kept, _, _ := bytes.Cut(r.name, []byte("?"))
	if ref[0] == '/' {
		host := bytes.IndexByte(kept, '/') + len("//")
		kept = kept[:host+bytes.IndexByte(kept[host:], '/')]
	} else if ref[0] != '?' {
		kept = kept[:bytes.LastIndexByte(kept, '/')+1]
	}
	return appendEscaped(append(dst, kept...), ref), true
}

// appendAbsolute is appendPlain for a reference with a host, which starts rest.
func (r *resolver) appendAbsolute(dst, scheme, rest []byte) (name []byte, ok bool) {
	host, path := cutPlainHost(rest)
	switch {
	case host == nil:
		return dst, false
	case r.hosts:
		return append(dst, host...), true
	case !isPlainPath(path):
		return dst, false
	}
	dst = append(append(dst, scheme...), host...)
	if len(path) == 0 || path[0] == '?' {
		dst = append(dst, '/')
	}
	return appendEscaped(dst, path), true
}

// cutPlainHost splits off a host that is already in its usual spelling, or returns nil.
func cutPlainHost(text []byte) (host, path []byte) {
	label, end := 0, 0
	for ; end < len(text) && text[end] != '/' && text[end] != '?'; end++ {
		switch c := text[end]; {
		case 'a' <= c && c <= 'z', '0' <= c && c <= '9':
		case c == '.' && end > label:
			label = end + 1
		case c != '-' || string(text[label:end]) == "xn-": // Punycode must be checked.
			return nil, nil
		}
	}
	if label == end || text[label] < 'a' { // It may be an address.
		return nil, nil
	}
	return text[:end], text[end:]
}

// staysOnHost reports whether a reference surely has no scheme and no host.
func staysOnHost(ref []byte) bool {
	for i, c := range ref {
		switch {
		case c == ':' || c == '\\' || c < ' ':
			return false
		case c == '?' || c == '/' && i > 0 || ref[0] == '/' && i == 1:
			return true
		}
	}
	return true
}

// isPlainPath reports whether a path and query have no dot segment, and no character
// that the standard removes or replaces.
func isPlainPath(path []byte) bool {
	for i, c := range path {
		if c < ' ' || c == '\\' || (i == 0 || path[i-1] == '/') && (c == '.' || c == '%' && startsWith(path[i:], "%2e")) {
			return false
		}
	}
	return utf8.Valid(path)
}

func isAlphanumeric(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' }

// isUnreserved reports whether a character means the same with an escape and without one.
func isUnreserved(c byte) bool {
	return isAlphanumeric(c) || c == '-' || c == '.' || c == '_' || c == '~' || c == '\''
}

// appendEscaped appends a path and query with its escapes in one spelling, since
// crawlers and authors differ in what they escape, and in the case of the digits.
func appendEscaped(dst, path []byte) []byte {
	const delimiters, digits = "/?=&%!$()*+,;:@", "0123456789ABCDEF"
	for i := 0; i < len(path); i++ {
		c, escaped := [1]byte{path[i]}, false
		if c[0] == '%' && i+2 < len(path) {
			if _, err := hex.Decode(c[:], path[i+1:i+3]); err == nil {
				i, escaped = i+2, true
			}
		}
		if isUnreserved(c[0]) || !escaped && strings.IndexByte(delimiters, c[0]) >= 0 {
			dst = append(dst, c[0])
		} else {
			dst = append(dst, '%', digits[c[0]>>4], digits[c[0]&0xf])
		}
	}
	return dst
}
