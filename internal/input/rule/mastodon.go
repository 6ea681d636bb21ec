package rule

import "strings"

// Mastodon returns the rule for a row of Mastodon's domain blocks, given its severity in lower case. Each covers the subdomains
// too. Only a suspension blocks a server, and a milder row under one takes its place there.
func Mastodon(domain, severity string) Rule {
	r := newRule(siteTarget(strings.TrimPrefix(domain, "*."), Domain), Table)
	r.mild = severity != "" && severity != "suspend"
	r.Partial = r.Partial || r.mild
	return r
}
