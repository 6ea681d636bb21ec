package verbs

import (
	"context"

	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// rankStreamed is rank on a graph whose arcs stay in their file.
func (v *rankVerb) rankStreamed(ctx context.Context, f *input.File) error {
	v.options.SpareMemory = f.Spare
	p, err := v.streamedProblem(ctx, f)
	if err != nil {
		return err
	}
	res, err := cluster.RankFile(ctx, f.Reader(), p, v.withCheckpoints())
	if err != nil {
		return f.Named(err)
	}
	mem.Dropped(8 * int64(f.Nodes()))
	v.describeRank(res)
	return v.writeStreamedScores(ctx, f, res.Scores)
}

// streamedProblem reads the files that the flags name. Only that needs all names at once.
func (v *rankVerb) streamedProblem(ctx context.Context, f *input.File) (rank.Problem, error) {
	if v.inputFiles() == 0 {
		return v.problem(), nil
	}
	defer v.Loading.Start()()
	defer mem.Dropped(f.NameBytes())
	names, err := f.Names(ctx, 0, uint32(f.Nodes()), v.CSROptions())
	if err != nil {
		return rank.Problem{}, f.Named(err)
	}
	return v.readRankProblem(ctx, namesOnly{names})
}

// writeStreamedScores writes the scores with a range of the names at a time.
func (v *rankVerb) writeStreamedScores(ctx context.Context, f *input.File, scores []float64) error {
	defer v.Writing.Start()()
	top := par.Top(v.Threads, max(v.table.Top, output.DefaultPreviewRows), scores, nil)
	names, err := f.NamesOf(ctx, top)
	if err != nil {
		return err
	}
	highest := make([]float64, len(top))
	for i, u := range top {
		highest[i] = scores[u]
	}
	if v.table.Top > 0 {
		return v.table.Write(ctx, scoreTable(names, highest), nil)
	}
	v.table.Preview(scoreTable(names, highest), nil)
	return v.table.SaveParts(ctx, len(scores), func(yield func(table.Table, error) bool) {
		for lo := 0; lo == 0 || lo < len(scores); lo += input.NamesAtOnce { // an empty table has a header too
			hi := min(lo+input.NamesAtOnce, len(scores))
			names, err := f.Names(ctx, uint32(lo), uint32(hi), csr.Options{Threads: v.Threads})
			if !yield(scoreTable(names, scores[lo:hi]), f.Named(err)) {
				return
			}
		}
	})
}
