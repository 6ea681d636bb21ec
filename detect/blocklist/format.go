package blocklist

import (
	"fmt"
	"net/netip"
	"strings"
	"unicode"

	"golang.org/x/net/publicsuffix"

	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Format is a kind of blocklist.
type Format uint8

const (
	// Plain has one name a line, of any kind.
	Plain Format = iota
	// Disavow is for Google's disavow tool: domain:HOST, which covers subdomains, and a URL as it is.
	Disavow
	// Hosts is a hosts file: 0.0.0.0 HOST. It can hold neither a URL nor a wildcard.
	Hosts
	// Adblock has the filters ||HOST^, which covers subdomains, and |URL|.
	Adblock
	// UBlacklist has the match patterns *://*.HOST/*, which covers subdomains, and a URL as it is.
	UBlacklist
)

// String returns "plain", "disavow", "hosts", "adblock" or "ublacklist".
func (f Format) String() string {
	return option.EnumName(f, "plain", "disavow", "hosts", "adblock", "ublacklist")
}

// Google's limits on a disavow file.
const (
	maxDisavowLines = 100_000
	maxDisavowBytes = 2_000_000
	maxDisavowURL   = 2048
)

func (f Format) heading() string {
	const source = " Suspected link spam, from linkwinnow scan. Review each line before you "
	switch f {
	case Plain:
		return ""
	case Disavow:
		return "#" + source + "upload it.\n"
	case Adblock:
		return "!" + source + "use it.\n"
	}
	return "#" + source + "use it.\n"
}

func (f Format) coversSubdomains() bool { return f != Plain && f != Hosts }

// takesAsWritten reports whether a rule is in the format's own syntax. A disavow
// line is written anew if it can be, as Google refuses the mistakes that are read here.
func (f Format) takesAsWritten(r rule.Rule) bool {
	switch r.Syntax {
	case rule.Disavow:
		return f == Disavow && r.Scope == rule.Pattern
	case rule.Adblock:
		return f == Adblock
	case rule.UBlacklist:
		return f == UBlacklist
	case rule.Regexp:
		return f == Adblock || f == UBlacklist
	}
	return false
}

// target is what a line is to block.
type target struct {
	name  string
	scope rule.Scope
	host  string // in lower-case ASCII; empty if the name is neither a host nor a page on one
	page  string // the URL, if the name is a page
}

func targetOf(r rule.Rule) target {
	t := target{name: r.Name, scope: r.Scope}
	if !fitsLine(r.Name) {
		return t
	}
	host, isHost := rule.ASCIIHost(strings.TrimSuffix(r.Name, "/"))
	if !isHost {
		scheme, _, hasScheme := strings.Cut(strings.ToLower(r.Name), "://")
		switch {
		case hasScheme && (scheme == "http" || scheme == "https"):
			t.page = r.Name
		case !hasScheme && strings.Contains(r.Name, "/") && rule.IsSite(r.Name):
			t.page = "http://" + r.Name
		default:
			return t
		}
		host, isHost = rule.ASCIIHost(formats.FoldHost.Apply(r.Name))
	}
	if isHost {
		t.host = host
	}
	return t
}

// line returns the line that blocks a target, and whether the format can hold one.
func (f Format) line(t target) (line string, ok bool) {
	switch {
	case f == Plain:
		return t.name, fitsLine(t.name)
	case t.host == "":
		return "", false
	case t.page != "":
		return f.pageLine(t)
	}
	_, err := netip.ParseAddr(t.host)
	isIP := err == nil
	// Only an explicit rule may block a public suffix, such as co.uk or blogspot.com.
	if suffix, _ := publicsuffix.PublicSuffix(t.host); suffix == t.host && !isIP && t.scope != rule.Domain {
		return "", false
	}
	switch {
	case f == Disavow:
		return "domain:" + t.host, true
	case f == Hosts:
		return "0.0.0.0 " + t.host, !isIP && strings.Contains(t.host, ".")
	case f == Adblock:
		return "||" + t.host + "^", true
	case isIP || t.scope == rule.Host:
		return "*://" + t.host + "/*", true
	}
	return "*://*." + t.host + "/*", true
}

// pageLine refuses a URL with a character that the format would take for a wildcard or an option.
func (f Format) pageLine(t target) (line string, ok bool) {
	if f == Disavow {
		return t.page, len(t.page) <= maxDisavowURL
	}
	// Browsers match a URL with its host in ASCII and a path of at least "/".
	scheme, address, _ := strings.Cut(t.page, "://")
	authority, path, _ := strings.Cut(address, "/")
	if strings.ContainsAny(authority, ":@?#") || strings.ContainsAny(path, "*# ") {
		return "", false
	}
	page := strings.ToLower(scheme) + "://" + t.host + "/" + path
	if f == Adblock {
		return "|" + page + "|", !strings.ContainsAny(path, "^|$")
	}
	return page, f == UBlacklist
}

func (f Format) errUnfit(example string) error {
	if f == Hosts {
		return fmt.Errorf("a hosts file needs hosts, but the suspects have names such as %q; use --fold host or another --blocklist-format", example)
	}
	return fmt.Errorf("the %v format needs hosts or URLs, but the suspects have names such as %q; use --blocklist-format plain", f, example)
}

// fitsLine reports whether text can be one line of a file.
func fitsLine(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(c rune) bool { return unicode.IsControl(c) || unicode.In(c, unicode.Zl, unicode.Zp) })
}
