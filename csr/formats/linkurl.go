package formats

import (
	"bytes"
	"net/url"
	"strings"
)

// This file resolves the relative links in edge lists.

func isWebURL(name []byte) bool {
	scheme, _, ok := bytes.Cut(name[:min(len(name), len("https://"))], []byte("://"))
	return ok && isOneOf(scheme, "http", "https")
}

// isRelative reports whether a name starts as only a relative link does.
func isRelative(name []byte) bool {
	return name[0] == '/' || name[0] == '?' || name[0] == '#' || name[0] == '.' && (bytes.HasPrefix(name, []byte("./")) || bytes.HasPrefix(name, []byte("../")))
}

// resolve returns the page that a link on another page leads to. It leaves an absolute link as it is.
func resolve(page, link []byte) []byte {
	// Escaping each percent sign keeps net/url from refusing a stray one, or respelling the names.
	base, err := url.Parse(strings.ReplaceAll(string(page), "%", "%25"))
	if err != nil {
		return link
	}
	path, _, _ := strings.Cut(string(link), "#")
	reference, err := url.Parse(strings.ReplaceAll(path, "%", "%25"))
	if err != nil || reference.IsAbs() {
		return link
	}
	target := base.ResolveReference(reference)
	resolved := target.Scheme + "://" + target.Host + target.Path
	if target.RawQuery != "" {
		resolved += "?" + strings.ReplaceAll(target.RawQuery, "%25", "%")
	}
	return []byte(resolved)
}
