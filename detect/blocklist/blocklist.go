package blocklist

import (
	"errors"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Options say how to make a list. The zero Options list the nodes' names.
type Options struct {
	// Format is the kind of list.
	Format Format
	// Labels is nil, or has a label for each node. A node is good if its label is
	// below 0.5, whatever the confidence, and nothing blocks it.
	Labels []float64
	// Keep holds the earlier lists and the sites to protect, as formats.ReadLabels gives them.
	Keep formats.Entries
	// Spare holds the hosts or URLs of sites that stay off the list with all their
	// pages and subdomains, even if an earlier list in Keep blocks them.
	Spare []string
	// Presumed holds sites that are only guessed to be good, such as those that Audited returns.
	// Their unlabelled nodes stay off the list, but earlier entries and labelled spam are listed.
	Presumed []string
	// Unfolded is nil, or holds the names that were folded into the nodes. A hosts file
	// cannot cover subdomains, and so names each of those hosts.
	Unfolded *csr.Names
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
}

// List is a finished blocklist.
type List struct {
	// Text is the content of the file.
	Text []byte
	// Entries counts its rules that block.
	Entries int
	// Warnings are sentences on what was left out or changed, and why.
	Warnings []string
}

// Make lists the earlier entries and then the nodes, in the order given. It is an error if
// the Format can hold none of their names, or if a disavow file would pass Google's limits
// of 100,000 lines and 2 MB: a list is never cut short.
func Make(names *csr.Names, nodes []uint32, opts Options) (List, error) {
	if err := check(names, nodes, opts); err != nil {
		return List{}, err
	}
	guard, err := newGuard(names, opts)
	if err != nil {
		return List{}, err
	}
	m := &maker{Options: opts, names: names, guard: guard, file: newFile(opts.Format)}
	claims := m.copyEarlierLists()
	claims = append(claims, m.labelledClaims()...)
	nodeClaims, indirect := m.nodeClaims(nodes)
	claims = append(claims, nodeClaims...)
	m.findSharedHosts(claims, nodes)
	for i := range claims {
		m.grant(&claims[i])
	}
	m.blockKnownNames(indirect)
	return m.finish()
}

// maker holds the state of one call of Make.
type maker struct {
	Options
	names *csr.Names
	guard *guard
	file  *file
	// uncovered holds the claims that include subdomains, but for which the file has no line that covers them all.
	uncovered rule.Index[*claim]
	// copiedUnknown says whether the file repeats a blocking rule that names no host.
	copiedUnknown bool
	warningCounts
}

func check(names *csr.Names, nodes []uint32, opts Options) error {
	if names == nil {
		return errors.New("no names were given for the nodes to list")
	}
	if opts.Labels != nil && len(opts.Labels) != names.Len() {
		return fmt.Errorf("there are %d labels for %d nodes", len(opts.Labels), names.Len())
	}
	for _, u := range nodes {
		if int64(u) >= int64(names.Len()) {
			return fmt.Errorf("node %d is not one of the %d that have names", u, names.Len())
		}
	}
	return option.CheckEnum(opts.Format, Dnsmasq, "a format of blocklists")
}
