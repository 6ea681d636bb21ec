package rule

import "github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"

// foreignKinds are the kinds of list that are not read, each with a line that gives it away.
// Their lines hold hosts, so that they would otherwise be misread as names with remarks.
var foreignKinds = []struct {
	name string
	line lazyregexp.Regexp
}{
	{"a Brave Goggle", lazyregexp.New(`(?m)^[^!#\s]*\$([^\s,]+,)*(discard|boost|downrank)(=\d+)?(,|\s*$)`)},
	{"a web page", lazyregexp.New(`(?i)^\s*<(!doctype|html|head)\b`)},
	{"an XML file", lazyregexp.New(`^\s*<\?xml\b`)},
	{"a set of Little Snitch rules", lazyregexp.New(`"(denied-remote-\w+|remote-domains|remote-hosts)"\s*:`)},
	{"a sing-box rule set", lazyregexp.New(`"domain_(suffix|keyword|regex)"\s*:`)},
	{"a set of declarativeNetRequest or Safari rules", lazyregexp.New(`"(urlFilter|requestDomains|url-filter)"\s*:`)},
	{"a proxy auto-config script", lazyregexp.New(`function\s+FindProxyForURL`)},
	{"a Privoxy action file", lazyregexp.New(`(?m)^\{\s*[+-]block`)},
	{"a Tracking Protection List", lazyregexp.New(`^\s*msFilterList`)},
	{"a V2Ray domain list", lazyregexp.New(`(?m)^(full|keyword|regexp):\S`)},
	{"a SmartDNS configuration", lazyregexp.New(`(?m)^(address|nameserver|domain-rules)[ \t]+/\S+/`)},
	{"a BIND configuration", lazyregexp.New(`(?m)^[ \t]*zone[ \t]+"[^"]+"[ \tA-Za-z]*\{`)},
	{"a Squid configuration", lazyregexp.New(`(?m)^acl[ \t]+\S+[ \t]+(dstdom|url_regex)`)},
	{"a MikroTik script", lazyregexp.New(`(?m)^/ip[ /](dns|firewall)\b`)},
	{"an Apache configuration", lazyregexp.New(`(?im)^[ \t]*(RewriteCond[ \t]+%|SetEnvIf\w*[ \t]|(deny|allow)[ \t]+from[ \t])`)},
	{"an nginx configuration", lazyregexp.New(`(?m)^[ \t]*(map[ \t]+\$\w+|"?~\*\S+[ \t]+\d;|(deny|allow)[ \t]+\S+;)`)},
	{"a robots.txt file", lazyregexp.New(`(?im)^(dis)?allow:[ \t]*/`)},
	{"a set of Snort or Suricata rules", lazyregexp.New(`(?m)^(alert|drop|pass)[ \t]+\w+[ \t]+\S+[ \t]+\S+[ \t]+->`)},
	{"a Postfix access table", lazyregexp.New(`(?m)^[^#\s]+[ \t]+(OK|DUNNO|PERMIT)[ \t]*\r?$`)},
	{"a list of AdGuard's upstream servers", lazyregexp.New(`(?m)^\[/\S+/\]`)},
}

// ForeignKind names the kind of a list that is not read, as in "a Brave Goggle". It goes by
// the start of the text, and returns "" for any other list.
func ForeignKind(text string) string {
	const headBytes = 16 << 10
	head := text[:min(len(text), headBytes)]
	for _, kind := range foreignKinds {
		if kind.line.MatchString(head) {
			return kind.name
		}
	}
	return ""
}
