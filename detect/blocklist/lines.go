package blocklist

import (
	"fmt"
	"strings"

	"github.com/nlnwa/whatwg-url/url"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
)

// This file spells a target in each format. The lines block exactly that target, and are nil
// if the format has no way to say so.

// maxDisavowURL is Google's limit on a URL in a disavow file.
const maxDisavowURL = 2048

// blockLines returns the lines that block a target.
func (f Format) blockLines(t rule.Target) []string {
	host, isHost := hostname.ASCII(t.Host)
	switch {
	case f == Plain && t.IsLiteral():
		return lineIf(t.Text, rule.StaysAName(t.Text))
	case !isHost || t.Scope == rule.Name:
		return nil
	case t.Scope == rule.Page:
		return f.pageLines(t)
	case hostname.IsIP(host):
		return f.addressLines(t)
	}
	switch f {
	case Plain:
		return lineIf(host, t.Scope == rule.Host && hostname.IsSite(host))
	case Disavow:
		return lineIf("domain:"+host, t.Scope == rule.Domain)
	case Hosts:
		return lineIf("0.0.0.0 "+host, t.Scope == rule.Host && strings.Contains(host, "."))
	case Adblock:
		return adblockLines(t)
	case UBlacklist:
		return []string{uBlacklistLine(t)}
	}
	return []string{dnsmasqLine(t)}
}

// allowLines returns the lines that exempt a target from the blocks around it.
func (f Format) allowLines(t rule.Target) []string {
	lines := f.blockLines(t)
	for i, line := range lines {
		switch {
		case f == Adblock:
			lines[i] = "@@" + line
		case f == UBlacklist:
			lines[i] = "@" + line
		case f == Dnsmasq && t.Scope == rule.Domain:
			lines[i] = "server=/" + t.Host + "/#"
		default:
			return nil
		}
	}
	return lines
}

// lineIf returns one line if ok, and otherwise nil.
func lineIf(line string, ok bool) []string {
	if !ok {
		return nil
	}
	return []string{line}
}

// addressLines blocks an IP address, which has no subdomains and needs no DNS.
func (f Format) addressLines(t rule.Target) []string {
	if !hostname.IsAddress(t.Host) || t.Scope == rule.Subdomains {
		return nil
	}
	switch f {
	case Plain:
		return []string{t.Host}
	case Disavow:
		return []string{"domain:" + t.Host}
	case Adblock:
		return []string{"||" + t.Host + "^"}
	}
	return lineIf("*://"+t.Host+"/*", f == UBlacklist)
}

func adblockLines(t rule.Target) []string {
	switch t.Scope {
	case rule.Host:
		return []string{"|http://" + t.Host + "^", "|https://" + t.Host + "^"}
	case rule.Subdomains:
		return []string{rule.SubdomainsFilter(t.Host)}
	}
	return []string{"||" + t.Host + "^"}
}

// uBlacklistLine uses a match pattern where its grammar allows one, and otherwise an expression.
func uBlacklistLine(t rule.Target) string {
	inPattern := !strings.Contains(t.Host, "_") && !strings.Contains("."+t.Host+".", ".-") && !strings.Contains(t.Host+".", "-.")
	switch {
	case t.Scope == rule.Subdomains:
		return fmt.Sprintf(`host $= ".%s"`, t.Host)
	case t.Scope == rule.Host && inPattern:
		return "*://" + t.Host + "/*"
	case t.Scope == rule.Host:
		return fmt.Sprintf(`host = "%s"`, t.Host)
	case inPattern:
		return "*://*." + t.Host + "/*"
	}
	return fmt.Sprintf(`host = "%s" | host $= ".%[1]s"`, t.Host)
}

func dnsmasqLine(t rule.Target) string {
	switch t.Scope {
	case rule.Host:
		return "host-record=" + t.Host + ",0.0.0.0,::"
	case rule.Subdomains:
		return "local=/*." + t.Host + "/"
	}
	return "local=/" + t.Host + "/"
}

// inMatchPattern matches the URLs that uBlacklist's grammar takes as they are, without a wildcard.
var inMatchPattern = lazyregexp.New(`^https?://([a-z0-9]([a-z0-9-]*[a-z0-9])?\.)*[a-z0-9]([a-z0-9-]*[a-z0-9])?/([\w.~:/?\[\]@!$&'()+,;=-]|%[0-9A-Fa-f]{2})*$`)

// pageLines blocks one page. Filters match a URL as the browser has spelt it.
func (f Format) pageLines(t rule.Target) []string {
	page := t.Text
	if !strings.Contains(page, "://") {
		page = "http://" + page
	}
	if f == Disavow && rule.StaysAName(page) {
		return lineIf(page, len(page) <= maxDisavowURL)
	}
	parsed, err := url.Parse(page)
	// A browser sends neither a fragment nor a password, so the URL without them is another, wider one.
	if err != nil || parsed.Hostname() != t.Host || parsed.Username()+parsed.Password() != "" || strings.Contains(page, "#") {
		return nil
	}
	page = parsed.Href(true)
	switch f {
	case Disavow:
		return lineIf(page, rule.StaysAName(page) && len(page) <= maxDisavowURL)
	case Adblock:
		return lineIf("|"+page+"|", !strings.ContainsAny(page, "*^|$"))
	}
	return lineIf(page, f == UBlacklist && inMatchPattern.MatchString(page) && rule.StaysAName(page))
}
