package audit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Confidence is the least probability, over the seeds, that a Result's Bound is true.
const Confidence = 0.95

const (
	defaultPrecision = 0.9
	defaultReviews   = 150
)

// Mark is a reviewer's answer about a node.
type Mark uint8

// The marks. Good and Undecided both count as innocent.
const (
	Unanswered Mark = iota
	Spam
	Good
	Undecided
)

// MarkOf returns the Mark for the word "spam", "good" or "undecided", and otherwise Unanswered.
func MarkOf(word string) Mark {
	switch word {
	case "spam":
		return Spam
	case "good":
		return Good
	case "undecided":
		return Undecided
	}
	return Unanswered
}

func (m Mark) innocent() bool { return m == Good || m == Undecided }

// Problem is a ranking and the answers so far. Each slice has one entry for each name.
type Problem struct {
	// Names are required, and should be distinct. Ties and the draw go by their hashes.
	Names *csr.Names
	// Scores are higher for more suspect nodes. Only their order matters. A node whose score
	// is NaN is no candidate.
	Scores []float64
	// PageRank chooses the prominent nodes. It may be nil. A node with NaN is never
	// prominent, and a tie in seven digits goes to the node that is higher in the ranking.
	PageRank []float64
	// Marks may be nil if nothing is answered yet.
	Marks []Mark
}

func (p Problem) validate() error {
	if p.Names == nil {
		return errors.New("the problem has no names")
	}
	switch n := p.Names.Len(); {
	case len(p.Scores) != n:
		return fmt.Errorf("there are %d scores for %d names", len(p.Scores), n)
	case p.PageRank != nil && len(p.PageRank) != n:
		return fmt.Errorf("there are %d values of PageRank for %d names", len(p.PageRank), n)
	case p.Marks != nil && len(p.Marks) != n:
		return fmt.Errorf("there are %d marks for %d names", len(p.Marks), n)
	case len(p.Marks) > 0:
		return option.CheckEnum(slices.Max(p.Marks), Undecided, "a mark")
	}
	return nil
}

func (p Problem) mark(u uint32) Mark {
	if p.Marks == nil {
		return Unanswered
	}
	return p.Marks[u]
}

// Options say what to prove, and with how much work. Keep all but Threads and Progress the
// same from one call of an audit to the next.
type Options struct {
	// Precision is the share of spam to prove, above 0 and below 1. Zero means 0.9.
	Precision float64
	// Reviews is the most nodes that the pilot and the sample ask for together. Zero means
	// 150. The prominent nodes come on top. See also [FewestReviews].
	Reviews int
	// Seed fixes the draw.
	Seed uint64
	// Threads of 0 or less means one a core. The Result does not depend on it.
	Threads int
	// Progress may be nil.
	Progress func(stage string, done, total int64)
}

// withDefaults checks the options, and replaces their zeros.
func (o Options) withDefaults() (Options, error) {
	o.Precision, o.Reviews = cmp.Or(o.Precision, defaultPrecision), cmp.Or(o.Reviews, defaultReviews)
	if !(o.Precision > 0 && o.Precision < 1) {
		return o, fmt.Errorf("the precision must be above 0 and below 1, not %v", o.Precision)
	}
	if o.Reviews < 0 {
		return o, fmt.Errorf("the number of reviews must be positive, not %d", o.Reviews)
	}
	return o, nil
}

// FewestReviews returns the least Options.Reviews that can prove a precision for a list of
// any length, which it does only if the sample has no innocent at all. Fewer reviews can
// still prove it for a list so short that they cover a good part of it. A precision of zero
// means 0.9, and one that Solve would refuse is an error.
func FewestReviews(precision float64) (int, error) {
	opts, err := Options{Precision: precision}.withDefaults()
	if err != nil {
		return 0, err
	}
	sample := int(math.Ceil(math.Log(risk) / math.Log(opts.Precision)))
	return (sample-1)*perReviews/(perReviews-pilotReviews) + 1, nil
}
