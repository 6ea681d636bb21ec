package formats

import (
	"context"
	"fmt"
	"net/netip"
	"strings"
	"sync/atomic"

	"golang.org/x/net/publicsuffix"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Fold is a way to merge nodes that are named by URLs or hosts.
type Fold uint8

const (
	// NoFold keeps the names as they are.
	NoFold Fold = iota
	// FoldHost reduces a name to its host: in lower case and ASCII, without a port.
	FoldHost
	// FoldDomain reduces a name to the domain that its owner registered, by the
	// public suffix list. Each blog under blogspot.com is a domain of its own.
	FoldDomain
)

// String returns "none", "host" or "domain".
func (f Fold) String() string { return option.EnumName(f, "none", "host", "domain") }

// Apply returns the name of the node that a name is merged into. A name without
// a host, such as a relative URL, stays as it is.
func (f Fold) Apply(name string) string {
	folded, _ := f.apply(name)
	return folded
}

func (f Fold) apply(name string) (folded string, ok bool) {
	if f == NoFold {
		return name, true
	}
	host := hostOf(name)
	if host == "" {
		return name, false
	}
	if f == FoldDomain && !isIP(host) {
		// A public suffix itself, such as co.uk, has no domain and stays.
		if domain, err := publicsuffix.EffectiveTLDPlusOne(host); err == nil {
			return domain, true
		}
	}
	return host, true
}

func isIP(host string) bool {
	if last := host[len(host)-1]; last > '9' && !strings.Contains(host, ":") {
		return false
	}
	_, err := netip.ParseAddr(host)
	return err == nil
}

// hostOf returns the host of a URL, which may lack its scheme, or nothing.
// Crawls hold many URLs that net/url refuses, so it asks less than that does.
func hostOf(name string) string {
	host := strings.TrimSpace(name)
	if i := strings.IndexAny(host, `/\?#`); i >= 0 && strings.HasPrefix(host[i:], "//") && (i == 0 || host[i-1] == ':') {
		host = host[i+2:]
	} else if scheme, rest, ok := strings.Cut(host, ":"); ok && !strings.ContainsAny(scheme, ".[") && !isIP(host) &&
		(rest == "" || rest[0] < '0' || rest[0] > '9' || isOneOf([]byte(scheme), "tel", "sms", "mailto")) {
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
	if strings.ContainsFunc(host, func(c rune) bool { return c >= 0x80 }) {
		if ascii, err := text.HostProfile.ToASCII(host); err == nil {
			host = ascii
		}
	}
	if strings.ContainsAny(host, " \t") {
		return ""
	}
	return strings.ToLower(strings.TrimRight(host, "."))
}

// fold merges the nodes by their folded names.
func (r *reading) fold(ctx context.Context, names *csr.Names) (*csr.Names, error) {
	if names.Numeric() && names.Len() > 0 {
		return nil, fmt.Errorf("the nodes of %s are numbers, which have no %v; name them with --vertices, or leave out --fold", r.report.Name, r.Fold)
	}
	var hostless atomic.Bool
	folded, nodes, err := ids.Distinct(ctx, names.Len(), r.Threads, func(dst []byte, u int) []byte {
		name, ok := r.Fold.apply(names.Name(uint32(u)))
		if !ok {
			hostless.Store(true)
		}
		return append(dst, name...)
	})
	if err != nil {
		return nil, err
	}
	r.thenRenumber(nodes)
	r.report.detail("%s folded into %s", human.Plural(names.Len(), "name"), human.Plural(folded.Len(), r.Fold.String()))
	if hostless.Load() {
		r.report.warn("some names in %s have no host, as relative URLs do, and were not folded", r.report.Name)
	}
	return folded, nil
}
