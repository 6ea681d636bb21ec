package rule

import (
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
)

// otherProxyRule matches the kinds of rule that go by something other than a host.
var otherProxyRule = lazyregexp.New(`^(?i:(DOMAIN|HOST)-(KEYWORD|REGEX|WILDCARD|SET)|(SRC-)?IP6?-[A-Z0-9]+|GEOIP|GEOSITE|RULE-SET|URL-REGEX|USER-AGENT|` +
	`PROCESS-[A-Z-]+|(SRC|DST|DEST|IN)-PORT)$|^(MATCH|FINAL|NETWORK|PROTOCOL|AND|OR|NOT)$`)

// parseProxy reads KIND,HOST,POLICY. A rule blocks if its policy rejects, or if it has none,
// as in a set of rules that is given its policy elsewhere.
func parseProxy(entry string) []Rule {
	if !strings.Contains(entry, ",") {
		return nil
	}
	fields := strings.Split(strings.Trim(entry, `"'`), ",")
	for i := range fields {
		fields[i] = strings.TrimSpace(fields[i])
	}
	kind, policy := strings.ToUpper(fields[0]), ""
	for _, field := range fields[min(2, len(fields)):] {
		if policy == "" && !slices.Contains([]string{"no-resolve", "extended-matching", "pre-matching"}, field) {
			policy = strings.ToUpper(field)
		}
	}
	rejects := strings.HasPrefix(policy, "REJECT")
	var r Rule
	switch {
	case len(fields) < 2:
		return nil
	case kind == "DOMAIN-SUFFIX" || kind == "HOST-SUFFIX":
		r = newRule(siteTarget(fields[1], Domain), Proxy)
	case kind == "DOMAIN" || kind == "HOST":
		// In lower case these words also start the rows of tables.
		if !hostname.IsSite(fields[1]) || kind != fields[0] && !rejects && policy != "DIRECT" && policy != "PROXY" {
			return nil
		}
		r = newRule(siteTarget(fields[1], Host), Proxy)
	case otherProxyRule.MatchString(fields[0]):
		r = unknownRule(Proxy)
	default:
		return nil
	}
	r.Allow = policy != "" && !rejects
	return []Rule{r}
}
