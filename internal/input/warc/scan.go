package warc

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Options say what Scan is to find.
type Options struct {
	// Hosts names pages and targets by their hosts, which is faster than by their URLs.
	Hosts bool
	// Texts asks for the texts of anchors.
	Texts bool
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
}

// Counts say what the archives held.
type Counts struct {
	// Pages are HTML pages, and Redirects are responses that only redirect.
	Pages, Redirects int64
	// Revisits are responses whose body the crawler did not store again.
	Revisits int64
	// Broken are the pages that were skipped.
	Broken int64
	// FirstBroken says where the first of those is, and what is wrong with it.
	FirstBroken string
}

// Scan calls visit for each page of the archives, in no fixed order. Worker
// numbers are below par.Workers(opts.Threads).
//
// Each worker reads an archive of its own while there are any left, and then joins
// the others. Workers that share an archive take turns to decompress a batch, and
// parse their batches side by side.
func Scan(files []*stream.File, opts Options, visit func(worker int, page *Page) error) (Counts, error) {
	s := scan{archives: make([]archive, len(files))}
	for i, file := range files {
		s.archives[i].file = file
	}
	s.end.Store(int64(len(files)))
	workers := par.Workers(opts.Threads)
	par.Each(workers, workers, func(_, number int) {
		w := worker{parser: newParser(opts), visit: func(page *Page) error { return visit(number, page) }}
		for i := s.taken.Add(1) - 1; i < s.end.Load(); i = s.taken.Add(1) - 1 {
			s.drain(i, &w)
		}
		for i := range s.end.Load() {
			s.drain(i, &w)
		}
	})
	var total Counts
	var err error
	for i := range s.archives {
		a := &s.archives[i]
		a.close()
		total.add(a.counts)
		total.FirstBroken, err = cmp.Or(total.FirstBroken, a.counts.FirstBroken), cmp.Or(err, a.err)
	}
	return total, err
}

func (c *Counts) add(other Counts) {
	c.Pages += other.Pages
	c.Redirects += other.Redirects
	c.Revisits += other.Revisits
	c.Broken += other.Broken
}

// scan is what the workers of one Scan share.
type scan struct {
	archives []archive
	taken    atomic.Int64 // how many archives have a worker
	// end is the first archive that failed, or else their number. Those before it
	// are read to their ends, so that the error does not depend on timing.
	end atomic.Int64
}

// drain works on archive i until that has no more batches.
func (s *scan) drain(i int64, w *worker) {
	a := &s.archives[i]
	for more := true; more && i < s.end.Load(); {
		var err error
		more, err = a.fill(&w.batch)
		if err == nil {
			err = w.parseBatch(a)
			w.shrink()
		}
		if err != nil {
			a.fail(err)
			for end := s.end.Load(); i < end && !s.end.CompareAndSwap(end, i); {
				end = s.end.Load()
			}
		}
	}
}

// archive is a file while it is read.
type archive struct {
	file *stream.File

	reading    sync.Mutex // guards the next four fields
	stream     *stream.Stream
	records    *recordReader
	done       bool
	compressed bool // set before the first batch, and then only read

	counting sync.Mutex // guards the fields below
	counts   Counts
	brokenAt int64 // the offset of counts.FirstBroken
	err      error
}

// fill reads the next batch, which may be empty, and reports whether more may follow.
func (a *archive) fill(b *batch) (more bool, err error) {
	a.reading.Lock()
	defer a.reading.Unlock()
	b.records = b.records[:0]
	if a.done {
		return false, nil
	}
	if a.stream == nil {
		a.stream, err = a.file.Open()
		if err != nil {
			a.done = true
			return false, err
		}
		a.compressed = len(a.stream.Compression) > 0
		a.records = newRecordReader(a.stream.Reader, a.compressed)
	}
	if err = a.records.fill(b); err == nil {
		return true, nil
	}
	a.close()
	if errors.Is(err, io.EOF) {
		return false, nil
	}
	return false, a.file.Explain(err)
}

func (a *archive) close() {
	if a.stream != nil {
		a.stream.Close()
	}
	a.stream, a.records, a.done = nil, nil, true
}

func (a *archive) fail(err error) {
	a.counting.Lock()
	defer a.counting.Unlock()
	a.err = cmp.Or(a.err, err)
}

// noteBroken remembers a broken page if it is the first of its archive.
func (a *archive) noteBroken(offset int64, fault error) {
	a.counting.Lock()
	defer a.counting.Unlock()
	if a.counts.FirstBroken == "" || offset < a.brokenAt {
		a.brokenAt = offset
		a.counts.FirstBroken = fmt.Sprintf("the one in %s at %s, which %v", a.file.Name, place(offset, a.compressed), fault)
	}
}

// worker is the memory of one goroutine.
type worker struct {
	batch  batch
	parser *parser
	visit  func(*Page) error
}

// maxKept is the size beyond which a worker does not keep its buffers for the next batch.
const maxKept = 2 << 20

// shrink gives up the memory that an unusually large page took.
func (w *worker) shrink() {
	p := w.parser
	if max(cap(w.batch.data), p.decoder.buffers[0].Cap(), p.decoder.buffers[1].Cap()) > maxKept {
		w.batch, w.parser = batch{}, newParser(Options{Hosts: p.resolver.hosts, Texts: p.withTexts})
	}
}

func (w *worker) parseBatch(a *archive) error {
	var counts Counts
	for i := range w.batch.records {
		rec := &w.batch.records[i]
		found, fault := w.parser.parse(rec)
		switch {
		case fault != nil:
			counts.Broken++
			a.noteBroken(rec.offset, fault)
		case found == revisit:
			counts.Revisits++
		case found == redirection:
			counts.Redirects++
		case found == htmlPage:
			counts.Pages++
		}
		if found == htmlPage || found == redirection {
			if err := w.visit(&w.parser.Page); err != nil {
				return err
			}
		}
	}
	a.counting.Lock()
	defer a.counting.Unlock()
	a.counts.add(counts)
	return nil
}
