package formats_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
)

type markMap = map[uint32]formats.Mark

var hostileNames = csr.TextNames([]string{
	"a.com", "www.a.com", "A.com", "*.a.com", "'*.a.com", "''*.a.com", ".com", "domain:a.com", "||a.com^", "@@||a.com^", "#tag", "%x", "=1+1", "'=1+1", "'",
	"a,b", "a;b", "a\tb", "a\nb", `"`, `say "a"`, " a.com", "node", "label", "spam", "NA", "7", "7.0", "http://a.com/", "0.0.0.0 a.com", "zé.fr", "com.a", "sep=;",
})

func openMarks(t testing.TB, path string, names *csr.Names) *formats.MarkFile {
	t.Helper()
	file, err := formats.OpenMarks(t.Context(), path, names, formats.ValueOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func marksOf(t *testing.T, file *formats.MarkFile) markMap {
	t.Helper()
	marks, err := file.Marks(t.Context())
	check(t, err)
	return marks
}

func TestMarksFollowAMap(t *testing.T) {
	words := []formats.Mark{formats.NoMark, formats.MarkSpam, formats.MarkGood, formats.MarkUndecided}
	for seed, start := range []string{"", "# notes\n", "\ufeffnote;label;node\r\nkeep;spam;gone.org", "node\tlabel\tnote\n"} {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		path := writeFile(t, t.TempDir(), "marks.csv", start)
		file, want := openMarks(t, path, hostileNames), markMap{}
		for range 40 {
			changes := markMap{}
			for range 4 {
				changes[uint32(random.IntN(hostileNames.Len()))] = words[random.IntN(len(words))]
			}
			previous, err := file.Set(t.Context(), changes)
			check(t, err)
			for u, mark := range changes {
				if previous[u] != want[u] {
					t.Fatalf("node %d was %q, not %q", u, want[u], previous[u])
				}
				want[u] = mark
			}
			maps.DeleteFunc(want, func(_ uint32, mark formats.Mark) bool { return mark == formats.NoMark })
			if got := marksOf(t, openMarks(t, path, hostileNames)); !maps.Equal(got, want) {
				t.Fatalf("from %q: got %v, want %v", start, got, want)
			}
			labels, err := formats.ReadLabels(t.Context(), formats.LabelFiles{Marks: path}, hostileNames, formats.ValueOptions{})
			check(t, err)
			for u, label := range labels.Value {
				if mark := want[uint32(u)]; (label == 1) != (mark == formats.MarkSpam) || (label == 0) != (mark == formats.MarkGood) {
					t.Fatalf("node %d is marked %q and labelled %v", u, mark, label)
				}
			}
		}
	}
}

func TestMarksKeepTheRestOfTheFile(t *testing.T) {
	const before = "# March\r\nnode;label;note\r\ngone.org;spam;\r\na.com;\"good\";\"x; y\"\r\nb.com\r\nc.com;spam\r\nc.com;\r\n"
	const after = "# March\r\nnode;label;note\r\ngone.org;spam;\r\na.com;spam;\"x; y\"\r\nb.com;good\r\nc.com;spam\r\nc.com;\r\nd.com;good;\r\n"
	path := writeFile(t, t.TempDir(), "marks.csv", before)
	file := openMarks(t, path, csr.TextNames([]string{"a.com", "b.com", "c.com", "d.com", "e.com"}))
	if got := marksOf(t, file); !maps.Equal(got, markMap{0: "good"}) {
		t.Errorf("got %v", got)
	}
	for _, changes := range []markMap{{0: "spam", 1: "good", 3: "good", 4: "spam"}, {4: ""}} {
		_, err := file.Set(t.Context(), changes)
		check(t, err)
	}
	for _, bad := range []markMap{{0: "good", 5: "spam"}, {0: "good", 1: "maybe"}} {
		if _, err := file.Set(t.Context(), bad); err == nil {
			t.Errorf("%v was taken", bad)
		}
	}
	if got, _ := os.ReadFile(path); string(got) != after {
		t.Errorf("got %q", got)
	}
}

func TestMarksOfTwoWritersAreAllKept(t *testing.T) {
	const nodes = 40
	path, names := filepath.Join(t.TempDir(), "marks.csv"), csr.SequentialNames(0, nodes)
	files := []*formats.MarkFile{openMarks(t, path, names), openMarks(t, path, names)}
	var writers sync.WaitGroup
	for u := range uint32(nodes) {
		writers.Go(func() {
			if _, err := files[u%2].Set(t.Context(), markMap{u: formats.MarkSpam}); err != nil {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	if got := marksOf(t, files[0]); len(got) != nodes {
		t.Errorf("%d of %d marks were kept", len(got), nodes)
	}
}

func FuzzMarks(f *testing.F) {
	for _, seed := range []string{"", "node,label\na.com,spam\n*.b.com,good", "a.com;good;\"x\ny\"\r\nA.com;\r\n", "label\tnode\nspam\t7\n"} {
		f.Add(seed, uint8(0))
	}
	f.Fuzz(func(t *testing.T, content string, node uint8) {
		path, u := writeFile(t, t.TempDir(), "marks.csv", content), uint32(int(node)%hostileNames.Len())
		file, err := formats.OpenMarks(t.Context(), path, hostileNames, formats.ValueOptions{})
		if err != nil {
			return
		}
		want := marksOf(t, file)
		if _, err := file.Set(t.Context(), markMap{u: formats.MarkGood}); err == nil {
			want[u] = formats.MarkGood
		}
		if got := marksOf(t, openMarks(t, path, hostileNames)); !maps.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func BenchmarkSetMark(b *testing.B) {
	for _, marked := range []uint32{10_000, 100_000} {
		b.Run(fmt.Sprint(marked), func(b *testing.B) {
			file, changes := openMarks(b, filepath.Join(b.TempDir(), "marks.csv"), csr.SequentialNames(0, 10_000_000)), markMap{}
			for u := range marked {
				changes[u*97] = formats.MarkSpam
			}
			_, err := file.Set(b.Context(), changes)
			for changes = (markMap{0: formats.MarkGood}); b.Loop(); {
				if err != nil {
					b.Fatal(err)
				}
				changes, err = file.Set(b.Context(), changes)
			}
		})
	}
}
