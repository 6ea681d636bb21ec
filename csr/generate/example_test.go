package generate_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
)

func ExampleWeb() {
	ctx := context.Background()
	web, err := generate.Web{Hosts: 1000, Leaks: 0.5, Lures: 4, Labelled: 0.3, Seed: 1}.Build(ctx, csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(web.Graph.Nodes(), "hosts,", web.Farms, "farms")
	// Output: 1000 hosts, 12 farms
}

func ExampleCrawl() {
	ctx := context.Background()
	base, err := generate.Cycle(100).Build(ctx, csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	nodes, arcs, err := generate.Crawl{Base: base, Copies: 30, Rewired: 0.05}.Write(ctx, &file, csr.WriteOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(nodes, "nodes,", arcs, "arcs")
	// Output: 3000 nodes, 3000 arcs
}
