package scan

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
)

// retest tests a saved model on the labels at hand. They may be those that it was fitted to, which
// would flatter it, so its verdict can only fall. Other numbers of labels give the signals another
// scale, so the model is then calibrated again, as it is if it fails a test that it had passed.
func (o *Outcome) retest(ctx context.Context, t trial) (err error) {
	if !t.census.canTest() {
		return nil
	}
	m, saved := o.Model, o.Model.spam
	if m.Training.Probability {
		t.baseRate = m.Training.BaseRate
	}
	use := func(line learn.Line) []float64 {
		m.spam = saved.Calibrated(line)
		o.heldOut = t.holdOut(slices.Repeat([]learn.Model{m.spam}, t.parts()))
		return t.predict(o.heldOut.models)
	}
	logOdds := use(unchanged)
	keepsScale := len(t.labels.Good) == m.Training.Good && len(t.labels.Bad) == m.Training.Bad
	if keepsScale {
		err = o.test(ctx, t, logOdds)
		keepsScale = err != nil || !o.Verdict.Failed() || m.Training.Verdict.Failed()
	}
	if !keepsScale {
		err = o.calibrateAndTest(ctx, t, logOdds, use)
	}
	if saved := m.Training.Verdict; saved != evaluation.NotValidated && saved < o.Verdict {
		o.Verdict, o.VerdictIsSaved = saved, true
	}
	return err
}
