package blocklist

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
)

func first(n int) []uint32 {
	nodes := make([]uint32, n)
	for u := range nodes {
		nodes[u] = uint32(u)
	}
	return nodes
}

// labelled returns labels for n nodes, of which the given ones are good.
func labelled(n int, good ...int) []float64 {
	labels := slices.Repeat([]float64{math.NaN()}, n)
	for _, u := range good {
		labels[u] = 0
	}
	return labels
}

func TestPlainKeepsOneNameALine(t *testing.T) {
	list := Plain(csr.TextNames([]string{"a b", "x\ngood.example", "7"}), first(3))
	if string(list.Text) != "a b\n7\n" || list.Entries != 2 || !slices.Equal(list.Unfit, []uint32{1}) {
		t.Errorf("got %+v", list)
	}
}

func TestDisavow(t *testing.T) {
	names := csr.TextNames([]string{
		"Spam.example", "spam.example.", "bücher.example", "https://host.example/spam?a=1", "spam.host.example",
		"host.example", "www.shop.example", // would cover the good ones
		"co.uk", "17", "two words.example", "x.example\ndomain:good.example",
		"https://blog.host.example/about", "shop.example",
	})
	list, err := Disavow(names, first(12), labelled(13, 11, 12))
	if err != nil {
		t.Fatal(err)
	}
	_, got, _ := strings.Cut(string(list.Text), "\n")
	const want = "domain:spam.example\ndomain:xn--bcher-kva.example\nhttps://host.example/spam?a=1\ndomain:spam.host.example\n"
	if got != want || !slices.Equal(list.Spared, []uint32{5, 6, 11}) || !slices.Equal(list.Unfit, []uint32{7, 8, 9, 10}) {
		t.Errorf("got\n%sspared %v, unfit %v", got, list.Spared, list.Unfit)
	}
	if _, err := Disavow(csr.SequentialNames(0, 3), first(3), nil); err == nil {
		t.Error("numbers were accepted as hosts")
	}
}

func TestDisavowSparesGoodNodesOfAnySpelling(t *testing.T) {
	for _, good := range []string{"https://a.example/100%", "a.example/about", "a.example:8080", "*.a.example", "x..a.example"} {
		list, err := Disavow(csr.TextNames([]string{"a.example", good}), []uint32{0}, labelled(2, 1))
		if err != nil || list.Entries != 0 || len(list.Spared) != 1 {
			t.Errorf("beside the good %s: %q, %v", good, list.Text, err)
		}
	}
}

func TestDisavowFailsRatherThanCuts(t *testing.T) {
	for _, c := range []struct {
		pattern string
		count   int
		fits    bool
	}{
		{"%x.io", maxDisavowLines - 1, true},
		{"%x.io", maxDisavowLines, false},
		{"http://a.example/" + strings.Repeat("x", 2000) + "%d", 1000, false},
	} {
		hosts := make([]string, c.count)
		for i := range hosts {
			hosts[i] = fmt.Sprintf(c.pattern, 1<<20+i)
		}
		if _, err := Disavow(csr.TextNames(hosts), first(c.count), nil); (err == nil) != c.fits {
			t.Errorf("%d names of %d bytes: error %v", c.count, len(hosts[0]), err)
		}
	}
}
