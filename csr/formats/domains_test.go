package formats_test

import (
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
)

// firstAlike replaces each number by the place where it first occurs.
func firstAlike(numbers []uint32) (places []int) {
	for _, number := range numbers {
		places = append(places, slices.Index(numbers, number))
	}
	return places
}

func TestFindDomains(t *testing.T) {
	for _, c := range []struct {
		names          []string
		domain, suffix []int
		urls           bool
	}{
		{
			names:  []string{"a.shop.co.uk", "WWW.Shop.co.uk", "news.co.uk", "one.blogspot.com", "two.blogspot.com", "shop.com", "192.0.2.1", "nameless"},
			domain: []int{0, 0, 2, 3, 4, 5, 6, 7},
			suffix: []int{0, 0, 0, 3, 3, 5, 6, 6},
		},
		{
			names:  []string{"http://a.example/1", "https://www.a.example:8080/2", "b.example/3"},
			domain: []int{0, 0, 2},
			suffix: []int{0, 0, 0},
			urls:   true,
		},
		{names: []string{"jane.doe", "john.doe", "shop.com"}},
		{names: []string{"jane@shop.com", "john@shop.com"}},
		{names: []string{"192.0.2.1", "192.0.2.2"}},
		{names: []string{"u1", "com"}},
		{},
	} {
		got, err := formats.FindDomains(t.Context(), csr.TextNames(c.names), csr.Options{Threads: 2})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(firstAlike(got.Domain), c.domain) || !slices.Equal(firstAlike(got.Suffix), c.suffix) || got.URLs != c.urls {
			t.Errorf("%q: got %+v", c.names, got)
		}
	}
}
