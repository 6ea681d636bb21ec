package verbs

import (
	"context"
	"iter"
	"slices"

	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// nodeColumn is a column with a number for each node.
type nodeColumn struct {
	name   string
	values []float64
}

func tableOf(names *csr.Names, columns []nodeColumn) table.Table {
	t := table.Table{Len: names.Len(), Columns: []table.Column{table.Names("node", names)}}
	for _, column := range columns {
		t.Columns = append(t.Columns, table.Floats(column.name, column.values))
	}
	return t
}

// writeColumnsInGroup writes columns that are spread over the group. The first of them
// chooses the highest rows.
func writeColumnsInGroup(ctx context.Context, j *job.Job, out *output.Table, g *cluster.Graph, columns []nodeColumn) error {
	defer j.Writing.Start()()
	best, err := highestInGroup(ctx, j, g, columns, max(out.Top, output.DefaultPreviewRows))
	if err != nil {
		return err
	}
	if out.Top > 0 {
		if j.Follows() {
			return nil
		}
		return out.Write(ctx, best, nil)
	}
	out.Preview(best, nil)

	if wanted, err := j.Group.Decide(out.Wanted()); err != nil || j.Follows() && !wanted {
		return err
	}
	turns := columnsInTurn(j.Group, columns)
	if j.Follows() {
		return group.Follow(turns)
	}
	return out.SaveParts(ctx, g.Nodes(), func(yield func(table.Table, error) bool) {
		var start, end uint32
		for part, err := range turns {
			var names *csr.Names
			if err == nil {
				start, end = end, end+uint32(len(part[0].values))
				names, err = g.Names(ctx, start, end, csr.Options{Threads: j.Threads})
			}
			if err != nil {
				yield(table.Table{}, err)
				return
			}
			if !yield(tableOf(names, part), nil) {
				return
			}
		}
	})
}

// columnsInTurn yields to the leader the columns of one process at a time.
func columnsInTurn(g *group.Group, columns []nodeColumn) iter.Seq2[[]nodeColumn, error] {
	joined := columns[0].values
	for _, column := range columns[1:] {
		joined = slices.Concat(joined, column.values)
	}
	return func(yield func([]nodeColumn, error) bool) {
		for values, err := range group.InTurn(g, joined) {
			part, rows := slices.Clone(columns), len(values)/len(columns)
			for i := range part {
				part[i].values = values[i*rows:][:rows]
			}
			if !yield(part, err) {
				return
			}
		}
	}
}

// highestInGroup returns to the leader the k rows that are highest in the first column.
func highestInGroup(ctx context.Context, j *job.Job, g *cluster.Graph, columns []nodeColumn, k int) (table.Table, error) {
	var others [][]float64
	for _, column := range columns[1:] {
		others = append(others, column.values)
	}
	top, err := g.Top(ctx, columns[0].values, k, j.CSROptions(), others...)
	if err != nil {
		return table.Table{}, err
	}
	best := []nodeColumn{{columns[0].name, top.Scores}}
	for i, values := range top.Others {
		best = append(best, nodeColumn{columns[1+i].name, values})
	}
	return tableOf(top.Names, best), nil
}
