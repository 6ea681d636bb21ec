package rule

import (
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
)

// Syntax is the kind of list that a rule is written for.
type Syntax uint8

const (
	// Plain is a name or a URL, or a host with a wildcard.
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
	// Dnsmasq is a line of dnsmasq's configuration.
	Dnsmasq
	// Resolver is a rule of Unbound or Pi-hole, or a record of a response policy zone.
	Resolver
	// Proxy is a rule of Clash, Surge or their like.
	Proxy
	// Table is a row of a table, or anything else that no format takes as it stands.
	Table

	syntaxCount
)

// Rule is the meaning of one entry of a list.
type Rule struct {
	Target
	Syntax Syntax
	// Allow marks an exception, which exempts its Target from the rules that block.
	Allow bool
	// Partial marks a rule that holds for only some of its Target, or whose Target is Unknown.
	Partial bool
	// Paths marks a Partial rule for only some pages of its Target.
	Paths bool
	// Cosmetic marks a Partial rule that changes the look of pages, and neither blocks nor allows a request.
	Cosmetic bool

	// important marks an adblock rule that only an important exception overrides.
	important bool
	// redirects marks a rule that may send its host to a real address.
	redirects bool
	// cancels marks an adblock rule that only switches off the same rule without $badfilter.
	cancels bool
	// mild marks a row of Mastodon's that limits its target, but does not block it.
	mild bool
}

// IsName reports whether the rule is a name or a URL, without any syntax.
func (r Rule) IsName() bool { return r.IsLiteral() && r.Syntax == Plain }

// newRule returns a rule that blocks a target.
func newRule(t Target, syntax Syntax) Rule {
	return Rule{Target: t, Syntax: syntax, Partial: t.Scope == Unknown}
}

// unknownRule returns a rule of which nothing is understood but its syntax.
func unknownRule(syntax Syntax) Rule { return newRule(Target{Scope: Unknown}, syntax) }

// Parse reads an entry that stands alone, such as a field of a table. Text in no known
// syntax is a name. If the entry holds several rules, Parse returns the first.
func Parse(entry string) Rule {
	if rules := parse(entry); len(rules) > 0 {
		return rules[0]
	}
	return Rule{Target: Literal(entry)}
}

// ParseLine reads a line that Strip has cleaned. It reports false for a line of names or of
// several entries, which Fields splits.
func ParseLine(line string) (rules []Rule, ok bool) {
	rules = parse(line)
	if len(rules) == 1 && (rules[0].Partial || rules[0].IsLiteral()) && rules[0].Syntax != Proxy && startsWithSite(Fields(line)) {
		return nil, false
	}
	return rules, rules != nil
}

func startsWithSite(fields []string) bool {
	if len(fields) < 2 || strings.Contains(fields[0], "$") {
		return false
	}
	first := Parse(fields[0])
	return !first.IsLiteral() && !first.Partial
}

// parse returns nil for text in no known syntax.
func parse(entry string) []Rule {
	if !strings.ContainsAny(entry, ":*|^$#/,@+[<= \t") && !strings.HasPrefix(entry, ".") {
		return nil
	}
	for _, parser := range []func(string) []Rule{parseDisavow, parseAdblock, parseUBlacklist, parseHosts, parseDnsmasq, parseResolver, parseProxy, parseWildcard} {
		if rules := parser(entry); rules != nil {
			return rules
		}
	}
	return nil
}

// parseDisavow reads domain:HOST. People paste URLs there; one with a path is taken for
// that page, and not for its whole site.
func parseDisavow(entry string) []Rule {
	const prefix = "domain:"
	if len(entry) <= len(prefix) || !strings.EqualFold(entry[:len(prefix)], prefix) {
		return nil
	}
	name := strings.TrimSpace(entry[len(prefix):])
	address := name
	if _, rest, ok := strings.Cut(name, "://"); ok {
		address = rest
	}
	host, path, _ := strings.Cut(address, "/")
	if path != "" {
		return []Rule{newRule(Literal(name), Disavow)}
	}
	return []Rule{newRule(siteTarget(strings.TrimLeft(host, "*."), Domain), Disavow)}
}

// parseWildcard reads *.example.com, and Squid's .example.com and Clash's +.example.com.
func parseWildcard(entry string) []Rule {
	name, allPages := strings.CutSuffix(entry, "/*")
	for _, prefix := range []string{"*.", "+.", "."} {
		if rest, ok := strings.CutPrefix(name, prefix); ok {
			if t := siteTarget(rest, Domain); t.Scope == Domain {
				return []Rule{newRule(t, Plain)}
			}
		}
	}
	switch {
	case allPages && hostname.IsSite(name):
		return []Rule{newRule(siteTarget(name, Host), Plain)}
	case strings.ContainsAny(entry, " \t") || strings.HasPrefix(entry, "http") && !strings.Contains(hostname.Of(entry), "*"):
		return nil
	case strings.ContainsAny(entry, "^$") && strings.ContainsAny(entry, "./"), strings.Contains(entry, "*"):
		return []Rule{unknownRule(Plain)}
	}
	return nil
}
