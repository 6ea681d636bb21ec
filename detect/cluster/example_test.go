package cluster_test

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"sync"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
)

// channels is a Transport between goroutines, which stand in for processes here.
type channels struct {
	index int
	links [][]chan []byte // by sender and receiver
}

func (c channels) Index() int { return c.index }
func (c channels) Size() int  { return len(c.links) }

func (c channels) Exchange(receive, send [][]byte) error {
	for q, message := range send {
		c.links[c.index][q] <- slices.Clone(message)
	}
	for q, buffer := range receive {
		copy(buffer, <-c.links[q][c.index])
	}
	return nil
}

// analyse is what every process does.
func analyse(ctx context.Context, processes *cluster.Group, path string) error {
	g, err := cluster.Open(processes, path)
	if err != nil {
		return err
	}
	defer g.Close()
	part, err := g.Load(ctx, cluster.LoadOptions{})
	if err != nil {
		return err
	}
	pageRank, err := cluster.Rank(ctx, part, rank.Problem{}, cluster.RankOptions{})
	if err != nil {
		return err
	}
	top, err := g.Top(ctx, pageRank.Scores, 2, csr.Options{})
	if err != nil {
		return err
	}
	found, err := cluster.Farms(ctx, part, cluster.FarmProblem{}, farm.Options{})
	if err != nil || !processes.Leads() {
		return err
	}
	for i, score := range top.Scores {
		fmt.Printf("%s %.3f\n", top.Names.Name(uint32(i)), score)
	}
	for _, u := range found.Farms[0].Nodes {
		fmt.Printf("%s is in a farm\n", found.AppendName(nil, u))
	}
	return nil
}

// save writes a small graph as a .csrz file.
func save(ctx context.Context, file *os.File) error {
	b := csr.Builder{Names: csr.TextNames([]string{"news", "wiki", "casino", "booster"})}
	for _, arc := range [][2]uint32{{0, 1}, {0, 2}, {2, 3}, {3, 2}} {
		b.Add(arc[0], arc[1])
	}
	_, _, err := b.Write(ctx, file, csr.WriteOptions{})
	return cmp.Or(err, file.Close())
}

func Example() {
	ctx := context.Background()
	file, err := os.CreateTemp("", "*.csrz")
	if err == nil {
		defer os.Remove(file.Name())
		err = save(ctx, file)
	}
	if err != nil {
		fmt.Println(err)
		return
	}

	const size = 2
	links := make([][]chan []byte, size)
	for from := range links {
		for range size {
			links[from] = append(links[from], make(chan []byte, 1))
		}
	}
	var all sync.WaitGroup
	for index := range size {
		all.Go(func() {
			err := cluster.Run(channels{index, links}, func(processes *cluster.Group) error {
				return analyse(ctx, processes, file.Name())
			})
			if err != nil {
				fmt.Println(err)
			}
		})
	}
	all.Wait()
	// Output:
	// casino 0.441
	// booster 0.429
	// casino is in a farm
	// booster is in a farm
}
