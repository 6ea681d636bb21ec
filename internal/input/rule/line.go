package rule

import (
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
)

var (
	// preamble matches what stands above the rules of adblock lists, uBlacklist
	// subscriptions, zone files and resolvers' settings.
	preamble        = lazyregexp.New(`^(\[(?i:adblock|ublock|adguard).*\]$|---$|(name|description|homepage|version|license|author):\s|(server|payload):$|\$(TTL|ORIGIN)\s)`)
	zoneRecord      = lazyregexp.New(`^(\S+\s+)?(\d+\s+)?(IN\s+)?(SOA|NS)\s+\S+\.(\s|$)`)
	trailingComment = lazyregexp.New(`\s(#|!(\s|$)|//(\s|$))`)
	// A name is written as example[.]com or hxxp:// so that nobody clicks on it.
	undefang = strings.NewReplacer("[.]", ".", "(.)", ".", "[:]", ":", "hxxp://", "http://", "hxxps://", "https://")
)

// Strip returns a line without its comment and bullet. It is empty if the line holds no entry.
func Strip(line string) string {
	if !strings.ContainsAny(line, " \t#!;/[](:-") {
		return line
	}
	if strings.IndexByte("#!;", line[0]) >= 0 || strings.HasPrefix(line, "//") && !IsSite(line[2:]) || isPreamble(line) {
		return ""
	}
	if strings.ContainsAny(line, "#!/") && strings.ContainsAny(line, " \t") && !isElementFilter(line) {
		if at := trailingComment.FindStringIndex(line); at != nil {
			line = line[:at[0]]
		}
	}
	// The # of a URL starts its fragment, but a host has none.
	if before, _, found := strings.Cut(line, "#"); found && strings.Contains(before, ".") && !strings.Contains(before, "/") && !isElementFilter(line) {
		line = before
	}
	// A JSON array of names.
	if strings.HasPrefix(line, `["`) || line == "[" || line == "]" {
		line = strings.Trim(line, "[]")
	}
	for _, bullet := range []string{"- ", "* "} {
		line = strings.TrimPrefix(line, bullet)
	}
	line = strings.TrimSpace(line)
	if !strings.HasPrefix(line, "/") && (strings.ContainsAny(line, "[(") || strings.Contains(line, "hxxp")) {
		line = undefang.Replace(line)
	}
	return line
}

func isPreamble(line string) bool {
	return preamble.MatchString(line) || strings.Contains(line, "S") && zoneRecord.MatchString(line)
}

// Entries splits a stripped line that is in some list's syntax into its entries.
// It reports false for a line of plain or mixed fields, which Fields splits.
func Entries(line string) (entries []string, ok bool) {
	words := strings.Fields(line)
	if isHostsLine(words) {
		for _, host := range words[1:] {
			if !isLocal(host) {
				entries = append(entries, "0.0.0.0 "+host)
			}
		}
		return entries, true
	}
	if hosts, ok := dnsmasqHosts(line); ok {
		for host := range strings.SplitSeq(hosts, "/") {
			entries = append(entries, "local=/"+host+"/")
		}
		return entries, true
	}
	r := Parse(line)
	// What seems a Pattern or a page may be several entries, or one and a remark.
	if r.IsName() || (r.Scope == Pattern || r.Scope == Exact) && startsWithSite(Fields(line)) {
		return nil, false
	}
	return []string{line}, true
}

func startsWithSite(fields []string) bool {
	if len(fields) < 2 || strings.Contains(fields[0], "$") {
		return false
	}
	first := Parse(fields[0])
	return first.Scope == Host || first.Scope == Domain
}

// dnsmasqHosts returns the a/b of address=/a/b/0.0.0.0.
func dnsmasqHosts(line string) (hosts string, ok bool) {
	option, rest, _ := strings.Cut(line, "=/")
	end := strings.LastIndexByte(rest, '/')
	if end < 0 || !slices.Contains([]string{"address", "local", "server"}, option) {
		return "", false
	}
	return rest[:end], true
}

// isLocal reports whether a name in a hosts file is one that every machine gives itself.
func isLocal(name string) bool {
	return strings.HasPrefix(name, "ip6-") || slices.Contains([]string{"localhost", "localhost.localdomain", "local", "broadcasthost", "0.0.0.0"}, name)
}

// nextURL matches a separator that ends a URL. Any other comma or semicolon in one is part of it.
var nextURL = lazyregexp.New(`[,;|]+($|["']?(https?://|domain:))`)

// Fields splits a line at blanks, commas, semicolons and bars, and removes the quotes around each field.
func Fields(line string) (fields []string) {
	for word := range strings.FieldsSeq(line) {
		for word != "" {
			end := separatorIn(word)
			if field := strings.Trim(word[:end], `"'`); field != "" {
				fields = append(fields, field)
			}
			word = word[min(end+1, len(word)):]
		}
	}
	return fields
}

// separatorIn returns where the first field of a word ends.
func separatorIn(word string) int {
	separators := ",;|"
	if strings.HasPrefix(word, "|") || strings.HasPrefix(word, "@@") {
		separators = ",;"
	}
	end := strings.IndexAny(word, separators)
	if end < 0 {
		return len(word)
	}
	if before := word[:end]; !strings.Contains(before, "/") || strings.HasSuffix(before, "/*") || strings.HasSuffix(before, `"`) {
		return end
	}
	if at := nextURL.FindStringIndex(word); at != nil {
		return at[0]
	}
	return len(word)
}
