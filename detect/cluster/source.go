package cluster

import (
	"context"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
)

// sealBytes is how much of its end tells one .csrz file from another. It covers the
// checksum of the index, which in turn covers every block.
const sealBytes = 32

// Source is a .csrz file that all processes have open, and who owns which nodes.
type Source struct {
	Ownership
	path string
	file *os.File
	csrz *csr.File
}

// Ownership says which process of a group owns which nodes.
type Ownership struct {
	Group *Group
	// Bounds has process q own the nodes in [Bounds[q], Bounds[q+1]).
	Bounds []uint32
}

// Nodes returns the number of nodes in the whole graph. It is not collective.
func (o Ownership) Nodes() int { return int(o.Bounds[len(o.Bounds)-1]) }

// own returns the range of this process.
func (o Ownership) own() (lo, hi uint32) {
	return o.Bounds[o.Group.Index()], o.Bounds[o.Group.Index()+1]
}

// Scatter returns to each process its range of the leader's values, of which there
// is one a node. Nil stays nil.
func (o Ownership) Scatter(values []float64) ([]float64, error) {
	if present, err := o.Group.Decide(values != nil); !present {
		return nil, err
	}
	return Deal(o.Group, func(q int) ([]float64, error) { return values[o.Bounds[q]:o.Bounds[q+1]], nil })
}

// Open reads the index of a .csrz file, and splits its nodes into ranges of about
// equal work. Each process may have a copy of its own.
func Open(g *Group, path string) (*Source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s := &Source{Ownership: Ownership{Group: g}, path: path, file: file}
	if err := s.readIndex(); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Source) readIndex() error {
	info, err := s.file.Stat()
	if err != nil {
		return err
	}
	magic := make([]byte, len(csr.Magic))
	if _, err := s.file.ReadAt(magic, 0); err != nil || string(magic) != csr.Magic {
		return fmt.Errorf("%s is not a .csrz file, the only kind that processes can load in parts; convert it with linkwinnow import", s.path)
	}
	s.csrz, err = csr.Open(s.file, info.Size())
	if err != nil {
		return s.named(err)
	}
	s.Bounds = s.csrz.Split(s.Group.Size())

	seal := crc32.NewIEEE()
	if _, err := io.Copy(seal, io.NewSectionReader(s.file, info.Size()-sealBytes, sealBytes)); err != nil {
		return err
	}
	seals, err := AllGather(s.Group, seal.Sum32())
	if other := slices.IndexFunc(seals, func(seal uint32) bool { return seal != seals[leader] }); other >= 0 {
		return fmt.Errorf("%s is not the same file for processes %d and %d; copy it again", s.path, leader, other)
	}
	return err
}

// Close closes the file. It is not collective.
func (s *Source) Close() { s.file.Close() }

// Names loads the names of the nodes in [lo, hi). It is not collective.
func (s *Source) Names(ctx context.Context, lo, hi uint32, opts csr.Options) (*csr.Names, error) {
	names, err := s.csrz.Names(ctx, lo, hi, opts)
	return names, s.named(err)
}

func (s *Source) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", s.path, err)
}
