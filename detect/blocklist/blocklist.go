// Package blocklist writes lists of nodes for other programs to block.
package blocklist

import (
	"bytes"
	"fmt"
	"net/url"
	"strings"
	"unicode"

	"golang.org/x/net/publicsuffix"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// Google's limits on a disavow file.
const (
	maxDisavowLines = 100_000
	maxDisavowBytes = 2_000_000
	maxDisavowURL   = 2048
)

// List is the text of a blocklist, with an account of the nodes left out of it.
type List struct {
	Text    []byte
	Entries int
	// Unfit are the nodes whose names the format cannot hold.
	Unfit []uint32
	// Spared are the nodes whose entry would also block a node that must not be.
	Spared []uint32
}

// isGood goes by the label alone. One of confidence 0 says nothing to the
// scores, but the user has still called the node good.
func isGood(labels []float64, u uint32) bool { return labels != nil && labels[u] < 0.5 }

// Plain lists the nodes' names, one a line.
func Plain(names *csr.Names, nodes []uint32) List {
	var list List
	for _, u := range nodes {
		name := names.Append(nil, u)
		if len(name) == 0 || bytes.ContainsFunc(name, breaksLine) {
			list.Unfit = append(list.Unfit, u)
			continue
		}
		list.Text = append(append(list.Text, name...), '\n')
		list.Entries++
	}
	return list
}

func breaksLine(r rune) bool { return unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp) }

// Disavow lists the nodes in the format of Google's disavow tool: a URL as it is,
// and a host as domain:HOST. Such a line covers all pages and subdomains of the
// host, so it is left out if it would cover a node labelled good.
func Disavow(names *csr.Names, nodes []uint32, labels []float64) (List, error) {
	protected := domainsOfGood(names, labels)
	list := List{Text: []byte("# Suspected link spam, from linkwinnow scan. Review each line before you upload it.\n")}
	listed := map[string]bool{}
	for _, u := range nodes {
		line := names.Name(u)
		host, isURL := site(line)
		if !isURL {
			line = "domain:" + host
		}
		switch suffix, _ := publicsuffix.PublicSuffix(host); {
		case host == suffix && !isURL || host == "" || len(line) > maxDisavowURL:
			list.Unfit = append(list.Unfit, u)
		case isGood(labels, u) || !isURL && protected[strings.TrimPrefix(host, "www.")]:
			list.Spared = append(list.Spared, u)
		case !listed[line]:
			listed[line] = true
			list.Text = append(append(list.Text, line...), '\n')
			list.Entries++
		}
	}
	if list.Entries == 0 && len(list.Unfit) > 0 {
		return List{}, fmt.Errorf("a disavow file needs hosts or URLs, but the suspects have names such as %q; use --blocklist-format plain", names.Name(list.Unfit[0]))
	}
	if list.Entries+1 > maxDisavowLines || len(list.Text) > maxDisavowBytes {
		return List{}, fmt.Errorf("the disavow file would have %s lines and %s bytes, over Google's limits of %s and %s; raise --threshold or use --fold domain",
			human.Count(list.Entries+1), human.Count(len(list.Text)), human.Count(maxDisavowLines), human.Count(maxDisavowBytes))
	}
	return list, nil
}

// domainsOfGood returns the hosts of the nodes labelled good, and all the domains above them.
func domainsOfGood(names *csr.Names, labels []float64) map[string]bool {
	domains := map[string]bool{}
	for u := range uint32(len(labels)) {
		if !isGood(labels, u) {
			continue
		}
		// A name that is unfit for the file may lie in a domain that is fit.
		for name := formats.FoldHost.Apply(names.Name(u)); name != ""; _, name, _ = strings.Cut(name, ".") {
			host, _ := site(name)
			if domains[host] && host != "" {
				break
			}
			domains[host] = true
		}
	}
	return domains
}

// site returns the host, in lower-case ASCII, of a name that is a host or a web
// URL, and "" for any other name.
func site(name string) (host string, isURL bool) {
	if strings.ContainsFunc(name, breaksLine) {
		return "", false
	}
	if page, err := url.Parse(name); err == nil && (page.Scheme == "http" || page.Scheme == "https") {
		name, isURL = page.Hostname(), true
	}
	host, err := text.HostProfile.ToASCII(strings.TrimSuffix(name, "."))
	if err != nil || strings.Trim(host, "abcdefghijklmnopqrstuvwxyz0123456789-_.") != "" {
		return "", false
	}
	return host, isURL
}
