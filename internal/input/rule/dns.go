package rule

import (
	"net/netip"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
)

// This file reads the rules that answer DNS queries: hosts files, dnsmasq, Unbound,
// response policy zones and Pi-hole.

// addressRule returns the rule that answers the queries for a target with an address.
func addressRule(t Target, syntax Syntax, address string) Rule {
	r := newRule(t, syntax)
	r.redirects = !isNullAddress(address)
	return r
}

// isNullAddress reports whether an address leads to no other machine.
func isNullAddress(word string) bool {
	address, err := netip.ParseAddr(word)
	return word == "0" || err == nil && (address.IsUnspecified() || address.IsLoopback())
}

// parseHosts reads an address and its names. The names of the machine itself are no rules.
func parseHosts(entry string) []Rule {
	if !strings.ContainsAny(entry, " \t") {
		return nil
	}
	words := strings.Fields(entry)
	if len(words) < 2 || !hostname.IsAddress(words[0]) {
		return nil
	}
	if !isNullAddress(words[0]) && !strings.HasPrefix(words[1], "ip6-") && words[1] != "broadcasthost" && (hostname.IsAddress(words[1]) || !hostname.IsSite(words[1])) {
		return nil
	}
	rules := []Rule{}
	for _, host := range words[1:] {
		if !isLocal(host) {
			rules = append(rules, addressRule(siteTarget(host, Host), Hosts, words[0]))
		}
	}
	return rules
}

func isLocal(name string) bool {
	return !strings.Contains(name, ".") || strings.Contains(name, ".localdomain") || name == "0.0.0.0"
}

// parseDnsmasq reads address=/HOSTS/ADDRESS, server=/HOSTS/SERVER, local=/HOSTS/ and host-record=HOSTS,ADDRESSES.
func parseDnsmasq(entry string) (rules []Rule) {
	option, value, _ := strings.Cut(entry, "=")
	option, value = strings.TrimSpace(option), strings.TrimSpace(value)
	if option == "host-record" {
		return parseHostRecord(strings.Split(value, ","))
	}
	end := strings.LastIndexByte(value, '/')
	if end < 1 || value[0] != '/' || !slices.Contains([]string{"address", "local", "server"}, option) {
		return nil
	}
	answer := value[end+1:]
	for host := range strings.SplitSeq(value[1:end], "/") {
		t := wildcardOr(Domain, strings.TrimPrefix(host, "."))
		r := newRule(t, Dnsmasq)
		switch {
		case option != "address":
			r.Allow = answer != "" // The query goes on to a server.
		case answer != "" && answer != "#":
			r = addressRule(t, Dnsmasq, answer)
		}
		// A local domain such as lan is no site.
		r.Partial = r.Partial || !strings.Contains(t.Host, ".") && !hostname.IsOnWeb("a."+t.Host)
		rules = append(rules, r)
	}
	return rules
}

func parseHostRecord(fields []string) (rules []Rule) {
	firstAddress := slices.IndexFunc(fields, hostname.IsAddress)
	for _, host := range fields[:max(firstAddress, 0)] {
		rules = append(rules, addressRule(siteTarget(host, Host), Dnsmasq, fields[firstAddress]))
	}
	return rules
}

// wildcardOr reads *.HOST as DNS does, as the subdomains alone. Any other name has the given scope.
func wildcardOr(scope Scope, name string) Target {
	if host, ok := strings.CutPrefix(name, "*."); ok {
		return siteTarget(host, Subdomains)
	}
	return siteTarget(name, scope)
}

var (
	localZone = lazyregexp.New(`^local-zone:\s*["']?([^"'\s]+)["']?\s+["']?(\w+)`)
	localData = lazyregexp.New(`^local-data:\s*["'](.+)["']$`)
	// record captures the owner, the type and the data.
	record = lazyregexp.New(`^(\S+)\s+(?:\d\w*\s+)?(?i:IN\s+)?(?:\d\w*\s+)?((?i:A|AAAA|CNAME)|TXT|MX|PTR|DNAME|SRV|HTTPS)\s+(\S+|".*|\d+\s.*)$`)
	// piHoleWildcard is the regular expression that Pi-hole makes of a wildcard: (\.|^)example\.com$.
	piHoleWildcard = lazyregexp.New(`^\((?:\^\|\\\.|\\\.\|\^)\)((?:[\w-]|\\\.)+)\$$`)
)

// The types of Unbound's local zones that answer no query with its true result, and those that do.
var (
	blockingZones = []string{
		"deny", "refuse", "static", "redirect", "inform_deny", "inform_redirect",
		"always_deny", "always_refuse", "always_nxdomain", "always_nodata", "always_null",
	}
	passingZones = []string{"transparent", "typetransparent", "always_transparent", "inform", "nodefault", "noview"}
)

func parseResolver(entry string) []Rule {
	if strings.HasPrefix(entry, "local-") {
		return parseUnbound(entry)
	}
	if strings.HasPrefix(entry, "(") {
		if match := piHoleWildcard.FindStringSubmatch(entry); match != nil {
			return []Rule{newRule(siteTarget(strings.ReplaceAll(match[1], `\.`, "."), Domain), Resolver)}
		}
	}
	return parseRecord(entry)
}

func parseUnbound(entry string) []Rule {
	if match := localZone.FindStringSubmatch(entry); match != nil {
		r := newRule(siteTarget(match[1], Domain), Resolver)
		r.Allow, r.redirects = slices.Contains(passingZones, match[2]), strings.HasSuffix(match[2], "redirect")
		r.Partial = r.Partial || !r.Allow && !slices.Contains(blockingZones, match[2])
		return []Rule{r}
	}
	if match := localData.FindStringSubmatch(entry); match != nil {
		if rules := parseRecord(match[1]); rules != nil {
			return rules
		}
		return []Rule{unknownRule(Resolver)}
	}
	return parseRecord(entry)
}

// parseRecord reads a record of a response policy zone, or of Unbound's local data.
func parseRecord(entry string) []Rule {
	if !strings.ContainsAny(entry, " \t") {
		return nil
	}
	match := record.FindStringSubmatch(entry)
	if match == nil {
		return nil
	}
	owner, kind, data := strings.ToLower(match[1]), strings.ToUpper(match[2]), strings.ToLower(match[3])
	isAddress := kind == "A" || kind == "AAAA"
	// These zones also have rules for addresses and name servers, under labels such as rpz-ip.
	if strings.Contains(owner, ".rpz-") {
		return []Rule{unknownRule(Resolver)}
	}
	r := newRule(wildcardOr(Host, owner), Resolver)
	switch {
	case isAddress && !hostname.IsAddress(data):
		return nil // as in "example.com a copy"
	case isAddress:
		r = addressRule(r.Target, Resolver, data)
	case kind != "CNAME":
		r.Partial = true
	case data == "rpz-passthru." || data == "rpz-tcp-only." || data == r.Host+".":
		r.Allow = true
	default:
		r.redirects = data != "." && data != "*." && data != "rpz-drop."
	}
	return []Rule{r}
}
