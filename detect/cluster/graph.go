package cluster

import (
	"context"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// sealBytes is how much of its end tells one .csrz file from another. It covers the
// checksum of the index, which in turn covers every block.
const sealBytes = 32

// Graph is a graph whose nodes are divided among the processes of a group. It holds
// no arcs: Load reads them.
type Graph struct {
	split partition
	path  string
	file  *os.File
	csrz  *csr.File
	own   *csr.Names // of this process's range, once they have been read
}

// partition says which process of a group owns which nodes.
type partition struct {
	group *group.Group
	// Process q owns the nodes in [bounds[q], bounds[q+1]).
	bounds []uint32
}

// undivided returns the partition of a process that works alone on so many nodes.
func undivided(nodes int) partition { return partition{group.Alone(), []uint32{0, uint32(nodes)}} }

func (p partition) nodes() int { return int(p.bounds[len(p.bounds)-1]) }

// owned returns the range of this process.
func (p partition) owned() (lo, hi uint32) {
	return p.bounds[p.group.Index()], p.bounds[p.group.Index()+1]
}

// Open reads the index of a .csrz file, and splits its nodes into ranges of about
// equal work. Each process may have a copy of its own.
func Open(processes *Group, path string) (*Graph, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	g := &Graph{split: partition{group: processes.members}, path: path, file: file}
	if err := g.readIndex(); err != nil {
		file.Close()
		return nil, err
	}
	return g, nil
}

func (g *Graph) readIndex() error {
	info, err := g.file.Stat()
	if err != nil {
		return err
	}
	magic := make([]byte, len(csr.Magic))
	if _, err := g.file.ReadAt(magic, 0); err != nil || string(magic) != csr.Magic {
		return fmt.Errorf("%s is not a .csrz file, the only kind that processes can load in parts; convert it with linkwinnow import", g.path)
	}
	g.csrz, err = csr.Open(g.file, info.Size())
	if err != nil {
		return g.named(err)
	}
	g.split.bounds = g.csrz.Split(g.split.group.Size())

	seal := crc32.NewIEEE()
	if _, err := io.Copy(seal, io.NewSectionReader(g.file, info.Size()-sealBytes, sealBytes)); err != nil {
		return err
	}
	seals, err := group.AllGather(g.split.group, seal.Sum32())
	if other := slices.IndexFunc(seals, func(seal uint32) bool { return seal != seals[0] }); other >= 0 {
		return fmt.Errorf("%s is not the same file for processes 0 and %d; copy it again", g.path, other)
	}
	return err
}

// Close closes the file. Parts stay usable. It is not collective.
func (g *Graph) Close() error { return g.file.Close() }

// Nodes returns the number of nodes of all processes. It is not collective.
func (g *Graph) Nodes() int { return g.split.nodes() }

// Range returns the nodes that this process owns, which are those in [lo, hi) and may
// be none. The ranges follow each other in the order of the processes. It is not
// collective.
func (g *Graph) Range() (lo, hi uint32) { return g.split.owned() }

// Names reads the names of the nodes in [lo, hi), whoever owns them, and numbers
// them from 0. It is not collective.
func (g *Graph) Names(ctx context.Context, lo, hi uint32, opts csr.Options) (*csr.Names, error) {
	names, err := g.csrz.Names(ctx, lo, hi, opts)
	return names, g.named(err)
}

// ownNames returns the names of this process's range, which it reads once.
func (g *Graph) ownNames(ctx context.Context, opts csr.Options) (_ *csr.Names, err error) {
	if g.own == nil {
		lo, hi := g.split.owned()
		g.own, err = g.Names(ctx, lo, hi, opts)
	}
	return g.own, err
}

func (g *Graph) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", g.path, err)
}
