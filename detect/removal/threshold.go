package removal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

func (m *model) threshold(ctx context.Context, threshold *float64) (Result, error) {
	if threshold == nil {
		threshold = new(0.5)
	}
	return m.removeAbove(ctx, m.p, *threshold)
}

// removeAbove removes the candidates whose score exceeds the threshold. If the budget
// does not allow all, it takes the highest, and of those the likeliest to be malicious.
func (m *model) removeAbove(ctx context.Context, scores []float64, threshold float64) (Result, error) {
	chosen := par.Select(m.threads, m.nodes, func(u uint32) bool { return scores[u] > threshold && m.isCandidate(u) })
	if len(chosen) > m.budget {
		sorted, err := par.Sort(ctx, m.threads, chosen, func(u, v uint32) int {
			return cmp.Or(cmp.Compare(scores[v], scores[u]), cmp.Compare(m.p[v], m.p[u]), cmp.Compare(u, v))
		})
		if err != nil {
			return Result{}, err
		}
		chosen = sorted[:m.budget]
	}
	set := make([]bool, m.nodes)
	for _, u := range chosen {
		set[u] = true
	}
	return m.evaluate(ctx, set)
}

// FitThreshold returns the threshold that minimises the mean of the false positive
// and false negative rates on the labelled nodes, as the paper's baseline does. A
// label above 0.5 is malicious; 0.5 and NaN are none. The threshold lies midway between
// two of their probabilities; of several that tie, it is the highest.
// Of the options it reads Threads.
func FitThreshold(ctx context.Context, probabilities, labels []float64, opts Options) (float64, error) {
	if len(probabilities) != len(labels) {
		return 0, fmt.Errorf("there are %d probabilities for %d labels", len(probabilities), len(labels))
	}
	var nodes []int
	var malicious, benign int
	for u, label := range labels {
		if math.IsNaN(label) || label == 0.5 || math.IsNaN(probabilities[u]) {
			continue
		}
		nodes = append(nodes, u)
		if label > 0.5 {
			malicious++
		} else {
			benign++
		}
	}
	if malicious == 0 || benign == 0 {
		return 0, errors.New("fitting a threshold takes both malicious and benign labels")
	}
	nodes, err := par.Sort(ctx, opts.Threads, nodes, func(u, v int) int { return cmp.Compare(probabilities[v], probabilities[u]) })
	if err != nil {
		return 0, err
	}
	// gain is the true less the false positive rate, times malicious·benign.
	threshold := (1 + probabilities[nodes[0]]) / 2
	gain := 0
	most := 0
	for i, u := range nodes[:len(nodes)-1] {
		if labels[u] > 0.5 {
			gain += benign
		} else {
			gain -= malicious
		}
		above := probabilities[u]
		below := probabilities[nodes[i+1]]
		if above > below && gain > most {
			// The midpoint of adjacent floats may round up to above, which would not exceed it.
			threshold = min((above+below)/2, math.Nextafter(above, 0))
			most = gain
		}
	}
	return threshold, nil
}
