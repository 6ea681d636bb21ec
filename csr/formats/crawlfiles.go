package formats

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/warc"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// This file chooses which of a crawler's files to read.

var warcEnding = lazyregexp.New(`\.(warc|wat)$`)

func hasWARCName(f *stream.File) bool { return warcEnding.MatchString(f.Base()) }

// isWARC goes by the content only if the name does not say so, so that a damaged
// file in a folder is an error and is not passed over.
func isWARC(f *stream.File) bool {
	if hasWARCName(f) {
		return true
	}
	head, err := f.Head()
	if err != nil {
		return unfinishedWARC.MatchString(f.Base())
	}
	return warc.IsArchive(head)
}

// unfinishedWARC matches the names that crawlers and downloads give a file until it is whole.
var unfinishedWARC = lazyregexp.New(`\.(warc|wat)(\.gz|\.zst)?\.(open|invalid|part|tmp)$`)

// isCrawl reports whether files are a crawler's output.
func isCrawl(files []*stream.File) bool {
	return slices.ContainsFunc(files, hasWARCName) || len(files) > 0 && isWARC(files[0])
}

// chooseCrawl picks the WARC and WAT files of a folder. It passes over indexes and
// logs, and Common Crawl's WET files, which hold only the text of pages.
func (in *input) chooseCrawl(container string, files []*stream.File) ([]*stream.File, error) {
	if old := filter(files, hasEnding(".arc")); len(old) > 0 {
		in.warnings = append(in.warnings, fmt.Sprintf("passed over %s in the older format ARC, such as %s; convert them to WARC",
			human.Plural(len(old), "file"), old[0].Name))
	}
	files = filter(files, func(f *stream.File) bool { return !hasEnding(".wet")(f) && isWARC(f) })
	if len(files) == 0 {
		return nil, fmt.Errorf("%s holds only WET files, which have no links; give the crawl's WAT or WARC files", container)
	}
	return files, nil
}

// withoutRedundantWAT leaves out each WAT file that digests one of the WARC files, and warns
// of other files that repeat each other. It tells both by the ids of their first records.
func (r *reading) withoutRedundantWAT(ctx context.Context, files []*stream.File) ([]*stream.File, error) {
	ids, isWAT := make([][]string, len(files)), make([]bool, len(files))
	err := par.Try(ctx, r.Threads, len(files), func(_, i int) error {
		head, err := files[i].Head()
		if err == nil && !warc.IsArchive(head) {
			return fmt.Errorf("%s has no WARC record at offset 0; if it is no WARC or WAT file, leave it out, or else fetch it again", files[i].Name)
		}
		ids[i], isWAT[i] = warc.Origin(head)
		return err
	})
	if err != nil {
		return nil, err
	}
	var kept []*stream.File
	var redundant, repeats []string
	owners := map[string]int{}
	for _, takeWAT := range []bool{false, true} {
		for i, file := range files {
			if isWAT[i] != takeWAT {
				continue
			}
			if owner := claim(owners, ids[i], i); owner != i && isWAT[owner] != isWAT[i] {
				redundant = append(redundant, fmt.Sprintf("%s of %s", file.Name, filepath.Base(files[owner].Name)))
				continue
			} else if owner != i {
				repeats = append(repeats, fmt.Sprintf("%s as %s", file.Name, files[owner].Name))
			}
			kept = append(kept, file)
		}
	}
	if redundant != nil {
		r.report.warn("left out %s whose WARC was read, such as %s; give only the WAT files to read those, which is faster",
			human.Plural(len(redundant), "WAT file"), redundant[0])
	}
	if repeats != nil {
		r.report.warn("%s started with the same records as another, such as %s; their links count again, so give only one of each",
			human.Plural(len(repeats), "file"), repeats[0])
	}
	return kept, nil
}

// claim returns the file that owns one of the ids. If there is none, the given file becomes their owner.
func claim(owners map[string]int, ids []string, file int) int {
	for _, id := range ids {
		if owner, taken := owners[id]; taken {
			return owner
		}
	}
	for _, id := range ids {
		owners[id] = file
	}
	return file
}
