package scan

import (
	"cmp"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
)

// mostWorth is the most independent labels that one cohort counts as.
const mostWorth = 3

// member is a label, with the hash of its node's name.
type member struct {
	signal.Label
	key uint64
}

// cohort is labels that give one another away, such as those of one domain or one farm. A fair
// test hides them together. Most labels are a cohort of their own.
type cohort struct {
	// entries has the labels of each list entry. A label that was given alone is an entry too.
	entries [][]member
	size    int
	// key is the least of its members' keys.
	key uint64
}

// isSpam returns the class of the first member. It serves only to spread both classes over the folds.
func (c *cohort) isSpam() bool { return c.entries[0][0].IsSpam() }

// worth returns how many independent labels the cohort counts as.
func (c *cohort) worth() float64 { return min(float64(len(c.entries)), mostWorth) }

// cohorts gathers the labels by their ties, in the order of their keys.
func (p population) cohorts(ties []uint32) ([]*cohort, error) {
	keys, err := p.labelKeys()
	if err != nil {
		return nil, err
	}
	order := make([]int, len(keys))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(keys[i], keys[j]) })

	var cohorts []*cohort
	byTie, entryPlaces := make([]*cohort, len(ties)), map[uint32]int{}
	for _, i := range order {
		label, c := p.labels.All[i], byTie[ties[i]]
		if c == nil {
			c = &cohort{key: keys[i]}
			byTie[ties[i]], cohorts = c, append(cohorts, c)
		}
		place, seen := entryPlaces[label.Entry]
		if !seen {
			place, c.entries = len(c.entries), append(c.entries, nil)
		}
		if label.Entry != 0 {
			entryPlaces[label.Entry] = place
		}
		c.entries[place] = append(c.entries[place], member{label, keys[i]})
		c.size++
	}
	return cohorts, nil
}

// census is how many independent labels each class has.
type census struct{ spam, good float64 }

func (c census) canTest() bool { return math.Round(max(c.spam, c.good)) >= MinLabels }

func takeCensus(cohorts []*cohort) (total census) {
	for _, c := range cohorts {
		for _, entry := range c.entries {
			for _, m := range entry {
				if m.IsSpam() {
					total.spam += c.worth() / float64(c.size)
				} else {
					total.good += c.worth() / float64(c.size)
				}
			}
		}
	}
	return total
}
