package csr_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/linkwinnow/linkwinnow/csr"
)

func Example() {
	b := csr.Builder{Names: csr.TextNames([]string{"news.example", "blog.example", "shop.example"})}
	b.Add(0, 2)
	b.Add(1, 2)
	b.Add(1, 2) // repeated arcs add their weights
	g, err := b.Build(context.Background(), csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	shop, _ := g.Names().Lookup("shop.example")
	in := g.In()
	for arc := in.Offsets[shop]; arc < in.Offsets[shop+1]; arc++ {
		fmt.Println(g.Names().Name(in.Neighbors[arc]), in.Weight(arc))
	}
	// Output:
	// news.example 1
	// blog.example 2
}

// Each of two processes could load its half of a file like this.
func ExampleFile_Rows() {
	ctx := context.Background()
	var b csr.Builder
	for u := range uint32(6) {
		b.Add(u, (u+1)%6)
	}
	var file bytes.Buffer
	if _, _, err := b.Write(ctx, &file, csr.WriteOptions{}); err != nil {
		log.Fatal(err)
	}

	f, err := csr.Open(bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err != nil {
		log.Fatal(err)
	}
	bounds := f.Split(2)
	rows, err := f.Rows(ctx, bounds[1], bounds[2], csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for i := range uint32(rows.Nodes()) {
		fmt.Println(bounds[1]+i, rows.Row(i))
	}
	// Output:
	// 3 [4]
	// 4 [5]
	// 5 [0]
}
