package formats

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/optname"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Links is an edge list in memory. Link i leads from node From[i] to node To[i].
type Links struct {
	// Nodes is the number of nodes, which are numbered from 0.
	Nodes int
	// Names is nil, or has a different name for each node. Without names a node is called by its number.
	Names    []string
	From, To []uint32
	// Weights is nil if every link weighs 1.
	Weights []float64
}

// ReadLinks is Read for links in memory, of which it keeps no slice. Unless Fold merges them, the
// nodes keep their numbers. It refuses the Options that say how a file is laid out.
func ReadLinks(ctx context.Context, links Links, opts Options) (*csr.Graph, Report, error) {
	r := newReading(ctx, opts, new(csr.Builder))
	defer r.set.Close()
	r.report.Name, r.report.Format = "the list of links", EdgeList
	if err := r.readLinks(ctx, links); err != nil {
		return nil, r.report, err
	}
	r.conclude()
	g, err := r.into.Build(ctx, r.csrOptions())
	if err != nil {
		return nil, r.report, err
	}
	return withDomainFinder(g), r.report, nil
}

func (r *reading) readLinks(ctx context.Context, links Links) error {
	if err := r.checkLinks(links); err != nil {
		return err
	}
	names, err := links.names(r.Threads)
	if err != nil {
		return err
	}
	if err := r.declare(ctx, names); err != nil {
		return err
	}
	count := len(links.From)
	meter := option.StartMeter(r.Progress, "reading", int64(count))
	return par.Try(ctx, r.Threads, (count+batchArcs-1)/batchArcs, func(_, batch int) error {
		lo, hi := batch*batchArcs, min((batch+1)*batchArcs, count)
		meter.Add(int64(hi - lo))
		return r.deliverLinks(links, names, lo, hi)
	})
}

func (r *reading) checkLinks(links Links) error {
	switch count := len(links.From); {
	case r.Format != Auto || r.Columns != nil || r.Header != DetectHeader || r.Separator != 0 || r.MissingEnds != DetectMissing || r.DropNofollow || r.SiteFeatures || r.Vertices != "":
		return errors.New("the options for the format, columns, header, separator, missing ends, nofollow links and vertices apply only to files; leave them out for links in memory")
	case len(links.To) != count || links.Weights != nil && len(links.Weights) != count:
		return fmt.Errorf("the links have %d sources, %d targets and %d weights", count, len(links.To), len(links.Weights))
	case links.Nodes < 0 || uint64(links.Nodes) > csr.MaxNodes:
		return fmt.Errorf("a graph can have from 0 to %d nodes, and not %d", int64(csr.MaxNodes), links.Nodes)
	case links.Names != nil && len(links.Names) != links.Nodes:
		return fmt.Errorf("there are %d names for %d nodes", len(links.Names), links.Nodes)
	}
	return cmp.Or(option.CheckEnum(r.Fold, lastFold, "a fold"), r.checkNodes(uint64(links.Nodes)))
}

// names stores the names as an edge list's would be stored: as numbers if they all are numbers, and
// otherwise with their accents composed.
func (l Links) names(threads int) (*csr.Names, error) {
	if l.Names == nil {
		return csr.SequentialNames(0, l.Nodes), nil
	}
	l.Names = slices.Clone(l.Names)
	numbers := make([]uint64, l.Nodes)
	words := par.Count(threads, l.Nodes, func(u uint32) bool {
		var plain bool
		l.Names[u] = norm.NFC.String(l.Names[u])
		numbers[u], plain = text.Uint(l.Names[u])
		return !plain
	})
	names := csr.NumberNames(numbers)
	if words > 0 {
		names = csr.TextNames(l.Names)
	}
	isUnfit := func(u uint32) bool {
		return l.Names[u] == "" || len(l.Names[u]) > text.MaxName || !utf8.ValidString(l.Names[u])
	}
	if unfit := par.Select(threads, l.Nodes, isUnfit); len(unfit) > 0 {
		return nil, fmt.Errorf("node %d is called %s; a name must be UTF-8 text of 1 to %d bytes", unfit[0], text.Quote(l.Names[unfit[0]]), text.MaxName)
	}
	isRepeated := func(u uint32) bool {
		found, _ := names.Lookup(l.Names[u])
		return found != u
	}
	if repeated := par.Select(threads, l.Nodes, isRepeated); len(repeated) > 0 {
		return nil, fmt.Errorf("two nodes are called %s; give each a name of its own", text.Quote(l.Names[repeated[0]]))
	}
	return names, nil
}

// deliverLinks checks the links from lo up to hi, and delivers a copy of them.
func (r *reading) deliverLinks(links Links, names *csr.Names, lo, hi int) error {
	arcs := ids.Arcs{Ends: make([][2]uint32, hi-lo)}
	for i := lo; i < hi; i++ {
		from, to := links.From[i], links.To[i]
		if int(max(from, to)) >= links.Nodes {
			return fmt.Errorf("link %d leads from node %d to node %d, but the nodes are numbered below %d", i, from, to, links.Nodes)
		}
		arcs.Ends[i-lo] = [2]uint32{from, to}
	}
	if links.Weights == nil {
		return r.deliver(arcs, false)
	}
	var skip skipped
	arcs.Weights = make([]float64, hi-lo)
	for i, weight := range links.Weights[lo:hi] {
		switch valid := weight > 0 && weight <= math.MaxFloat64; {
		case weight == 0:
			skip.zero.Count++
		case !valid && r.DropNegative:
			skip.negative.Count++
		case !valid && !r.Unweighted:
			return fmt.Errorf("the link from %s to %s: %w", text.Quote(names.Name(arcs.Ends[i][0])), text.Quote(names.Name(arcs.Ends[i][1])), errInvalidWeight(weight))
		default:
			arcs.Weights[i] = weight
		}
	}
	r.tally(&skip)
	return r.deliver(arcs, false)
}

func errInvalidWeight(weight float64) error {
	return fmt.Errorf("the weight %v is negative or not finite; use %v to leave such links out, or %v to keep them", weight, optname.DropNegative, optname.Unweighted)
}
