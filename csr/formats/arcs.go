package formats

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/csr/internal/survey"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// batchArcs is the number of arcs delivered at once where blocks of text do not decide it.
const batchArcs = 1 << 16

// checkNodes refuses a header that claims more nodes than can be held.
func (r *reading) checkNodes(nodes uint64) error {
	if nodes > csr.MaxNodes {
		return fmt.Errorf("the file claims %d nodes, more than the limit of %s", nodes, human.Count(int64(csr.MaxNodes)))
	}
	// A graph has an offset for each node in each direction. Under a cap the
	// rows are never all in memory, but there must be room for the nodes' ids.
	need := 16 * int64(nodes)
	if r.into.Memory > 0 {
		need = 4 * int64(nodes)
	}
	return mem.Check("a graph of "+human.Plural(int64(nodes), "node"), need)
}

// declare takes the nodes of the file, and applies Vertices and Fold to them.
func (r *reading) declare(ctx context.Context, names *csr.Names) (err error) {
	if r.vertices != nil {
		names, err = r.applyVertices(ctx, names)
		if err != nil {
			return err
		}
	}
	if r.Fold != NoFold {
		names, err = r.fold(ctx, names)
		if err != nil {
			return err
		}
	}
	r.into.Names = names
	return nil
}

// thenRenumber adds a step to the renumbering of the file's nodes.
func (r *reading) thenRenumber(step []uint32) {
	if r.renumber == nil {
		r.renumber = step
		return
	}
	for u, v := range r.renumber {
		r.renumber[u] = step[v]
	}
}

// deliver takes over arcs between the declared nodes, and applies the Options
// to them. Links are mirrored if the file says that they are undirected. It is
// safe for concurrent use.
func (r *reading) deliver(arcs ids.Arcs, undirected bool) error {
	if r.renumber != nil {
		ids.Renumber(arcs.Ends, r.renumber)
	}
	loops := filterArcs(&arcs, r.KeepSelfLoops)
	if r.Unweighted {
		arcs.Weights = nil
	}
	r.mu.Lock()
	r.report.SelfLoops += loops
	r.arcs += int64(len(arcs.Ends))
	r.mu.Unlock()
	if undirected || r.Undirected {
		back := ids.Arcs{Ends: slices.Clone(arcs.Ends), Weights: slices.Clone(arcs.Weights)}
		filterArcs(&back, false)
		reverseEnds(back.Ends)
		if err := r.into.AddAll(back.Ends, back.Weights); err != nil {
			return err
		}
	} else if r.Reverse {
		reverseEnds(arcs.Ends)
	}
	return r.into.AddAll(arcs.Ends, arcs.Weights)
}

// filterArcs removes the arcs of weight 0 and, unless they are to be kept, the
// self-loops, which it counts.
func filterArcs(arcs *ids.Arcs, keepLoops bool) (loops int64) {
	ends, weights, kept := arcs.Ends, arcs.Weights, 0
	if weights == nil && (keepLoops || !survey.Of(ends).HasLoops) {
		return 0
	}
	for i, e := range ends {
		switch {
		case weights != nil && weights[i] == 0:
		case e[0] == e[1] && !keepLoops:
			loops++
		default:
			ends[kept] = e
			if weights != nil {
				weights[kept] = weights[i]
			}
			kept++
		}
	}
	arcs.Ends = ends[:kept]
	if weights != nil {
		arcs.Weights = weights[:kept]
	}
	return loops
}

func reverseEnds(ends [][2]uint32) {
	for i, e := range ends {
		ends[i] = [2]uint32{e[1], e[0]}
	}
}

// skipped counts the rows that gave no arc.
type skipped struct {
	zero, negative, notLinks text.Tally
	noEnd, notPages          text.Tally

	// These are counted even if they are kept.
	marked  [linkMarks]int64
	namedNA text.Tally
	// unusedKey counts the dictionaries that have attributes, but no weight.
	unusedKey text.Tally
}

// tally adds what one block skipped.
func (r *reading) tally(block *skipped) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.skipped.zero.Merge(block.zero)
	r.skipped.negative.Merge(block.negative)
	r.skipped.notLinks.Merge(block.notLinks)
	r.skipped.noEnd.Merge(block.noEnd)
	r.skipped.notPages.Merge(block.notPages)
	r.skipped.unusedKey.Merge(block.unusedKey)
	r.skipped.namedNA.Merge(block.namedNA)
	for mark, count := range block.marked {
		r.skipped.marked[mark] += count
	}
}

// weight reads the weight of a link. It is 0 if the link is to give no arc.
func (r *reading) weight(rows *text.Rows, field []byte, skip *skipped) (float64, error) {
	weight, ok := rows.Number(field)
	switch {
	case ok:
		return r.checkWeight(rows, weight, field, skip)
	case text.IsDictionary(field):
		return r.dictionaryWeight(rows, field, skip)
	case r.Unweighted:
		return 1, nil
	case len(field) == 0:
		return 0, rows.Errorf("the weight is missing; fill it in, or use %v", optname.Unweighted)
	}
	return 0, rows.Errorf("the weight %s, or use %v", text.NotANumber(field), optname.Unweighted)
}

// dictionaryWeight reads the weight among a link's attributes, as networkx writes them. Without one the link weighs 1.
func (r *reading) dictionaryWeight(rows *text.Rows, dictionary []byte, skip *skipped) (float64, error) {
	if item := dictionaryValue(dictionary, weightNames...); item != nil && !text.IsDictionary(text.ItemText(item)) {
		return r.weight(rows, text.ItemText(item), skip)
	}
	if len(dictionary) > len("{}") {
		rows.Count(&skip.unusedKey, dictionary)
	}
	return 1, nil
}

// checkWeight applies the rules on weights to one that was read from a field.
func (r *reading) checkWeight(rows *text.Rows, weight float64, field []byte, skip *skipped) (float64, error) {
	valid := weight > 0 && weight <= math.MaxFloat64
	switch {
	case weight == 0:
		rows.Count(&skip.zero, field)
		return 0, nil
	case !valid && r.DropNegative:
		rows.Count(&skip.negative, field)
		return 0, nil
	case r.Unweighted:
		return 1, nil
	case !valid:
		return 0, rows.Errorf("%v", errInvalidWeight(weight))
	}
	return weight, nil
}

// checkNotes judges what was noticed in the rows of all parts.
func (r *reading) checkNotes(notes text.Notes, d text.Dialect) error {
	if r.Unweighted {
		notes.ForgetNumbers()
	}
	warnings, err := notes.Check(d)
	r.report.Warnings = append(r.report.Warnings, warnings...)
	return err
}

// conclude completes the Report.
func (r *reading) conclude() {
	report, skip := &r.report, r.skipped
	if skip.notLinks.Count > 0 {
		report.detail("%s of other types than hyperlink left out", human.Plural(skip.notLinks.Count, "row"))
	}
	if skip.notPages.Count > 0 {
		report.detail("%s to no page left out, such as %s", human.Plural(skip.notPages.Count, "link"), skip.notPages.Example)
	}
	if skip.unusedKey.Count > 0 && !r.Unweighted {
		report.warn("the attributes of %s, such as %s, have no 'weight' and were not used", human.Plural(skip.unusedKey.Count, "link"), skip.unusedKey.First())
	}
	var marked []string
	for mark, count := range slices.Backward(skip.marked[:]) {
		if count > 0 || r.DropNofollow && linkMark(mark) == nofollowLink {
			marked = append(marked, human.Plural(count, markNouns[mark]))
		}
	}
	if r.DropNofollow {
		report.detail("%s left out", strings.Join(marked, ", "))
	} else if marked != nil {
		report.detail("%s kept (%v leaves them out)", strings.Join(marked, ", "), optname.DropNofollow)
	}
	if rows := human.Plural(skip.noEnd.Count, "row"); skip.noEnd.Count > 0 && r.MissingEnds == DropMissing {
		report.detail("%s without a source or a target skipped", rows)
	} else if skip.noEnd.Count > 0 {
		report.warn("skipped %s without a source or a target, such as %s; %v takes NA for a name, and refuses an empty end", rows, skip.noEnd.First(), optname.KeepMissing)
	}
	if skip.namedNA.Count > 0 && r.MissingEnds == DetectMissing {
		report.warn("%s was taken for the name of a node; if it marks a missing value, use %v", skip.namedNA.First(), optname.DropMissing)
	}
	if skip.negative.Count > 0 {
		report.detail("%s of negative or non-finite weight dropped", human.Plural(skip.negative.Count, "link"))
	}
	if skip.zero.Count > 0 {
		report.detail("%s of weight 0 dropped", human.Plural(skip.zero.Count, "link"))
	}
	if report.SelfLoops > 0 {
		report.detail("%s dropped", human.Plural(report.SelfLoops, "self-loop"))
	}
	if r.arcs == 0 {
		report.warn("%s holds no arcs", report.Name)
	}
}
