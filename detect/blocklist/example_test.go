package blocklist_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/blocklist"
)

func Example() {
	names := csr.TextNames([]string{"www.pills.example", "casino.example", "shop.example"})
	earlier := strings.NewReader("# Uploaded in May\ndomain:pills.example\n")
	labels, err := formats.ReadLabels(context.Background(), formats.LabelFiles{Spam: []string{"-"}}, names, formats.ValueOptions{Stdin: earlier})
	if err != nil {
		log.Fatal(err)
	}

	list, err := blocklist.Make(names, []uint32{0, 1, 2}, blocklist.Options{
		Format: blocklist.Disavow, Labels: labels.Value, Keep: labels.Entries, Spare: []string{"shop.example"},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(list.Text))
	fmt.Println(list.Warnings[0])
	// Output:
	// # Uploaded in May
	// domain:pills.example
	// # Link spam, listed by linkwinnow.
	// domain:casino.example
	// the blocklist lacks 1 name whose line would block a site that is good, trusted, allowed or your own, such as "shop.example"
}
