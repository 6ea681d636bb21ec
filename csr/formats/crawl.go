package formats

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/warc"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

const (
	// crawlBatchBytes is how many bytes of names a worker takes before it hands its arcs over.
	crawlBatchBytes = 256 << 10
	// maxCachedDomains is how many hosts a worker remembers the domains of.
	maxCachedDomains = 1 << 12
	// Under a cap on memory, repeated links are added up in 1/mergeShare of it.
	mergeShare = 16
)

// readCrawl reads the links in WARC and WAT files. It folds names and adds up
// repeated links as they come, so that its memory follows the graph and not the files.
func (r *reading) readCrawl(ctx context.Context, files []*stream.File) error {
	if len(r.Columns) > 0 {
		return fmt.Errorf("%s is WARC, which has no columns to choose; leave out %v", files[0].Name, optname.Columns)
	}
	files, err := r.withoutRedundantWAT(ctx, files)
	if err != nil {
		return err
	}
	r.report.Name = files[0].Name
	track(r.Progress, "reading", files)
	arcs, err := r.newCollector()
	if err != nil {
		return err
	}
	defer arcs.Close()
	arcs.Merge(r.into.Memory / mergeShare)
	fold := r.Fold
	if r.KeepUnfolded && !r.SiteFeatures {
		fold = min(fold, FoldHost) // The hosts are folded further once they are all known.
	}
	var sites *siteTallies
	if r.SiteFeatures {
		sites = newSiteTallies()
	}
	counts, err := r.collectCrawl(files, fold, arcs, sites)
	if err != nil {
		return err
	}
	r.reportCrawl(len(files), counts)
	names, err := arcs.Resolve(ctx)
	if err != nil {
		return err
	}
	if err := r.declareCrawl(ctx, names); err != nil {
		return err
	}
	if sites != nil {
		r.report.Sites = sites.features(r.into.Names)
	}
	return arcs.Drain(ctx, func(_ uint64, a ids.Arcs) error { return r.deliver(a, false) })
}

// declareCrawl is declare for names that are in order and, unless KeepUnfolded asks for the hosts, folded already.
func (r *reading) declareCrawl(ctx context.Context, names *csr.Names) error {
	if r.vertices == nil && !r.KeepUnfolded {
		r.into.Names = names
		return nil
	}
	if err := r.declare(ctx, names); err != nil {
		return err
	}
	// Folding and adding nodes has undone the order by name.
	unsorted, sorted := r.into.Names, make([]string, r.into.Names.Len())
	for u := range sorted {
		sorted[u] = unsorted.Name(uint32(u))
	}
	slices.Sort(sorted)
	places := make([]uint32, len(sorted))
	for u := range places {
		place, _ := slices.BinarySearch(sorted, unsorted.Name(uint32(u)))
		places[u] = uint32(place)
	}
	r.thenRenumber(places)
	r.into.Names = csr.TextNames(sorted)
	return nil
}

func (r *reading) collectCrawl(files []*stream.File, fold Fold, arcs *ids.Collector, sites *siteTallies) (warc.Counts, error) {
	var workers []*crawlWorker
	for _, batch := range arcs.Encoders(r.Threads) {
		workers = append(workers, &crawlWorker{
			batch: batch, sites: sites, fold: fold, keepLoops: r.KeepSelfLoops, dropMarked: r.DropNofollow, domains: map[string][]byte{},
		})
	}
	opts := warc.Options{Hosts: fold != NoFold, Texts: sites != nil, Threads: r.Threads}
	counts, err := warc.Scan(files, opts, func(worker int, page *warc.Page) error { return workers[worker].addPage(page) })
	for _, w := range workers {
		if err == nil {
			err = w.batch.End()
		}
		r.tally(&w.skipped)
		r.report.SelfLoops += w.loops
	}
	return counts, err
}

func (r *reading) reportCrawl(files int, counts warc.Counts) {
	if files > 1 {
		r.report.detail("%s", human.Plural(files, "file"))
	}
	r.report.detail("%s and %s", human.Plural(counts.Pages, "page"), human.Plural(counts.Redirects, "redirect"))
	if counts.Revisits > 0 {
		r.report.detail("%s without content passed over", human.Plural(counts.Revisits, "revisit"))
	}
	if counts.Broken > 0 {
		r.report.warn("skipped %s, such as %s", human.Plural(counts.Broken, "broken page"), counts.FirstBroken)
	}
}

// crawlWorker turns the pages of one goroutine into arcs.
type crawlWorker struct {
	batch                 *ids.Encoder
	sites                 *siteTallies // nil unless they are wanted
	fold                  Fold
	keepLoops, dropMarked bool

	batchBytes int
	domains    map[string][]byte // by host
	skipped    skipped
	loops      int64
}

// crawlMarks translates the marks of package warc.
var crawlMarks = [...]linkMark{warc.Nofollow: nofollowLink, warc.UGC: ugcLink, warc.Sponsored: sponsoredLink}

func (w *crawlWorker) addPage(page *warc.Page) error {
	from := w.node(page.Name)
	if err := w.addArc(from, from, 0); err != nil { // A page without links is a node too.
		return err
	}
	var out outLinks
	for link := range page.Links {
		to := w.node(link.Target)
		internal, marked := bytes.Equal(from, to), link.Mark != warc.Unmarked
		if w.sites != nil && !link.Redirect {
			out.count(internal, marked)
			if !internal && len(link.Text) > 0 {
				w.sites.addText(to, link.Text)
			}
		}
		if marked {
			w.skipped.marked[crawlMarks[link.Mark]]++
		}
		switch {
		case marked && w.dropMarked:
		case internal && !w.keepLoops:
			w.loops++
		default:
			if err := w.addArc(from, to, 1); err != nil {
				return err
			}
		}
	}
	if w.sites == nil || !page.HTML {
		return nil
	}
	return w.sites.addPage(from, out)
}

func (w *crawlWorker) addArc(from, to []byte, weight float64) error {
	w.batch.AddNamed(from, to, weight)
	w.batchBytes += len(to)
	if w.batchBytes < crawlBatchBytes {
		return nil
	}
	err := w.batch.End()
	w.batch.Begin(0)
	w.batchBytes = 0
	return err
}

// node folds a host into its domain, if that is asked for. Other names are folded already.
func (w *crawlWorker) node(name []byte) []byte {
	if w.fold <= FoldHost {
		return name
	}
	domain, known := w.domains[string(name)]
	if !known {
		if len(w.domains) == maxCachedDomains {
			clear(w.domains)
		}
		domain = []byte(w.fold.Apply(string(name)))
		w.domains[string(name)] = domain
	}
	return domain
}
