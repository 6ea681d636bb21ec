package input

import (
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
)

// FindNode returns the node that a user means by a name or a pasted URL: that of the name
// itself, after --fold, or else that of its host, with or without "www.".
func (r *Reader) FindNode(names *csr.Names, name string) (node uint32, found bool) {
	node, found = names.Lookup(r.Fold.Apply(name))
	host := hostname.Of(name)
	if found || !hostname.IsSite(host) {
		return node, found
	}
	for _, spelling := range []string{host, hostname.OtherSpelling(host)} {
		node, found = names.Lookup(spelling)
		if found {
			break
		}
	}
	return node, found
}
