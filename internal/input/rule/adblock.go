package rule

import (
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
)

var (
	// elementFilter hides a part of the pages of the hosts before its mark.
	elementFilter = lazyregexp.New(`^[^\s/#]*(#@?[?$%]{0,2}#|\$@?\$)\S`)
	// anchoredHost captures the anchor, the wildcard, the host and what follows the host.
	anchoredHost = lazyregexp.New(`^(\|\||\|https?://)(\*\.)?([^/^|*:]*[^/^|*:.])(.*)$`)
)

func isElementFilter(entry string) bool {
	return strings.ContainsAny(entry, "#$") && elementFilter.MatchString(entry)
}

// parseAdblock reads the filters that no other syntax could be taken for.
func parseAdblock(entry string) []Rule {
	filter, allow := strings.CutPrefix(entry, "@@")
	if !allow && !strings.HasPrefix(filter, "|") {
		if isElementFilter(entry) {
			return []Rule{unknownRule(Adblock)}
		}
		return nil
	}
	pattern, options, _ := strings.Cut(filter, "$")
	r := Rule{Syntax: Adblock, Allow: allow}
	r.Target, r.Partial = adblockTarget(pattern)
	for option := range strings.SplitSeq(options, ",") {
		switch option {
		case "", "all", "doc", "document":
		case "important":
			r.important = true
		case "badfilter":
			r.cancels = true
		default:
			// Others, such as third-party or script, leave a visit to the site alone.
			r.Partial = r.Partial || !strings.HasPrefix(option, "reason=")
		}
	}
	return []Rule{r}
}

// adblockTarget returns the narrowest target that holds all that a pattern matches, and
// whether the pattern matches only a part of it.
func adblockTarget(pattern string) (t Target, partial bool) {
	if page := strings.Trim(pattern, "|"); pattern == "|"+page+"|" && !strings.ContainsAny(page, "*^") && Literal(page).Scope == Page {
		return Literal(page), false
	}
	match := anchoredHost.FindStringSubmatch(pattern)
	if match == nil {
		// An exception may also name its site without an anchor.
		t = Literal(strings.TrimRight(pattern, "^|"))
		if t.Host == "" {
			return Target{Scope: Unknown}, true
		}
		return t.At(Domain), true
	}
	anchor, wildcard, host, rest := match[1], match[2], match[3], match[4]
	// A host without an end mark is a prefix: ||ads matches adsl.example.com.
	if (rest == "" || strings.IndexByte("^/:", rest[0]) < 0) && !hostname.IsSite(host) {
		return Target{Scope: Unknown}, true
	}
	scope := Host
	if wildcard != "" {
		scope = Subdomains
	} else if anchor == "||" {
		scope = Domain
	}
	t = siteTarget(host, scope)
	return t, t.Scope == Unknown || anchor == "|http://" || !slices.Contains([]string{"", "^", "^*", "/", "/*"}, rest)
}

// filterKey is equal for a filter and for the $badfilter that switches it off.
func filterKey(filter string) string {
	pattern, list, _ := strings.Cut(strings.ToLower(filter), "$")
	options := slices.DeleteFunc(strings.Split(list, ","), func(option string) bool { return option == "" || option == "badfilter" })
	for i, option := range options {
		if option == "doc" {
			options[i] = "document"
		}
	}
	slices.Sort(options)
	return pattern + "$" + strings.Join(options, ",")
}
