package verbs

import (
	"context"

	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// suspectSuspicion is the suspicion from which the members of a group are suspects.
const suspectSuspicion = 0.5

// findLeaky is farms --leaky.
func (v *farmsVerb) findLeaky(ctx context.Context, path string) error {
	if err := v.refuseBeside("leaky", append([]string{"method", "no-stationary", "eigenvectors"}, eigenvectorFlags...)); err != nil {
		return err
	}
	g, err := v.reader.Graph(ctx, path)
	if err != nil {
		return err
	}
	domains, err := formats.FindDomains(ctx, g.Names(), v.CSROptions())
	if err != nil {
		return err
	}
	if domains.URLs {
		v.Note("the nodes are pages; --fold host or --fold domain also finds the farms whose links join different pages of their sites")
	}
	problem := farm.SearchProblem{Graph: g, Damping: v.damping, Domains: domains.Domain}
	if g.Nodes() > 0 {
		walk, err := rank.Solve(ctx, rank.Problem{Graph: g, Damping: v.damping}, v.heldOptions())
		if err != nil {
			return err
		}
		v.checkHeld(walk)
		problem.PageRank = walk.Scores
	}
	res, err := farm.FindGroups(ctx, problem, farm.SearchOptions{Threads: v.Threads, Progress: v.Progress})
	if err != nil {
		return err
	}
	v.describeGroups(res.Groups)

	groups := table.Table{Len: len(res.Groups), Columns: groupColumns(g.Names(), res.Groups, func(row int) int { return row })}
	v.table.Preview(groups, nil)
	if v.perFarm != "" {
		v.Digest.Fact("Wrote", "%s: %s", v.perFarm, human.Plural(groups.Len, "group"))
		if err := output.ExtraTable(ctx, v.Job, v.perFarm, groups); err != nil {
			return err
		}
	}
	return v.table.Save(ctx, groupMemberTable(g.Names(), res.Groups, v.Threads), nil)
}

// describeGroups enters what was found in the summary and the digest.
func (v *farmsVerb) describeGroups(groups []farm.Group) {
	var members, unusual, suspects int
	for _, g := range groups {
		members += len(g.Nodes)
		if g.Suspicion >= suspectSuspicion {
			unusual++
			suspects += len(g.Nodes)
		}
	}
	v.Summary.Count("groups", len(groups))
	v.Summary.Count("group_nodes", members)
	v.Summary.Count("unusual_groups", unusual)
	v.Summary.Count("suspects", suspects)
	if len(groups) == 0 {
		v.Digest.Fact("Found", "no group that keeps more of its PageRank than is usual in this graph")
		return
	}
	v.Digest.Fact("Found", "%s with %s", human.Plural(len(groups), "group"), human.Plural(members, "node"))
	v.Digest.Fact("Suspect", "%s with %s, at a suspicion of %g or more. That is a lead and not a verdict: a close community keeps its PageRank too",
		human.Plural(unusual, "group"), human.Plural(suspects, "node"), suspectSuspicion)
}

// groupColumns describes in each row the group with the index that groupOf gives.
func groupColumns(names table.Namer, groups []farm.Group, groupOf func(row int) int) []table.Column {
	return []table.Column{
		table.IntFunc("group", func(row int) (int64, bool) { return int64(groupOf(row) + 1), true }),
		table.IntFunc("size", func(row int) (int64, bool) { return int64(len(groups[groupOf(row)].Nodes)), true }),
		table.FloatFunc("kept", func(row int) float64 { return groups[groupOf(row)].Kept }),
		table.FloatFunc("usual", func(row int) float64 { return groups[groupOf(row)].Usual }),
		table.FloatFunc("gain", func(row int) float64 { return groups[groupOf(row)].Gain }),
		table.FloatFunc("suspicion", func(row int) float64 { return groups[groupOf(row)].Suspicion }),
		table.Names("top_node", nameFunc(func(dst []byte, row uint32) []byte { return names.Append(dst, groups[groupOf(int(row))].Target) })),
	}
}

// groupMemberTable has one row a member, group after group.
func groupMemberTable(names table.Namer, groups []farm.Group, threads int) table.Table {
	members, groupOf := listMembers(names, len(groups), threads, func(i int) []uint32 { return groups[i].Nodes })
	columns := groupColumns(names, groups, func(row int) int { return int(groupOf[row]) })
	return table.Table{Len: len(groupOf), Columns: append([]table.Column{table.Names("node", members)}, columns...)}
}
