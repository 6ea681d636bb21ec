package gaussseidel

import (
	"math"
)

const (
	// firstSafety scales the first forecast of the error. Trying the last step too
	// early costs about as much as trying it too late.
	firstSafety = 0.5
	// minStalledRounds is the least number of rounds without a new smallest change, after
	// which the change is taken to be below rounding error.
	minStalledRounds = 10
)

// Pace is the rule that stops Gauss-Seidel, in memory or on a file. Only a step of the power
// method proves an error bound, and it costs a pass over the arcs. Pace forecasts that bound
// from how far the rounds have moved the scores, so that the step is taken only when it is likely to succeed.
type Pace struct {
	damping float64
	gain    float64 // damping/(1−damping): the bound is this multiple of a power step's change
	safety  float64 // a power step's change, as a share of the next round's

	rounds       int
	change, next float64 // of the last round, and as expected of the next
	least        float64 // the smallest change
	leastAt      int     // the round that made it
}

// NewPace returns the pace of a walk that has had no round.
func NewPace(damping float64) Pace {
	return Pace{damping: damping, gain: damping / (1 - damping), safety: firstSafety, change: 1, next: 1, least: math.Inf(1)}
}

// Record takes the L1 distance that a round moved the scores, relative to their sum.
func (p *Pace) Record(change float64) {
	p.rounds++
	p.next = 0
	if change > 0 {
		p.next = change * min(change/p.change, p.damping)
	}
	p.change = change
	if change < p.least {
		p.least, p.leastAt = change, p.rounds
	}
}

// Forecast returns the error bound that a power step is expected to prove now.
func (p *Pace) Forecast() float64 { return p.safety * p.gain * p.next }

// Correct learns from a step that proved a larger bound than was forecast.
func (p *Pace) Correct(bound float64) { p.safety = min(bound/(p.gain*p.next), 2*p.safety) }

// Stalled reports whether more rounds would not help. One sweep can carry mass along a path,
// which inflates the change by up to 1+gain.
func (p *Pace) Stalled() bool {
	return float64(p.rounds+1-p.leastAt) > max(minStalledRounds, p.gain*math.Log1p(p.gain))
}
