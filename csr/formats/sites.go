package formats

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"hash/maphash"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// Site is what a crawl shows of one host or domain. Its links are the anchors of its
// pages, whatever the Options leave out of the graph. A ratio whose denominator is 0 is NaN.
type Site struct {
	// Pages counts its HTML pages in the crawl.
	Pages int64
	// LinksPerPage is the mean number of links on those.
	LinksPerPage float64
	// NofollowShare is the share of its links that are marked nofollow, sponsored or UGC.
	NofollowShare float64
	// ExternalShare is the share of its links that lead to other sites.
	ExternalShare float64
	// AnchorVariety is the number of distinct texts among the links from other sites
	// that have a text, divided by the number of those links.
	AnchorVariety float64
}

// outLinks counts the anchors of a page or of a site.
type outLinks struct{ all, marked, external int64 }

func (o *outLinks) count(internal, marked bool) {
	o.all++
	if marked {
		o.marked++
	}
	if !internal {
		o.external++
	}
}

// siteTally is a Site while the crawl is read. It does not depend on the order of the pages.
type siteTally struct {
	pages    int64
	out      outLinks
	texts    int64
	distinct distinctSketch
}

const (
	siteShards = 64
	// siteBytes is about what a siteTally takes without its name and its sketch.
	siteBytes = 128
	// Whenever the tallies have grown by siteGrowth bytes, siteReserve must still be free for reading a large page.
	siteGrowth, siteReserve = 1 << 20, 16 << 20
)

// siteTallies holds the tally of each site. It is safe for concurrent use.
type siteTallies struct {
	seed      maphash.Seed
	unchecked atomic.Int64 // the bytes added since the memory was checked
	shards    [siteShards]siteShard
}

type siteShard struct {
	sync.Mutex
	byName map[string]*siteTally
}

func newSiteTallies() *siteTallies {
	t := &siteTallies{seed: maphash.MakeSeed()}
	for i := range t.shards {
		t.shards[i].byName = map[string]*siteTally{}
	}
	return t
}

func (t *siteTallies) shard(name []byte) *siteShard {
	return &t.shards[maphash.Bytes(t.seed, name)%siteShards]
}

func (t *siteTallies) update(name []byte, change func(*siteTally)) {
	s := t.shard(name)
	s.Lock()
	defer s.Unlock()
	site := s.byName[string(name)]
	if site == nil {
		site = new(siteTally)
		s.byName[string(name)] = site
		t.unchecked.Add(int64(siteBytes + len(name)))
	}
	before := cap(site.distinct)
	change(site)
	if grown := cap(site.distinct) - before; grown > 0 {
		t.unchecked.Add(int64(4 * grown))
	}
}

func (t *siteTallies) addPage(name []byte, out outLinks) error {
	t.update(name, func(site *siteTally) {
		site.pages++
		site.out = outLinks{site.out.all + out.all, site.out.marked + out.marked, site.out.external + out.external}
	})
	if t.unchecked.Load() < siteGrowth {
		return nil
	}
	t.unchecked.Store(0)
	return mem.Check("holding the features of the sites", siteReserve)
}

// addText notes the text of a link to a site. Case makes no difference.
func (t *siteTallies) addText(name, text []byte) {
	sum := sha256.Sum256(bytes.ToLower(text))
	t.update(name, func(site *siteTally) {
		site.texts++
		site.distinct.add(binary.BigEndian.Uint32(sum[:]))
	})
}

// features returns the Site of each node.
func (t *siteTallies) features(names *csr.Names) []Site {
	sites := make([]Site, names.Len())
	var name []byte
	for u := range sites {
		name = names.Append(name[:0], uint32(u))
		var site siteTally
		if found := t.shard(name).byName[string(name)]; found != nil {
			site = *found
		}
		links := float64(site.out.all)
		sites[u] = Site{
			Pages:         site.pages,
			LinksPerPage:  links / float64(site.pages),
			NofollowShare: float64(site.out.marked) / links,
			ExternalShare: float64(site.out.external) / links,
			AnchorVariety: min(site.distinct.count()/float64(site.texts), 1),
		}
	}
	return sites
}

// sketchSize is the most hashes in a distinctSketch.
const sketchSize = 64

// distinctSketch counts distinct things by the least of their hashes, in ascending order.
// The count is exact below sketchSize. From there its standard error is 1/√(sketchSize−2), or 13%.
type distinctSketch []uint32

func (s *distinctSketch) add(hash uint32) {
	if at, found := slices.BinarySearch(*s, hash); !found && at < sketchSize {
		*s = slices.Insert((*s)[:min(len(*s), sketchSize-1)], at, hash)
	}
}

func (s *distinctSketch) count() float64 {
	if len(*s) < sketchSize {
		return float64(len(*s))
	}
	return (sketchSize - 1) * math.MaxUint32 / float64((*s)[sketchSize-1])
}
