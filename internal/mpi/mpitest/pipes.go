package mpitest

import (
	"slices"
	"sync"
)

// Simulate runs a job of so many processes as goroutines of this one, without MPI,
// and returns the error of each.
func Simulate(size int, process func(Pipe) error) []error {
	links, errs := make([][]chan []byte, size), make([]error, size)
	for from := range links {
		for range size {
			links[from] = append(links[from], make(chan []byte, 1))
		}
	}
	var processes sync.WaitGroup
	for index := range size {
		processes.Go(func() { errs[index] = process(Pipe{index, links}) })
	}
	processes.Wait()
	return errs
}

// Pipe is a transport between goroutines.
type Pipe struct {
	index int
	links [][]chan []byte // by sender and receiver
}

// Index returns the number of this process.
func (p Pipe) Index() int { return p.index }

// Size returns the number of processes.
func (p Pipe) Size() int { return len(p.links) }

// Exchange sends to every process, and then receives from each.
func (p Pipe) Exchange(receive, send [][]byte) error {
	for q, message := range send {
		p.links[p.index][q] <- slices.Clone(message)
	}
	for q, buffer := range receive {
		message := <-p.links[q][p.index]
		if len(message) != len(buffer) {
			panic("mpitest: the processes are out of step")
		}
		copy(buffer, message)
	}
	return nil
}
