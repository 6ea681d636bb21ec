package blocklist_test

import (
	"fmt"
	"log"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/blocklist"
)

func Example() {
	names := csr.TextNames([]string{"www.pills.example", "casino.example", "shop.example", "blogs.example", "ann.blogs.example"})
	labels := []float64{1, math.NaN(), math.NaN(), math.NaN(), 0}
	suspects := []uint32{0, 1, 2, 3}

	list, err := blocklist.Make(names, suspects, blocklist.Options{
		Format: blocklist.Disavow,
		Labels: labels,
		Keep:   []formats.Entry{{Text: "domain:pills.example"}, {Text: "||old.example^"}},
		Spare:  []string{"shop.example"},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(list.Text))
	for _, warning := range list.Warnings {
		fmt.Println(warning)
	}
	// Output:
	// # Suspected link spam, from linkwinnow scan. Review each line before you upload it.
	// domain:pills.example
	// domain:old.example
	// domain:casino.example
	// the blocklist lacks 1 suspect whose line would cover a node labelled good, such as "blogs.example"
	// the blocklist lacks 1 name of your own site (shop.example), such as "shop.example"
}
