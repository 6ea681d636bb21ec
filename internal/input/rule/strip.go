package rule

import (
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
)

var (
	adblockHeader = lazyregexp.New(`^\[(?i:adblock|ublock|adguard).*\]$`)
	// preamble matches what stands above the rules of subscriptions, zone files and resolvers' settings.
	preamble        = lazyregexp.New(`^(---$|(name|description|homepage|version|license|author):\s|(server|payload|rules):$|\$(TTL|ORIGIN)\s)`)
	zoneRecord      = lazyregexp.New(`^(\S+\s+)?(\d\w*\s+)?(IN\s+)?(SOA\s+\S+\s+\S+|NS\s+\S+\.|SOA\s+\()(\s|$)`)
	trailingComment = lazyregexp.New(`\s(#|!(\s|$)|//(\s|$))`)
	// A name is written as example[.]com or hxxp:// so that nobody clicks on it.
	undefang = strings.NewReplacer("[.]", ".", "(.)", ".", "[:]", ":", "hxxp://", "http://", "hxxps://", "https://")
)

// Strip returns a line without its comment and bullet. It is empty if the line holds no entry.
func Strip(line string) string {
	if !strings.ContainsAny(line, " \t#%!;/[](:-") {
		return line
	}
	if strings.IndexByte("#%!;", line[0]) >= 0 || strings.HasPrefix(line, "//") && !hostname.IsSite(line[2:]) || isPreamble(line) {
		return ""
	}
	if strings.ContainsAny(line, "#!/") && strings.ContainsAny(line, " \t") && !isElementFilter(line) {
		if at := trailingComment.FindStringIndex(line); at != nil {
			line = line[:at[0]]
		}
	}
	if record, _, found := strings.Cut(line, ";"); found && parseRecord(strings.TrimSpace(record)) != nil {
		line = record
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
	return preamble.MatchString(line) || adblockHeader.MatchString(line) || strings.Contains(line, "S") && zoneRecord.MatchString(line)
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
