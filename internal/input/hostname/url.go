package hostname

import (
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// Of returns the host of a URL, which may lack its scheme, or nothing.
// Crawls hold many URLs that net/url refuses, so it asks less than that does.
// As in browsers, escapes are decoded and an IPv4 address gets its usual spelling.
func Of(name string) string {
	host, isURL := strings.TrimSpace(name), false
	if i := strings.IndexAny(host, `/\?#`); i >= 0 && strings.HasPrefix(host[i:], "//") && (i == 0 || host[i-1] == ':') {
		host, isURL = host[i+2:], true
	} else if scheme, rest, ok := strings.Cut(host, ":"); ok && !strings.ContainsAny(scheme, ".[") && !isIPv6(host) &&
		(rest == "" || rest[0] < '0' || rest[0] > '9' || slices.Contains([]string{"tel", "sms", "mailto"}, strings.ToLower(scheme))) {
		return "" // mailto:, javascript: and their like
	}
	if i := strings.IndexAny(host, `/\?#`); i >= 0 {
		host = host[:i]
	}
	host = host[strings.LastIndexByte(host, '@')+1:]
	if inner, ok := strings.CutPrefix(host, "["); ok {
		host, _, _ = strings.Cut(inner, "]")
	} else if strings.Count(host, ":") == 1 {
		host, _, _ = strings.Cut(host, ":")
	}
	if isIPv6(host) {
		return netip.MustParseAddr(host).String()
	}
	host = lenientASCII(host)
	// A bare name such as 17 or 1.5 is not meant as an address.
	if endsInNumber(host) && (isURL || strings.Count(host, ".") == 3) {
		if address, ok := parseIPv4(host); ok {
			return address.String()
		}
	}
	return host
}

// lenientASCII returns a host in lower-case ASCII as far as it can be, or nothing if it has a blank.
func lenientASCII(host string) string {
	if strings.Contains(host, "%") {
		if decoded, err := url.PathUnescape(host); err == nil && !strings.ContainsFunc(decoded, endsHost) {
			host = decoded
		}
	}
	if strings.ContainsFunc(host, func(c rune) bool { return c >= 0x80 }) {
		if ascii, err := profile.ToASCII(host); err == nil {
			host = ascii
		}
	}
	if strings.ContainsAny(host, " \t") {
		return ""
	}
	return strings.ToLower(strings.TrimRight(host, "."))
}

// endsHost reports whether a character cannot be part of a host, even if it was escaped.
func endsHost(c rune) bool { return c <= ' ' || c == '\ufffd' || strings.ContainsRune(`/\?#@:[]%`, c) }

// IsIP reports whether a host is an address, or is numeric like one, and so has no registered domain.
func IsIP(host string) bool { return endsInNumber(host) || isIPv6(host) }

func isIPv6(host string) bool {
	if strings.Count(host, ":") < 2 {
		return false
	}
	_, err := netip.ParseAddr(host)
	return err == nil
}

// endsInNumber reports whether a host's last label is a decimal or hexadecimal number.
func endsInNumber(host string) bool {
	last := host[strings.LastIndexByte(host, '.')+1:]
	if digits, isHex := strings.CutPrefix(last, "0x"); isHex {
		return strings.Trim(digits, "0123456789abcdef") == ""
	}
	return last != "" && last[0] <= '9' && strings.Trim(last, "0123456789") == ""
}

// parseIPv4 follows the WHATWG URL standard: up to four numbers in decimal, octal
// or hexadecimal, of which the last fills the bytes that remain.
func parseIPv4(host string) (address netip.Addr, ok bool) {
	parts := strings.Split(host, ".")
	if len(parts) > 4 {
		return address, false
	}
	var whole uint64
	for i, part := range parts {
		bits := 8
		if i == len(parts)-1 {
			bits = 32 - 8*i
		}
		base := 10
		if digits, isHex := strings.CutPrefix(part, "0x"); isHex {
			part, base = "0"+digits, 16
		} else if strings.HasPrefix(part, "0") {
			base = 8
		}
		number, err := strconv.ParseUint(part, base, bits)
		if err != nil {
			return address, false
		}
		whole = whole<<bits | number
	}
	return netip.AddrFrom4([4]byte{byte(whole >> 24), byte(whole >> 16), byte(whole >> 8), byte(whole)}), true
}
