// Package rule parses the entries of blocklists and allowlists: plain names,
// Google's disavow format, hosts files, adblock and uBlacklist rules, wildcards,
// and the block rules of DNS resolvers and proxies.
package rule

import (
	"net/netip"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// Scope is what a rule applies to.
type Scope uint8

const (
	// Exact is the one thing of that name: a page, a host, an id.
	Exact Scope = iota
	// Host is a host with its pages.
	Host
	// Domain is a host with its pages and subdomains.
	Domain
	// Pattern is anything else, such as a path, a regular expression or a part of a page.
	Pattern
)

// Syntax is the kind of list that a rule is written for.
type Syntax uint8

const (
	// Plain is a name, with or without a wildcard.
	Plain Syntax = iota
	// Disavow is a line domain:HOST.
	Disavow
	// Hosts is an address and a host.
	Hosts
	// Adblock is a filter of Adblock Plus, uBlock Origin or AdGuard.
	Adblock
	// UBlacklist is a match pattern or an expression of uBlacklist.
	UBlacklist
	// Regexp is a regular expression in slashes, which suits Adblock and UBlacklist alike.
	Regexp
	// Resolver is a rule of dnsmasq, Unbound, a response policy zone or a proxy.
	Resolver
)

// Rule is one entry of a list.
type Rule struct {
	// Name is as written if the Scope is Exact, a host in lower-case ASCII if it
	// is Host or Domain, and empty for a Pattern.
	Name   string
	Scope  Scope
	Syntax Syntax
	// Exception marks a rule that exempts its Scope from the list's other rules.
	Exception bool
}

// IsName reports whether the rule is a name and no more.
func (r Rule) IsName() bool { return r.Scope == Exact && r.Syntax == Plain }

var (
	// elementFilter hides a part of the pages of the hosts before its mark.
	elementFilter = lazyregexp.New(`^[^\s/#]*(#@?[?$%]{0,2}#|\$@?\$)\S`)
	anchoredHost  = lazyregexp.New(`^\|\|(?:\*\.)?([^/^|*]*[^/^|*.])(\^[|*]?|/\*?)?$`)
	matchPattern  = lazyregexp.New(`^(?:\*|https?)://(\*\.)?([^/]+)(/.*)?$`)
	expression    = lazyregexp.New(`^[(!\s]*(title|url|host|path|scheme|\$\w+)\s*([$^*]?=~?\s*["'/]|/)`)
	slashed       = lazyregexp.New(`^/.+/([a-z]{0,4}|\$\S+)$`)
)

func isElementFilter(entry string) bool {
	return strings.ContainsAny(entry, "#$") && elementFilter.MatchString(entry)
}

// resolverRules capture the host.
var resolverRules = []struct {
	mark  string // that such a line has; it is quicker to look for than the whole
	line  lazyregexp.Regexp
	scope Scope
}{
	{"=/", lazyregexp.New(`^(?:address|local|server)=/\.?([^/]+)/\S*$`), Domain},                          // dnsmasq
	{"local-zone:", lazyregexp.New(`^local-zone:\s*"?([^"\s]+)"?\s+(?:always_n|always_r|[drs])`), Domain}, // Unbound, but not its transparent zones
	{"local-data:", lazyregexp.New(`^local-data:\s*["']([^"\s]+)\s`), Host},
	{"zone", lazyregexp.New(`^zone\s+"([^"]+)"\s*\{`), Domain}, // BIND
	{"CNAME", lazyregexp.New(`^\*\.(\S+)\s+(?:\d+\s+)?(?:IN\s+)?CNAME\s+(?:\*?|rpz-drop)\.$`), Domain},
	{"CNAME", lazyregexp.New(`^(\S+)\s+(?:\d+\s+)?(?:IN\s+)?CNAME\s+(?:\*?|rpz-drop)\.$`), Host},
	{"-SUFFIX,", lazyregexp.New(`^(?:DOMAIN|HOST)-SUFFIX,\s*([^,\s]+)`), Domain}, // Clash and Surge
	{"DOMAIN,", lazyregexp.New(`^DOMAIN,\s*([^,\s]+\.[^,\s]+)`), Host},
	{"^", lazyregexp.New(`^\((?:\^\|\\\.|\\\.\|\^)\)((?:[\w-]|\\\.)+)\$$`), Domain}, // Pi-hole's (\.|^)example\.com$
}

// Parse reads one entry, as Entries gives them. Text in no known syntax is a plain name.
func Parse(entry string) Rule {
	if !strings.ContainsAny(entry, ":*|^$#/,@+[ \t") && !strings.HasPrefix(entry, ".") {
		return Rule{Name: entry}
	}
	if rest, ok := strings.CutPrefix(entry, "@@"); ok {
		r := parseAdblock(rest)
		r.Exception = true
		return r
	}
	if rest, ok := strings.CutPrefix(entry, "@"); ok {
		// uBlacklist's @ unblocks, and its @1 highlights.
		r := Parse(strings.TrimLeft(rest, "@0123456789 "))
		if r.Syntax != UBlacklist && r.Syntax != Regexp {
			return Rule{Name: entry}
		}
		r.Syntax, r.Exception = UBlacklist, true
		return r
	}
	const disavow = "domain:"
	switch {
	case len(entry) > len(disavow) && strings.EqualFold(entry[:len(disavow)], disavow):
		return parseDisavow(strings.TrimSpace(entry[len(disavow):]))
	case strings.HasPrefix(entry, "|"):
		return parseAdblock(entry)
	case strings.Contains(entry, "://") && !strings.ContainsAny(entry, "*#$ ") && entry[0] == 'h':
		return Rule{Name: entry}
	case strings.Contains(entry, "://"):
		return parseURL(entry)
	case isElementFilter(entry):
		return Rule{Scope: Pattern, Syntax: Adblock}
	case slashed.MatchString(entry):
		return Rule{Scope: Pattern, Syntax: Regexp}
	case strings.ContainsAny(entry, "=/") && expression.MatchString(entry):
		return Rule{Scope: Pattern, Syntax: UBlacklist}
	}
	if words := strings.Fields(entry); len(words) == 2 && isHostsLine(words) {
		return site(words[1], Host, Hosts)
	}
	for _, r := range resolverRules {
		if !strings.Contains(entry, r.mark) {
			continue
		}
		if match := r.line.FindStringSubmatch(entry); match != nil {
			return site(strings.ReplaceAll(match[1], `\.`, "."), r.scope, Resolver)
		}
	}
	return parseWildcard(entry)
}

// site returns the rule for a host, or a Pattern if the name is no host.
func site(name string, scope Scope, syntax Syntax) Rule {
	host, ok := ASCIIHost(name)
	if !ok {
		return Rule{Scope: Pattern, Syntax: syntax}
	}
	return Rule{Name: host, Scope: scope, Syntax: syntax}
}

// parseDisavow reads what follows "domain:". People paste URLs there; one with a
// path is taken for that page, and not for its whole site.
func parseDisavow(name string) Rule {
	address := name
	if _, rest, ok := strings.Cut(name, "://"); ok {
		address = rest
	}
	host, path, _ := strings.Cut(address, "/")
	if path != "" {
		return Rule{Name: name, Syntax: Disavow}
	}
	return site(strings.TrimLeft(host, "*."), Domain, Disavow)
}

// wholeSiteOptions leave an adblock rule a judgment on the site. Others, such as
// script or domain=, confine it to some requests or to some other sites' pages.
var wholeSiteOptions = []string{"", "all", "doc", "document", "important", "popup", "third-party", "3p"}

func parseAdblock(filter string) Rule {
	pattern, options, _ := strings.Cut(filter, "$")
	for option := range strings.SplitSeq(options, ",") {
		if !slices.Contains(wholeSiteOptions, option) && !strings.HasPrefix(option, "reason=") {
			return Rule{Scope: Pattern, Syntax: Adblock}
		}
	}
	// A host without an end mark is a prefix: ||ads. matches ads.example.com.
	if match := anchoredHost.FindStringSubmatch(pattern); match != nil && (match[2] != "" || IsSite(match[1])) {
		return site(match[1], Domain, Adblock)
	}
	if page := strings.Trim(pattern, "|"); pattern == "|"+page+"|" && !strings.ContainsAny(page, "*^") && page != "" {
		return Rule{Name: page, Syntax: Adblock}
	}
	return Rule{Scope: Pattern, Syntax: Adblock}
}

// parseURL tells a match pattern from the URL of a page.
func parseURL(entry string) Rule {
	match := matchPattern.FindStringSubmatch(entry)
	if match == nil {
		if isElementFilter(entry) {
			return Rule{Scope: Pattern, Syntax: Adblock}
		}
		if slashed.MatchString(entry) || expression.MatchString(entry) {
			return Rule{Scope: Pattern, Syntax: UBlacklist}
		}
		return Rule{Name: entry}
	}
	subdomains, host, path := match[1] != "", match[2], match[3]
	wild := entry[0] == '*' || subdomains || strings.HasSuffix(path, "/*")
	switch {
	case !wild:
		return Rule{Name: entry}
	case path != "/*" && path != "/" && path != "":
		return Rule{Scope: Pattern, Syntax: UBlacklist}
	case subdomains:
		return site(host, Domain, UBlacklist)
	}
	return site(host, Host, UBlacklist)
}

// parseWildcard reads *.example.com, and Squid's .example.com and Clash's +.example.com.
func parseWildcard(entry string) Rule {
	name, allPages := strings.CutSuffix(entry, "/*")
	for _, prefix := range []string{"*.", "+.", "."} {
		if rest, ok := strings.CutPrefix(name, prefix); ok {
			if r := site(rest, Domain, Plain); r.Scope == Domain {
				return r
			}
		}
	}
	switch {
	case allPages:
		return site(name, Host, Plain)
	case strings.ContainsAny(entry, " \t"):
		return Rule{Name: entry}
	case strings.ContainsAny(entry, "^$") && strings.ContainsAny(entry, "./"):
		return Rule{Scope: Pattern, Syntax: Adblock}
	case strings.Contains(entry, "*"):
		return Rule{Scope: Pattern}
	}
	return Rule{Name: entry}
}

// isHostsLine reports whether words are an address and then a name, as in a hosts file.
func isHostsLine(words []string) bool {
	if len(words) < 2 || !isAddress(words[0]) {
		return false
	}
	address := netip.MustParseAddr(words[0])
	return address.IsUnspecified() || address.IsLoopback() || isLocal(words[1]) || !isAddress(words[1]) && IsSite(words[1])
}

func isAddress(word string) bool {
	_, err := netip.ParseAddr(word)
	return err == nil
}

// ASCIIHost returns a host in lower-case ASCII, and whether the name is one.
func ASCIIHost(name string) (host string, ok bool) {
	host = strings.TrimSuffix(name, ".")
	if strings.ContainsFunc(host, isNotInHost) {
		var err error
		host, err = text.HostProfile.ToASCII(host)
		if err != nil || strings.ContainsFunc(host, isNotInHost) {
			return "", false
		}
	}
	return host, host != "" && len(host) <= 253 && !strings.Contains("."+host+".", "..")
}

func isNotInHost(c rune) bool {
	return (c < 'a' || c > 'z') && (c < '0' || c > '9') && c != '-' && c != '_' && c != '.'
}

// IsSite reports whether a name looks like a URL, a host of two or more labels, or an IP address.
func IsSite(name string) bool {
	if strings.Contains(name, "://") || isAddress(name) {
		return true
	}
	name, _, _ = strings.Cut(name, "/")
	name, _, _ = strings.Cut(name, ":")
	host, ok := ASCIIHost(name)
	dot := strings.LastIndexByte(host, '.')
	return ok && dot > 0 && len(host)-dot > 2 && host[dot+1] >= 'a'
}
