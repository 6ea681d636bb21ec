package rule

import (
	"net/url"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
)

// Scope is how much a rule applies to.
type Scope uint8

const (
	// Name is a name without any syntax, such as a host or an id. It states no scope of
	// its own, and stands for the node of that name.
	Name Scope = iota
	// Page is one URL.
	Page
	// Host is a host with its pages.
	Host
	// Subdomains is all hosts under a host, without that host.
	Subdomains
	// Domain is a host and its subdomains.
	Domain
	// Unknown is the scope of a rule that names no host, such as a regular expression.
	Unknown
)

// Target is what a rule applies to.
type Target struct {
	Scope Scope
	// Host is in lower-case ASCII. It is empty if the Scope is Unknown, and for a Name that is no host.
	Host string
	// Text is a Name or a Page as it was written.
	Text string
}

// Literal returns the target that a name stands for when it is data: a Page if it is a web
// address, and otherwise a Name. No character in it has a special meaning.
func Literal(name string) Target {
	if !hostname.IsSite(name) {
		return Target{Text: name}
	}
	if host, ok := hostname.ASCII(strings.TrimSuffix(name, "/")); ok {
		return Target{Host: host, Text: name}
	}
	scheme, _, hasScheme := strings.Cut(name, "://")
	isWeb := strings.EqualFold(scheme, "http") || strings.EqualFold(scheme, "https") || !hasScheme && strings.Contains(name, "/")
	if host, ok := hostname.ASCII(hostname.Of(name)); ok && isWeb {
		return Target{Scope: Page, Host: host, Text: name}
	}
	return Target{Text: name}
}

// siteTarget returns a host at some scope, or an Unknown target if the name is no host.
func siteTarget(name string, scope Scope) Target {
	if host, ok := hostname.ASCII(name); ok {
		return Target{Scope: scope, Host: host}
	}
	return Target{Scope: Unknown}
}

// At returns the target's host at another scope.
func (t Target) At(scope Scope) Target { return Target{Scope: scope, Host: t.Host} }

// IsLiteral reports whether the target is a Name or a Page, and so has a Text.
func (t Target) IsLiteral() bool { return t.Scope == Name || t.Scope == Page }

// HasSubdomains reports whether the target includes all hosts under its Host.
func (t Target) HasSubdomains() bool { return t.Scope == Subdomains || t.Scope == Domain }

// IsHomePage reports whether the target is a Page without a path or a query.
func (t Target) IsHomePage() bool { return t.Scope == Page && t.singleKey() == t.Host+"/" }

// isSingle reports whether the target is a page, or a name that is no host. Neither covers anything else.
func (t Target) isSingle() bool { return t.Scope == Page || t.Scope == Name && t.Host == "" }

// singleKey is equal for the spellings of one page, whether by http or https.
func (t Target) singleKey() string {
	if t.Scope != Page {
		return t.Text
	}
	address := t.Text
	if _, rest, ok := strings.Cut(address, "://"); ok {
		address = rest
	}
	path := ""
	if at := strings.IndexAny(address, "/?"); at >= 0 {
		path = strings.TrimPrefix(address[at:], "/")
	}
	if decoded, err := url.PathUnescape(path); err == nil {
		path = decoded
	}
	return t.Host + "/" + path
}

// Covers reports whether all of another target lies within this one. A Name that is a
// host counts as that Host.
func (t Target) Covers(other Target) bool {
	switch {
	case t.Scope == Unknown || other.Scope == Unknown:
		return false
	case t.isSingle():
		return other.isSingle() && t.singleKey() == other.singleKey()
	case t.Host != other.Host:
		return t.HasSubdomains() && strings.HasSuffix(other.Host, "."+t.Host)
	case t.HasSubdomains():
		return t.Scope == Domain || other.Scope == Subdomains
	}
	return !other.HasSubdomains()
}
