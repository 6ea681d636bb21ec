package detect

import (
	"bytes"
	"iter"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

const (
	// A trigram is three neighbouring characters of a name, of five bits each.
	trigramCount = 1 << 15
	// namesCounted is about how many names tell how common each trigram is.
	namesCounted = 200_000
)

// naming is what the nodes' names say without labels. It is zero unless they are hosts
// or URLs.
type naming struct {
	domains, suffixes partition
	// trigrams holds how often each occurs in all names. It is nil if the names are numbers.
	trigrams []float64
}

// takeNames sets the naming.
func (s *scanner) takeNames(p Problem) (err error) {
	n, names := &s.naming, s.shard.Names
	n.domains, err = s.newPartition(p.Domains)
	if err != nil {
		return err
	}
	n.suffixes, err = s.newPartition(p.Suffixes)
	if err != nil || n.domains.sizes == nil {
		return err
	}
	if numeric, err := s.shard.Group.Decide(names.Numeric()); numeric || err != nil {
		return err
	}
	n.trigrams = make([]float64, trigramCount)
	var buffer []byte
	stride := s.shard.Nodes/namesCounted + 1
	for u := (stride - int(s.shard.First())%stride) % stride; u < names.Len(); u += stride {
		for trigram := range trigramsOf(stemOf(names, uint32(u), &buffer)) {
			n.trigrams[trigram] += float64(stride)
		}
	}
	return group.Sum(s.shard.Group, n.trigrams)
}

// stemOf returns a node's host without "www." and without its last label. It lasts
// until the buffer is used again.
func stemOf(names *csr.Names, u uint32, buffer *[]byte) []byte {
	*buffer = names.Append((*buffer)[:0], u)
	host := *buffer
	if _, rest, hasScheme := bytes.Cut(host, []byte("://")); hasScheme {
		host = rest
	}
	host, _, _ = bytes.Cut(host, []byte("/"))
	host = bytes.TrimPrefix(host, []byte("www."))
	if dot := bytes.LastIndexByte(host, '.'); dot > 0 {
		return host[:dot]
	}
	return host
}

// trigramsOf yields the trigrams of a stem, with its two ends as characters. Case does not
// count, and all digits are one character.
func trigramsOf(stem []byte) iter.Seq[int] {
	const edge, digit, hyphen, other = 0, 27, 28, 29
	return func(yield func(int) bool) {
		trigram := edge
		for i := range len(stem) + 1 {
			code := other
			switch {
			case i == len(stem) || stem[i] == '.':
				code = edge
			case stem[i]|0x20 >= 'a' && stem[i]|0x20 <= 'z':
				code = int(stem[i] & 31)
			case stem[i] >= '0' && stem[i] <= '9':
				code = digit
			case stem[i] == '-':
				code = hyphen
			}
			trigram = (trigram<<5 | code) % trigramCount
			if i > 0 && !yield(trigram) {
				return
			}
		}
	}
}

// nameEvidence is what the labels say of the parts of names.
type nameEvidence struct {
	domains, suffixes []tally
	trigrams          []trigramEvidence
}

type trigramEvidence struct{ excess, enrichment float32 }

func (e *evidence) tallyNames() error {
	domains, suffixes := e.naming.domains, e.naming.suffixes
	e.names = nameEvidence{domains: e.tallies(len(domains.sizes), domains.classOfLabel), suffixes: e.tallies(len(suffixes.sizes), suffixes.classOfLabel)}
	if e.naming.trigrams == nil {
		return nil
	}
	var buffer []byte
	mine := make([]tally, trigramCount)
	for _, l := range e.ownLabels() {
		if e.shown.Has(l.node) {
			for trigram := range trigramsOf(stemOf(e.shard.Names, l.node, &buffer)) {
				mine[trigram].add(l)
			}
		}
	}
	pooled, err := shard.Pool(e.shard, mine)
	e.names.trigrams = make([]trigramEvidence, trigramCount)
	for trigram, count := range e.naming.trigrams {
		var t tally
		for i := trigram; i < len(pooled); i += trigramCount {
			t = tally{t.spam + pooled[i].spam, t.good + pooled[i].good}
		}
		if count > 0 || t.weight() > 0 {
			e.names.trigrams[trigram] = trigramEvidence{float32(t.excess(e.prior)), float32(e.enrichment(t, count))}
		}
	}
	return err
}

// readName fills in the signals of a node's name, and reports whether its domain has a label.
func (r *reader) readName(u uint32, row []float64) (labelledDomain bool) {
	if domains := r.naming.domains; domains.classOf != nil {
		t, size := r.names.domains[domains.classOf[u]], domains.sizes[domains.classOf[u]]
		row[domainSize] = logCount(int(size) - 1)
		row[domainSpamShare] = t.excess(r.prior)
		row[domainSpamDensity] = logDensity(t.spam / float64(size) * r.nodesPer.spam)
		row[linkingDomains] = logCount(r.countLinkingDomains(u))
		labelledDomain = t.weight() > 0
	}
	if suffixes := r.naming.suffixes; suffixes.classOf != nil {
		t, size := r.names.suffixes[suffixes.classOf[u]], float64(suffixes.sizes[suffixes.classOf[u]])
		row[suffixSize] = math.Log(size / float64(r.shard.Nodes))
		row[suffixSpamShare] = t.excess(r.prior)
		row[suffixSpamDensity] = r.enrichment(t, size)
	}
	if r.names.trigrams != nil {
		stem := stemOf(r.shard.Names, u, &r.nameBuffer)
		var sum trigramEvidence
		for trigram := range trigramsOf(stem) {
			sum.excess += r.names.trigrams[trigram].excess
			sum.enrichment += r.names.trigrams[trigram].enrichment
		}
		digits := 0
		for _, c := range stem {
			if c == '-' || c >= '0' && c <= '9' {
				digits++
			}
		}
		// Dividing by the root gives long and short names the same spread under chance.
		root := math.Sqrt(float64(max(len(stem), 1)))
		row[nameLength], row[nameDigits] = logCount(len(stem)), logCount(digits)
		row[nameSpamShare], row[nameSpamDensity] = float64(sum.excess)/root, float64(sum.enrichment)/root
	}
	return labelledDomain
}

// countLinkingDomains returns the number of other domains that link to a node.
func (r *reader) countLinkingDomains(u uint32) int {
	domains := r.naming.domains
	linking := r.domainBuffer[:0]
	alone := 0 // linking nodes that are all of their domain, and so cannot repeat it
	for _, v := range r.shard.In.Row(u) {
		switch domain := domains.classOf[v]; {
		case domain == domains.classOf[u]:
		case domains.sizes[domain] == 1:
			alone++
		default:
			linking = append(linking, domain)
		}
	}
	r.domainBuffer = linking
	slices.Sort(linking)
	return alone + len(slices.Compact(linking))
}
