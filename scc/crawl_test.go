package scc_test

import (
	"encoding/binary"
	"os"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
	"github.com/linkwinnow/linkwinnow/scc"
)

func TestComponentsThatThePublisherOfACrawlFound(t *testing.T) {
	g, _, err := formats.Read(t.Context(), []string{realdata.Path(t, "crawls/cnr-2000.graph")}, formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	published, err := os.ReadFile(realdata.Path(t, "crawls/cnr-2000.scc"))
	if err != nil {
		t.Fatal(err)
	}
	res := solved(t, scc.Problem{Graph: g})
	renumbered := map[uint32]uint32{} // in the order of their smallest nodes, as ours are
	for u, ours := range res.Component {
		theirs := binary.BigEndian.Uint32(published[4*u:])
		if _, seen := renumbered[theirs]; !seen {
			renumbered[theirs] = uint32(len(renumbered))
		}
		if renumbered[theirs] != ours {
			t.Fatalf("node %d is in component %d, and in the publisher's %d", u, ours, renumbered[theirs])
		}
	}
}
