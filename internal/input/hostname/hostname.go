// Package hostname finds the host in a URL, and says what kind of name a host is.
package hostname

import (
	"iter"
	"net/netip"
	"strings"

	"golang.org/x/net/idna"
	"golang.org/x/net/publicsuffix"
)

// The limits of DNS, in bytes.
const maxHost, maxLabel = 253, 63

// profile is lenient about underscores and hyphens, which real hosts misuse.
var profile = idna.New(idna.MapForLookup(), idna.StrictDomainName(false), idna.CheckHyphens(false), idna.VerifyDNSLength(true))

// ASCII returns a host in lower-case ASCII, and whether the name is one.
func ASCII(name string) (host string, ok bool) {
	host = strings.TrimSuffix(name, ".")
	if strings.ContainsFunc(host, isNotInHost) {
		var err error
		host, err = profile.ToASCII(host)
		if err != nil || strings.ContainsFunc(host, isNotInHost) {
			return "", false
		}
	}
	for label := range strings.SplitSeq(host, ".") {
		if label == "" || len(label) > maxLabel {
			return "", false
		}
	}
	return host, len(host) <= maxHost
}

func isNotInHost(c rune) bool {
	return (c < 'a' || c > 'z') && (c < '0' || c > '9') && c != '-' && c != '_' && c != '.'
}

// IsAddress reports whether a name is an IP address in its usual spelling.
func IsAddress(name string) bool {
	_, err := netip.ParseAddr(name)
	return err == nil
}

// IsSite reports whether a name looks like a URL, a host of two or more labels, or an IP address.
func IsSite(name string) bool {
	if strings.Contains(name, "://") || IsAddress(name) {
		return true
	}
	name, _, _ = strings.Cut(name, "/")
	name, _, _ = strings.Cut(name, ":")
	host, ok := ASCII(name)
	dot := strings.LastIndexByte(host, '.')
	return ok && dot > 0 && len(host)-dot > 2 && host[dot+1] >= 'a'
}

// IsOnWeb reports whether a host lies under a listed suffix, or under one that
// RFC 2606 keeps for examples. Names such as jane.doe and banner.gif do not.
func IsOnWeb(host string) bool {
	suffix, icann := publicsuffix.PublicSuffix(host)
	private := strings.Contains(suffix, ".")
	return host != suffix && (icann || private || suffix == "example" || suffix == "test")
}

// IsPublicSuffix reports whether anyone may get a site under a host, as under co.uk or blogspot.com.
func IsPublicSuffix(host string) bool {
	suffix, _ := publicsuffix.PublicSuffix(host)
	return suffix == host && !IsAddress(host)
}

// Parents yields the domains above a host, the nearest first.
func Parents(host string) iter.Seq[string] {
	return func(yield func(string) bool) {
		_, parent, _ := strings.Cut(host, ".")
		for parent != "" && yield(parent) {
			_, parent, _ = strings.Cut(parent, ".")
		}
	}
}

// OtherSpelling returns a host with "www." added, or removed if it has that. The two count as one site.
func OtherSpelling(host string) string {
	if rest, ok := strings.CutPrefix(host, "www."); ok && strings.Contains(rest, ".") {
		return rest
	}
	return "www." + host
}
