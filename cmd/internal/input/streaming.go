package input

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// Streaming decides whether a verb leaves the arcs in their .csrz file and decodes them
// in each pass: when the graph would not fit in memory, or under --memory.
type Streaming struct {
	// Obstacle is a flag of the verb's own that needs the arcs in memory, or "".
	Obstacle string

	reader    *Reader
	limit     mem.Size
	allowance int64 // the bytes for arrays under the limit
}

// StreamedNeed is the memory that a verb takes on a streamed graph.
type StreamedNeed struct {
	Vectors Need // whatever the number of threads
	// Block is what each thread takes, given the size of the largest block.
	Block Need
	// Loaded is what the verb adds to a loaded graph when it runs at full speed. If that fits
	// under --memory, the graph is loaded. With nil it is always streamed.
	Loaded Need
	// Matching is the bytes a node while files are matched to the names of all nodes,
	// which are held only then. It is 0 if there are no such files.
	Matching int64
}

// Declare adds --memory to a verb that reads its graph with r.
func (s *Streaming) Declare(cmd *cobra.Command, r *Reader) {
	s.reader = r
	cli.InSection(cmd, cli.SectionRunning, func(flags *pflag.FlagSet) {
		job.MemoryFlag(flags, &s.limit, "use at most `SIZE` of memory, such as 4GiB, by leaving arcs in their .csrz file")
	})
}

// Open returns the file to stream, and enters it in the summary and the digest. It
// returns nil if the verb is to load the graph, or run on several processes.
func (s *Streaming) Open(ctx context.Context, path string, need StreamedNeed) (*File, error) {
	j := s.reader.job
	defer j.Loading.Start()()
	var (
		f   *File
		err error
	)
	switch {
	case j.Host != nil && s.limit != 0:
		err = cli.Usagef("--memory streams a file, but this graph is already in memory; leave it out")
	case j.Host != nil:
	case s.limit == 0:
		f, err = s.openUnlessItFits(path)
	default:
		f, err = s.openUnderCap(path, need.Loaded)
	}
	j.Summary.Truth("streamed", f != nil)
	if f == nil {
		return nil, err
	}
	err = s.fit(f, need)
	if err == nil {
		err = f.describe(ctx)
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// readingObstacle returns a reading flag that cannot be applied a block at a time, or "".
func (s *Streaming) readingObstacle() string {
	switch r := s.reader; {
	case r.Undirected:
		return "--undirected"
	case r.Reverse:
		return "--reverse"
	case r.Fold != formats.NoFold:
		return "--fold"
	case r.Vertices != "":
		return "--vertices"
	}
	return ""
}

// openUnderCap applies --memory, and returns nil if the loaded graph and its need fit under it.
func (s *Streaming) openUnderCap(path string, loaded Need) (*File, error) {
	if err := job.CheckMemoryFlag(s.limit); err != nil {
		return nil, err
	}
	switch {
	case s.reader.job.Group != nil:
		return nil, cli.Usagef("--memory does not work on several processes, each of which holds its share of the arcs; leave it out, or run one process")
	case s.readingObstacle() != "":
		return nil, cli.Usagef("%s does not work with --memory; give it to linkwinnow import instead", s.readingObstacle())
	case s.Obstacle != "":
		return nil, cli.Usagef("%s needs the arcs in memory; leave out either it or --memory", s.Obstacle)
	}
	f, err := s.reader.index(path)
	if errors.Is(err, errNoIndex) {
		return nil, cli.Usagef("--memory needs a plain .csrz file, which %s is not; convert it with linkwinnow import, which takes --memory too", path)
	}
	if err != nil {
		return nil, err
	}
	s.allowance = s.reader.job.CapMemory(int64(s.limit))
	if loaded != nil && f.loadedBytes(loaded) <= mem.Available() {
		return nil, f.Close()
	}
	return f, nil
}

func (s *Streaming) openUnlessItFits(path string) (*File, error) {
	r := s.reader
	if r.job.Group != nil || s.Obstacle != "" || s.readingObstacle() != "" || r.fits(path) {
		return nil, nil
	}
	return r.index(path)
}

const (
	// advisedThreads is the most threads whose buffers count in the cap that a refusal advises.
	advisedThreads = 2
	// Without a cap, 1/unusedParts of the free memory is left unused. The collector, other
	// programs and the system's cache of the file need room too.
	unusedParts = 4
)

// fit gives up the threads for whose buffers there is no room, and sets the file's Spare. It
// refuses a graph that does not fit with one thread.
func (s *Streaming) fit(f *File, need StreamedNeed) error {
	j, nodes := s.reader.job, int64(f.Nodes())
	vectors, buffers := f.bytes(need.Vectors), need.Block(int64(f.MostRows()), f.LargestBlock(), f.Weighted())
	var matching int64
	if need.Matching > 0 {
		matching = f.NameBytes() + need.Matching*nodes
	}
	onThreads := func(threads int) int64 { return max(vectors+int64(threads)*buffers, matching) }
	if err := f.check(", even streamed,", onThreads(1)); err != nil {
		if enough := job.LimitFor(onThreads(advisedThreads)); s.limit != 0 && s.limit < enough {
			return fmt.Errorf("%w; give --memory at least %v", err, enough)
		}
		return err
	}
	reason := ""
	if s.limit == 0 {
		j.CapMemory(math.MaxInt64)
		reason = fmt.Sprintf(", as the %v to load it are not free", mem.Size(f.loadedBytes(s.reader.Need)))
	}
	free := mem.Available()
	j.Threads = int(min(int64(j.Threads), max((free-vectors)/max(buffers, 1), 1)))
	// What is spare chooses the solver, so under a cap it does not follow the garbage of the moment.
	usable := min(free, s.allowance)
	if s.limit == 0 {
		usable = free - free/unusedParts
	}
	f.Spare = max(usable-vectors-int64(j.Threads)*buffers, 0)
	j.Note("%s: streaming it on %s%s; %s needs about %v", f.Path, human.Plural(j.Threads, "thread"), reason,
		j.Verb(), mem.Size(onThreads(j.Threads)))
	return nil
}

// describe enters the graph in the summary and the digest. Self-loops to drop take a pass
// to count.
func (f *File) describe(ctx context.Context) error {
	r, arcs := f.reader, f.Arcs()
	if f.dropsSelfLoops() {
		var kept atomic.Int64
		err := f.Reader().Each(ctx, r.job.CSROptions(), func(_ uint32, rows csr.Adjacency) { kept.Add(rows.Arcs()) })
		if err != nil {
			return f.Named(err)
		}
		arcs = kept.Load()
		r.Report.SelfLoops = f.Arcs() - arcs
		r.job.Note("dropped %s", human.Plural(r.Report.SelfLoops, "self-loop"))
	}
	r.describeGraph(f.Path, f.Nodes(), arcs)
	return nil
}

// Reader returns the arcs of the file, as the reading flags leave them.
func (f *File) Reader() *csr.BlockReader {
	return &csr.BlockReader{File: f.File, DropSelfLoops: !f.reader.KeepSelfLoops, Unweighted: f.reader.Unweighted}
}

// Named adds the file's path to an error that tells of damage.
func (f *File) Named(err error) error {
	if errors.Is(err, csr.ErrDamaged) {
		return fmt.Errorf("%s: %w", f.Path, err)
	}
	return err
}

// NamesAtOnce is how many names of a streamed graph are read at a time.
const NamesAtOnce = 1 << 17

// NamesOf returns the names of some nodes, in the order given.
func (f *File) NamesOf(ctx context.Context, nodes []uint32) (*csr.Names, error) {
	places := make([]int, len(nodes))
	for i := range places {
		places[i] = i
	}
	slices.SortFunc(places, func(a, b int) int { return cmp.Compare(nodes[a], nodes[b]) })
	var (
		picked = make([]string, len(nodes))
		names  = csr.SequentialNames(0, 0) // of the nodes from first on
		first  uint32
		err    error
	)
	for _, place := range places {
		u := nodes[place]
		if int(u-first) >= names.Len() {
			first = u
			names, err = f.Names(ctx, u, uint32(min(int(u)+NamesAtOnce, f.Nodes())), csr.Options{Threads: f.reader.job.Threads})
			if err != nil {
				return nil, f.Named(err)
			}
		}
		picked[place] = names.Name(u - first)
	}
	return csr.TextNames(picked), nil
}
