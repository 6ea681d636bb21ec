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
	anchoredHost = lazyregexp.New(`^(\|\||\|https?://|\||://)(\*\.)?([^/^|*:]*[^/^|*:.])(.*)$`)
	// subdomainsFilter captures the escaped host of what SubdomainsFilter writes.
	subdomainsFilter = lazyregexp.New(`^/\^https\?:\\/\\/\[\^\\/\]\+\\\.((?:[\w-]|\\\.)+)\[:\\/\]/$`)
	// hostInText matches a run of whole labels.
	hostInText = lazyregexp.New(`(?:^|[^\w*-])((?:[\w-]+\.)+[a-z][\w-]+)(?:$|[^\w*.-])`)
)

// SubdomainsFilter returns the filter for all hosts under one. It is a regular expression,
// as the wildcard of ||*.HOST^ would also match the paths of other sites.
func SubdomainsFilter(host string) string {
	return `/^https?:\/\/[^\/]+\.` + strings.ReplaceAll(host, ".", `\.`) + `[:\/]/`
}

// mentionedTarget returns the domain that the text of a pattern names, or an Unknown target.
func mentionedTarget(pattern string) Target {
	for text := strings.ReplaceAll(pattern, `\`, ""); ; {
		match := hostInText.FindStringSubmatch(text)
		if match == nil {
			return Target{Scope: Unknown}
		}
		if hostname.IsOnWeb(match[1]) {
			return siteTarget(match[1], Domain)
		}
		_, text, _ = strings.Cut(text, match[1])
	}
}

// cosmeticRule returns an adblock rule that only changes the look of pages.
func cosmeticRule() Rule {
	r := unknownRule(Adblock)
	r.Cosmetic = true
	return r
}

func isElementFilter(entry string) bool {
	return strings.ContainsAny(entry, "#$") && elementFilter.MatchString(entry)
}

// parseAdblock reads the filters that no other syntax could be taken for.
func parseAdblock(entry string) []Rule {
	filter, allow := strings.CutPrefix(entry, "@@")
	if strings.HasPrefix(filter, "/^") {
		if match := subdomainsFilter.FindStringSubmatch(filter); match != nil {
			r := newRule(siteTarget(strings.ReplaceAll(match[1], `\`, ""), Subdomains), Adblock)
			r.Allow = allow
			return []Rule{r}
		}
	}
	if !allow && !strings.HasPrefix(filter, "|") && !strings.HasPrefix(filter, "://") {
		if isElementFilter(entry) {
			return []Rule{cosmeticRule()}
		}
		return nil
	}
	pattern, options, _ := strings.Cut(filter, "$")
	r := Rule{Syntax: Adblock, Allow: allow}
	r.Target, r.Paths = adblockTarget(pattern)
	if allow && r.Scope == Unknown {
		r.Target = mentionedTarget(pattern)
	}
	r.Partial = r.Paths || strings.HasPrefix(pattern, "|http://") && r.Scope != Page
	for option := range strings.SplitSeq(options, ",") {
		switch option {
		case "", "all", "doc", "document":
		case "important":
			r.important = true
		case "badfilter":
			r.cancels = true
		case "generichide", "ghide", "elemhide", "ehide", "specifichide", "shide":
			if !strings.Contains(options, "doc") {
				return []Rule{cosmeticRule()}
			}
		default:
			// Others, such as third-party or script, leave a visit to the site alone.
			r.Partial = r.Partial || !strings.HasPrefix(option, "reason=")
		}
	}
	return []Rule{r}
}

// adblockTarget returns the narrowest target that holds all that a pattern matches, and
// whether the pattern matches only some of its pages.
func adblockTarget(pattern string) (t Target, somePages bool) {
	if page := strings.Trim(pattern, "|"); pattern == "|"+page+"|" && !strings.ContainsAny(page, "*^") && Literal(page).Scope == Page {
		return Literal(page), false
	}
	match := anchoredHost.FindStringSubmatch(pattern)
	if match == nil || !hostname.IsSite(match[3]) && match[1] == "|" {
		return Target{Scope: Unknown}, true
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
	return t, t.Scope == Unknown || !slices.Contains([]string{"", "^", "^|", "^*", "/", "/*"}, rest)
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
