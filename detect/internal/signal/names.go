package signal

import (
	"bytes"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// The signals of a node's registered domain, its public suffix and the letters of its name.
// They are all 0 unless the nodes are hosts or URLs.
const (
	domainSize = iota
	domainSpamShare
	domainSpamDensity
	linkingDomains

	suffixSize
	suffixSpamShare
	suffixSpamDensity

	nameLength
	nameDigits
	nameSpamShare
	nameSpamDensity
)

var nameFamily = Family{"names", []Signal{
	domainSize:        declare("domain_size", fromNodes, ratioScale, 1, "its domain has many nodes", "its domain has few nodes"),
	domainSpamShare:   declare("domain_spam_share", fromLabels, shareScale, 1, "shares a domain with spam", "shares a domain with good nodes"),
	domainSpamDensity: declare("domain_spam_density", fromLabels, sizeScale, 1, "shares a domain with spam", ""),
	linkingDomains:    declare("linking_domains", fromNodes, countScale, -1, "many other domains link to it", "few other domains link to it"),

	suffixSize:        declare("suffix_size", fromNodes, ratioScale, -1, "its suffix is common", "its suffix is rare"),
	suffixSpamShare:   declare("suffix_spam_share", fromLabels, shareScale, 1, "its suffix is common among spam", "its suffix is common among good nodes"),
	suffixSpamDensity: declare("suffix_spam_density", fromLabels, ratioScale, 1, "its suffix is common among spam", "its suffix is rare among spam"),

	nameLength:      declare("name_length", fromNodes, countScale, 1, "a long name", "a short name"),
	nameDigits:      declare("name_digits", fromNodes, sizeScale, 1, "digits or hyphens in its name", ""),
	nameSpamShare:   declare("name_spam_share", fromLabels, fromZero, 1, "named like spam", "named like good nodes"),
	nameSpamDensity: declare("name_spam_density", fromLabels, linear, 1, "named like spam", "not named like spam"),
}, prepareNames}

const (
	// A trigram is three neighbouring characters of a name, of five bits each.
	trigramCount = 1 << 15
	// namesCounted is about how many names tell how common each trigram is.
	namesCounted = 200_000
)

type nameEvidence struct {
	shard             *shard.Shard
	shown             *Shown
	domains, suffixes Partition
	// These hold the shown labels in each domain and suffix, and what they say of each trigram.
	inDomains, inSuffixes []Weights
	trigrams              []trigramEvidence
}

type trigramEvidence struct{ excess, enrichment float32 }

func prepareNames(_ context.Context, in *Inputs) (prepared, error) {
	counts, err := countTrigrams(in)
	return func(_ context.Context, shown *Shown) (_ filler, err error) {
		e := &nameEvidence{
			shard: in.shard(), shown: shown, domains: in.Domains, suffixes: in.Suffixes,
			inDomains: shown.weighParts(in.Domains), inSuffixes: shown.weighParts(in.Suffixes),
		}
		if counts != nil {
			e.trigrams, err = weighTrigrams(shown, counts)
		}
		return e.fill, err
	}, err
}

// countTrigrams returns how often each trigram occurs in all names. It returns nil unless those are hosts or URLs.
func countTrigrams(in *Inputs) ([]float64, error) {
	s := in.shard()
	if numeric, err := s.Group.Decide(s.Names.Numeric()); numeric || err != nil || in.Domains.IsEmpty() {
		return nil, err
	}
	counts := make([]float64, trigramCount)
	var buffer []byte
	stride := s.Nodes/namesCounted + 1
	for u := (stride - int(s.First())%stride) % stride; u < s.Own; u += stride {
		for trigram := range trigramsOf(stemOf(s.Names, uint32(u), &buffer)) {
			counts[trigram] += float64(stride)
		}
	}
	return counts, group.Sum(s.Group, counts)
}

// weighTrigrams returns what the shown labels say of each trigram, given how common each is.
func weighTrigrams(shown *Shown, counts []float64) ([]trigramEvidence, error) {
	var buffer []byte
	mine := make([]Weights, trigramCount)
	for label := range shown.own {
		for trigram := range trigramsOf(stemOf(shown.shard.Names, label.Node, &buffer)) {
			mine[trigram].add(label)
		}
	}
	byProcess, err := shard.Pool(shown.shard, mine)
	evidence := make([]trigramEvidence, trigramCount)
	for trigram, count := range counts {
		var w Weights
		for i := trigram; i < len(byProcess); i += trigramCount {
			w = Weights{w.Spam + byProcess[i].Spam, w.Good + byProcess[i].Good}
		}
		if count > 0 || w.Sum() > 0 {
			evidence[trigram] = trigramEvidence{float32(shown.excess(w)), float32(shown.enrichment(w, count))}
		}
	}
	return evidence, err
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

// fill reports whether the node's domain has a label.
func (e *nameEvidence) fill(n node, row []float64, room *scratch) (labelledDomain bool) {
	if !e.domains.IsEmpty() {
		domain := e.domains.partOf[n.u]
		w, size := e.inDomains[domain], e.domains.sizes[domain]
		row[domainSize] = logCount(int(size) - 1)
		row[domainSpamShare] = e.shown.excess(w)
		row[domainSpamDensity] = logDensity(w.Spam / float64(size) * e.shown.nodesPer.Spam)
		row[linkingDomains] = logCount(e.countLinkingDomains(n.u, room))
		labelledDomain = w.Sum() > 0
	}
	if !e.suffixes.IsEmpty() {
		suffix := e.suffixes.partOf[n.u]
		w, size := e.inSuffixes[suffix], float64(e.suffixes.sizes[suffix])
		row[suffixSize] = math.Log(size / float64(e.shard.Nodes))
		row[suffixSpamShare] = e.shown.excess(w)
		row[suffixSpamDensity] = e.shown.enrichment(w, size)
	}
	if e.trigrams != nil {
		stem := stemOf(e.shard.Names, n.u, &room.text)
		var sum trigramEvidence
		for trigram := range trigramsOf(stem) {
			sum.excess += e.trigrams[trigram].excess
			sum.enrichment += e.trigrams[trigram].enrichment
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
func (e *nameEvidence) countLinkingDomains(u uint32, room *scratch) int {
	domains := e.domains
	linking := room.nodes[:0]
	alone := 0 // linking nodes that are all of their domain, and so cannot repeat it
	for _, v := range e.shard.In.Row(u) {
		switch domain := domains.partOf[v]; {
		case domain == domains.partOf[u]:
		case domains.sizes[domain] == 1:
			alone++
		default:
			linking = append(linking, domain)
		}
	}
	room.nodes = linking
	slices.Sort(linking)
	return alone + len(slices.Compact(linking))
}
