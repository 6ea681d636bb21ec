package rule

import (
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
)

var (
	// matchPattern captures the scheme, the wildcard, the host, the path and the condition.
	matchPattern = lazyregexp.New(`^(\*|(?i:https?))://(\*\.)?([^/\s]+)(/\S*)?(\s+@if\s*\(.*)?$`)
	expression   = lazyregexp.New(`^<all_urls>|^[(!\s]*(title|url|host|path|scheme|t|u|\$\w+)\s*([$^*]?=~?\s*["'/]|/.+/[imsu]*($|[\s)]))`)
	// hostExpression captures the host of host="a", of host$=".a", or of both joined by "or".
	hostExpression = lazyregexp.New(`^(?:host\s*=\s*"([^"]+)")?(\s*\|\s*)?(?:host\s*\$=\s*"\.([^"]+)")?$`)
	slashed        = lazyregexp.New(`^/.+/([a-z]{0,4}|\$\S+)$`)
)

// parseUBlacklist reads a rule of uBlacklist. An @ before it unblocks, and so does @1, which highlights.
func parseUBlacklist(entry string) []Rule {
	body, allow := strings.CutPrefix(entry, "@")
	if allow {
		body = strings.TrimLeft(body, "0123456789 ")
	}
	rules := parseMatchPattern(body, allow)
	switch {
	case rules != nil:
	case slashed.MatchString(body) && !allow:
		return []Rule{unknownRule(Regexp)}
	case slashed.MatchString(body) || strings.ContainsAny(body, "=/<") && expression.MatchString(body):
		rules = []Rule{newRule(expressionTarget(body), UBlacklist)}
	}
	for i := range rules {
		rules[i].Allow = allow
		if allow && rules[i].Scope == Unknown {
			rules[i].Target = mentionedTarget(body)
		}
	}
	return rules
}

// parseMatchPattern returns nil for the plain URL of a page, unless an @ has marked it as a rule.
func parseMatchPattern(body string, marked bool) []Rule {
	if !strings.Contains(body, "://") || !marked && !strings.ContainsAny(body, "*@") {
		return nil
	}
	match := matchPattern.FindStringSubmatch(body)
	if match == nil {
		return nil
	}
	scheme, wildcard, host, path, condition := strings.ToLower(match[1]), match[2], match[3], match[4], match[5]
	if !marked && scheme != "*" && wildcard == "" && condition == "" && !strings.HasSuffix(path, "*") {
		return nil
	}
	if wildcard == "" && condition == "" && path != "" && !strings.Contains(path, "*") {
		return pageRules(scheme, host+path)
	}
	scope := Host
	if wildcard != "" {
		scope = Domain
	}
	r := newRule(siteTarget(host, scope), UBlacklist)
	r.Paths = path != "/*" && path != ""
	r.Partial = r.Partial || r.Paths || condition != "" || scheme == "http"
	return []Rule{r}
}

// pageRules returns a rule for a page by each scheme that a pattern stands for.
func pageRules(scheme, address string) (rules []Rule) {
	for _, each := range []string{"http", "https"} {
		if scheme != "*" && scheme != each {
			continue
		}
		t := Literal(each + "://" + address)
		if t.Scope != Page {
			return []Rule{unknownRule(UBlacklist)}
		}
		rules = append(rules, newRule(t, UBlacklist))
	}
	return rules
}

func expressionTarget(body string) Target {
	switch match := hostExpression.FindStringSubmatch(body); {
	case match == nil:
	case match[1] == match[3] && match[2] != "":
		return siteTarget(match[1], Domain)
	case match[2] == "" && match[3] == "":
		return siteTarget(match[1], Host)
	case match[2] == "" && match[1] == "":
		return siteTarget(match[3], Subdomains)
	}
	return Target{Scope: Unknown}
}
