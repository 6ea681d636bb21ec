package cluster

import (
	"context"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// sealBytes is how many bytes at the end of a .csrz file identify it. They include the
// checksum of the index, which in turn covers every block.
const sealBytes = 32

// Graph is a graph whose nodes are divided among the processes of a group. It holds
// no arcs: Load reads them.
type Graph struct {
	outline *shard.Shard // with the names of the own nodes, once they have been read
	path    string
	file    *os.File
	csrz    *csr.File
}

// Open reads the index of a .csrz file, and splits its nodes into ranges of about
// equal work. Each process may have a copy of its own.
func Open(processes *Group, path string) (*Graph, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	g := &Graph{path: path, file: file}
	if err := g.readIndex(processes.members); err != nil {
		file.Close()
		return nil, err
	}
	return g, nil
}

func (g *Graph) readIndex(processes *group.Group) error {
	info, err := g.file.Stat()
	if err != nil {
		return err
	}
	magic := make([]byte, len(csr.Magic))
	if _, err := g.file.ReadAt(magic, 0); err != nil || string(magic) != csr.Magic {
		return fmt.Errorf("%s is not a .csrz file, the only kind that processes can load in parts; convert it with %v", g.path, optname.Import)
	}
	g.csrz, err = csr.Open(g.file, info.Size())
	if err != nil {
		return g.named(err)
	}
	g.outline = shard.Outline(processes, g.csrz.Split(processes.Size()))

	seal := crc32.NewIEEE()
	if _, err := io.Copy(seal, io.NewSectionReader(g.file, info.Size()-sealBytes, sealBytes)); err != nil {
		return err
	}
	seals, err := group.AllGather(processes, seal.Sum32())
	if other := slices.IndexFunc(seals, func(seal uint32) bool { return seal != seals[0] }); other >= 0 {
		return fmt.Errorf("%s is not the same file for processes 0 and %d; copy it again", g.path, other)
	}
	return err
}

// Close closes the file. Parts stay usable. It is not collective.
func (g *Graph) Close() error { return g.file.Close() }

// Nodes returns the number of nodes of all processes. It is not collective.
func (g *Graph) Nodes() int { return g.outline.Nodes }

// Range returns the nodes that this process owns, which are those in [lo, hi) and may
// be none. The ranges follow each other in the order of the processes. It is not
// collective.
func (g *Graph) Range() (lo, hi uint32) {
	return g.outline.First(), g.outline.First() + uint32(g.outline.Own)
}

// Names reads the names of the nodes in [lo, hi), whoever owns them, and numbers
// them from 0. It is not collective.
func (g *Graph) Names(ctx context.Context, lo, hi uint32, opts csr.Options) (*csr.Names, error) {
	names, err := g.csrz.Names(ctx, lo, hi, opts)
	return names, g.named(err)
}

// readOwnNames gives the outline the names of this process's range, unless it has them.
func (g *Graph) readOwnNames(ctx context.Context, opts csr.Options) (err error) {
	if g.outline.Names == nil {
		lo, hi := g.Range()
		g.outline.Names, err = g.Names(ctx, lo, hi, opts)
	}
	return err
}

// named puts the path of the file in front of an error.
func (g *Graph) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", g.path, err)
}
