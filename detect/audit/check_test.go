package audit

import (
	"math"
	"slices"
	"testing"
)

func TestCheckRejectsForgeries(t *testing.T) {
	truth := ordinary()
	p := problemOf(truth)
	for name, forge := range map[string]func(*Result){
		"nothing":           nil,
		"one more spam":     func(r *Result) { r.Bound = (math.Round(r.Bound*float64(r.Tested)) + 1) / float64(r.Tested) },
		"a perfect bound":   func(r *Result) { r.Bound = 1 },
		"a bound above 1":   func(r *Result) { r.Bound = 2 },
		"an infinite bound": func(r *Result) { r.Bound = math.Inf(1) },
		"no bound":          func(r *Result) { r.Bound = math.NaN() },
		"a failure":         func(r *Result) { r.Status = NotProven },
		"waiting":           func(r *Result) { r.Status = Waiting },
		"the precision":     func(r *Result) { r.Precision = 0.999 },
		"the seed":          func(r *Result) { r.Seed++ },
		"the length":        func(r *Result) { r.Tested++ },
		"a further node":    func(r *Result) { r.Nodes = append(r.Nodes, uint32(r.Tested)) },
		"a chosen sample":   func(r *Result) { r.Sample = r.Nodes[:r.Sampled] },
		"the sample's size": func(r *Result) { r.Sampled++ },
		"the innocents":     func(r *Result) { r.Innocent-- },
		"the reviewed":      func(r *Result) { r.Reviewed = r.Tested },
		"the prominent":     func(r *Result) { r.Prominent = r.Prominent[1:] },
		"the questions":     func(r *Result) { slices.Sort(r.Asked) },
	} {
		r := finished(t, p, Options{}, truth.Spam)
		if forge != nil {
			forge(&r)
		}
		if err := Check(t.Context(), p, r); (err == nil) != (forge == nil) {
			t.Errorf("forging %s gives %v", name, err)
		}
	}
}

func TestCheckRejectsAClaimWithoutItsAnswers(t *testing.T) {
	truth := ordinary()
	p := problemOf(truth)
	proven := finished(t, p, Options{}, truth.Spam)
	p.Marks[proven.Sample[0]] = Unanswered
	waiting := solved(t, p, Options{})
	if err := Check(t.Context(), p, waiting); err != nil {
		t.Error(err)
	}
	waiting.Status = Proven
	for _, r := range []Result{proven, waiting} {
		if Check(t.Context(), p, r) == nil {
			t.Errorf("%+v passed", r)
		}
	}
}
