package blocklist

import (
	"fmt"

	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// Format is a kind of blocklist.
type Format uint8

const (
	// Plain has one name a line, of any kind.
	Plain Format = iota
	// Disavow is for Google's disavow tool: domain:HOST, which covers subdomains, and a URL as it is.
	Disavow
	// Hosts is a hosts file: 0.0.0.0 HOST. It can hold neither a URL nor a wildcard, and blocks only IPv4.
	Hosts
	// Adblock has the filters ||HOST^, which covers subdomains, and |URL|.
	Adblock
	// UBlacklist has the match patterns *://*.HOST/*, which covers subdomains, and a URL.
	UBlacklist
	// Dnsmasq is a configuration file for dnsmasq: local=/HOST/, which covers subdomains and
	// every type of query. It cannot hold a URL.
	Dnsmasq
)

// String returns "plain", "disavow", "hosts", "adblock", "ublacklist" or "dnsmasq".
func (f Format) String() string {
	return option.EnumName(f, "plain", "disavow", "hosts", "adblock", "ublacklist", "dnsmasq")
}

// syntaxes gives each format's own syntax.
var syntaxes = []rule.Syntax{
	Plain: rule.Plain, Disavow: rule.Disavow, Hosts: rule.Hosts, Adblock: rule.Adblock, UBlacklist: rule.UBlacklist, Dnsmasq: rule.Dnsmasq,
}

// heading returns the comment above the lines that we add.
func (f Format) heading() string {
	switch f {
	case Plain:
		return ""
	case Adblock:
		return "! Link spam, listed by linkwinnow."
	}
	return "# Link spam, listed by linkwinnow."
}

func (f Format) coversSubdomains() bool { return f != Plain && f != Hosts }

// isFormatOf reports whether an earlier list is in this format. Only then can its comments be copied.
func (f Format) isFormatOf(list *rule.List) bool {
	switch list.Syntax {
	case rule.Regexp:
		return f == Adblock || f == UBlacklist
	case rule.Plain:
		return f == Plain || f == Disavow && list.OnlyURLs || f != Adblock && len(list.Entries) == 0
	}
	return list.Syntax == syntaxes[f]
}

// canCopy reports whether an entry, as its list spells it, means the same in this format.
func (f Format) canCopy(list *rule.List, e *rule.Entry) bool {
	switch {
	case list.Text == "":
		return false
	case e.Syntax == rule.Regexp || e.Syntax == rule.Plain && (e.Host == "" || list.Syntax == rule.Plain):
		// These lines are in the format of their list. Those without a host include its settings and titles.
		return f.isFormatOf(list)
	}
	return e.Syntax == syntaxes[f] && f != Plain
}

// blockedBy returns what a copied entry blocks in this format. An adblock filter that is a bare host covers its subdomains too.
func (f Format) blockedBy(e *rule.Entry) rule.Target {
	if f == Adblock && e.Scope == rule.Name && e.Host != "" {
		return e.At(rule.Domain)
	}
	return e.Target
}

// exceptionsWithin returns the exceptions that keep a block of t away from some of its parts,
// and whether the format can hold them all.
func (f Format) exceptionsWithin(t rule.Target, protected []rule.Target) (exceptions []rule.Target, ok bool) {
	for _, inner := range protected {
		if inner.Scope == rule.Name {
			inner = inner.At(rule.Host)
		}
		if f == Dnsmasq {
			// Its exceptions are for domains, and beat only a block that is wider.
			if inner.Host == t.Host {
				return nil, false
			}
			inner = inner.At(rule.Domain)
		}
		if f.allowLines(inner) == nil {
			return nil, false
		}
		exceptions = append(exceptions, inner)
	}
	return exceptions, true
}

func (f Format) errUnfit(example string) error {
	if f == Hosts || f == Dnsmasq {
		return fmt.Errorf("the %v format needs hosts, but the nodes to list have names such as %s; use %v or another %v",
			f, text.Quote(example), optname.FoldHost, optname.BlocklistFormat)
	}
	return fmt.Errorf("the %v format needs hosts or URLs, but the nodes to list have names such as %s; use %v", f, text.Quote(example), optname.PlainBlocklist)
}
