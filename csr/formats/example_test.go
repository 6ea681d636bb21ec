package formats_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
)

func ExampleRead() {
	links := strings.NewReader(`Source;Target;Weight
https://blog.example.com/a;https://example.org/;1,5
https://shop.example.com/;https://example.org/about;2
`)
	g, report, err := formats.Read(context.Background(), []string{"-"}, formats.Options{Stdin: links, Fold: formats.FoldDomain})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Join(report.Details, "\n"))
	fmt.Println(g.Names().Name(0), "links to", g.Names().Name(1), "with weight", g.Out().Weight(0))
	// Output:
	// separated by semicolons
	// links from column "Source" to column "Target", weights in column "Weight"
	// 4 names folded into 2 domains
	// example.com links to example.org with weight 3.5
}

func ExampleReadValues() {
	names := csr.TextNames([]string{"example.com", "example.net", "example.org"})
	labels := strings.NewReader("example.org,spam\nexample.com,good\n")
	values, err := formats.ReadValues(context.Background(), "-", names, formats.ValueOptions{Stdin: labels})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(values.Value)
	// Output: [0 NaN 1]
}

func ExampleReadLabels() {
	names := csr.TextNames([]string{"pills.example", "www.pills.example", "library.example"})
	disavow := strings.NewReader("# Uploaded in May\ndomain:pills.example\ndomain:gone.example\n")

	labels, err := formats.ReadLabels(context.Background(), formats.LabelFiles{Spam: []string{"-"}}, names, formats.ValueOptions{Stdin: disavow})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(labels.Value)
	fmt.Println(labels.Warnings[0])
	// Output:
	// [1 1 NaN]
	// 1 name in standard input matched no node, such as "domain:gone.example"
}
