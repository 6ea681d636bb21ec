package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// highsDriver times the linear relaxation of the removal problem on an undirected
// graph. Its variables are k for each node and the product of two for each edge.
const highsDriver = `
import sys, time
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_matrix, vstack

u, v = np.loadtxt(sys.argv[1], dtype=int).T
rows = np.loadtxt(sys.argv[2], delimiter=",", skiprows=1)
a1, a2, a3 = map(float, sys.argv[3].split(","))
n, m = len(rows), len(u)
p = np.zeros(n)
p[rows[:, 0].astype(int)] = rows[:, 1]
q = 1 - p
benign, harmful = a2 * q[u] * q[v], a3 * (p[u] * q[v] + q[u] * p[v])
linear, constant = -a1 * q, a1 * q.sum()
if sys.argv[4] == "paper":
    coupling = harmful - 2 * benign
    linear += np.bincount(u, benign, n) + np.bincount(v, benign, n)
else:
    coupling = harmful - benign
    constant += benign.sum()

def pick(columns):
    return coo_matrix((np.ones(len(columns)), (np.arange(len(columns)), columns)), shape=(len(columns), n + m))

up, down = np.flatnonzero(coupling > 0), np.flatnonzero(coupling <= 0)
matrix = vstack([pick(u[up]) + pick(v[up]) - pick(n + up), pick(n + down) - pick(u[down]), pick(n + down) - pick(v[down])])
limits = LinearConstraint(matrix, ub=np.r_[np.ones(len(up)), np.zeros(2 * len(down))])
start = time.perf_counter()
result = milp(np.r_[linear, coupling], constraints=limits, bounds=Bounds(0, 1))
print("seconds", time.perf_counter() - start, "value", result.fun + constant)
`

// BenchmarkRemoveFacebook sets the exact method on the whole Facebook graph beside
// HiGHS on its linear relaxation, and requires that their optima agree.
func BenchmarkRemoveFacebook(b *testing.B) {
	graph, probabilities := realdata.Path(b, "removal/facebook_combined.txt"), realdata.Path(b, "removal/facebook-probabilities.csv")
	python, found := findPython(b, "scipy")
	for _, loss := range []string{"links", "paper"} {
		for _, alpha := range []string{"0.1,0.2,0.7", "0.2,0.7,0.1", "0.333333,0.333333,0.333334"} {
			b.Run(loss+"/"+alpha, func(b *testing.B) {
				ours := linkwinnow(b, "remove", graph, "--undirected", "--probabilities", probabilities, "--alpha", alpha, "--loss", loss, "--min-probability", "0")
				reportPeak(b, ours.process)
				reportSeconds(b, ours.solve)
				if !field[bool](b, ours, "optimal") {
					b.Error("the decision was not proved optimal")
				}
				if !found {
					return
				}
				theirs := execute(b, python, "-c", highsDriver, graph, probabilities, alpha, loss)
				reportBeside(b, "highs", ours.solve, theirs.number(b, `seconds (\S+)`))
				if got, want := field[float64](b, ours, "loss"), theirs.number(b, `value (\S+)`); math.Abs(got-want) > 1e-6*want {
					b.Errorf("our loss is %v and HiGHS's %v", got, want)
				}
			})
		}
	}
}

// BenchmarkRemoveAtScale runs the command with its default weights, and all nodes as candidates. A tenth of the
// nodes, chosen at random, draw their probability from the malicious tweets of the
// hate speech pool, and the others from the benign ones.
func BenchmarkRemoveAtScale(b *testing.B) {
	eachWorkload(b, []workload{cnr2000, crawl10m}, func(b *testing.B, w workload) {
		probabilities := w.cached(b, "-probabilities.tsv", func(path string) {
			g := w.graph(b)
			estimated, _ := readPool(b, hateSpeech).draw(rand.New(rand.NewPCG(1, 1)), g.Nodes())
			columns := []table.Column{table.Names("node", g.Names()), table.Floats("probability", estimated)}
			check(b, table.WriteFile(b.Context(), path, table.Table{Len: g.Nodes(), Columns: columns}, table.Options{}))
		})
		for _, c := range [][2]string{{"exact", "links"}, {"exact", "paper"}, {"mint", "links"}} {
			b.Run(fmt.Sprintf("%s-%s", c[0], c[1]), func(b *testing.B) {
				ours := linkwinnow(b, "remove", w.csrz(b), "--probabilities", probabilities, "--method", c[0], "--loss", c[1], "--min-probability", "0")
				reportSeconds(b, ours.solve)
				reportPeak(b, ours.process)
				reportInGAPPageRanks(b, w, ours.solve)
				loss := field[float64](b, ours, "loss")
				b.ReportMetric(loss, "loss")
				b.ReportMetric(1e6*(1-field[float64](b, ours, "lower_bound")/loss), "gap-ppm")
			})
		}
	})
}
