package cluster

import (
	"slices"
	"sync"
)

// Alone returns a group of this process only.
func Alone() *Group { return NewGroup(pipes{links: newLinks(1)}) }

// Simulate runs a job of so many processes as goroutines of this one, and returns
// what Close gave each.
func Simulate(size int, process func(*Group) error) []error {
	links, errs := newLinks(size), make([]error, size)
	var wg sync.WaitGroup
	for index := range size {
		wg.Go(func() {
			g := NewGroup(pipes{index, links})
			errs[index] = g.Close(process(g))
		})
	}
	wg.Wait()
	return errs
}

// pipes is a Transport between goroutines.
type pipes struct {
	index int
	links [][]chan []byte // by sender and receiver
}

func newLinks(size int) [][]chan []byte {
	links := make([][]chan []byte, size)
	for from := range links {
		for range size {
			links[from] = append(links[from], make(chan []byte, 1))
		}
	}
	return links
}

func (p pipes) Index() int { return p.index }
func (p pipes) Size() int  { return len(p.links) }
func (pipes) Close()       {}

func (p pipes) AllGather(all, mine []byte) {
	receive := make([][]byte, p.Size())
	for q := range receive {
		receive[q] = all[q*len(mine):][:len(mine)]
	}
	p.Exchange(receive, slices.Repeat([][]byte{mine}, p.Size()))
}

func (p pipes) Exchange(receive, send [][]byte) {
	for q, message := range send {
		p.links[p.index][q] <- slices.Clone(message)
	}
	for q, buffer := range receive {
		message := <-p.links[q][p.index]
		if len(message) != len(buffer) {
			panic("cluster: the processes are out of step")
		}
		copy(buffer, message)
	}
}
