package scan

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
)

// docs/model.md describes the file.
const (
	modelFormat  = "linkwinnow model"
	modelVersion = 1
	// maxModelBytes and maxModelTrees bound what a forged file can make a reader hold.
	maxModelBytes = 16 << 20
	maxModelTrees = 4096
)

// modelHeader is what every version of the file starts with.
type modelHeader struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// modelFile is a Model as it is stored.
type modelFile struct {
	modelHeader
	Basis       string     `json:"basis"`
	GoodLabels  int        `json:"good_labels"`
	SpamLabels  int        `json:"spam_labels"`
	BaseRate    float64    `json:"base_rate"`
	Probability bool       `json:"probability"`
	AUC         float64    `json:"auc"`
	AUCInterval [2]float64 `json:"auc_interval"`
	Verdict     string     `json:"verdict"`

	Damping     float64           `json:"damping"`
	LambdaNorm  float64           `json:"lambda_norm"`
	Named       bool              `json:"named"`
	Orientation Orientation       `json:"orientation,omitempty"`
	Features    []signal.Encoding `json:"features"`

	// Signals names the inputs, in the order of the lists below.
	Signals     []string     `json:"signals"`
	Directions  []int        `json:"directions"`
	Spam        learn.Model  `json:"spam"`
	Familiarity *familiarity `json:"familiarity"`
}

// Write stores the model in a form that every later version of ReadModel reads.
func (m *Model) Write(w io.Writer) error {
	t := m.Training
	file := modelFile{
		modelHeader: modelHeader{modelFormat, modelVersion},
		Basis:       t.Basis.String(), GoodLabels: t.Good, SpamLabels: t.Bad,
		BaseRate: t.BaseRate, Probability: t.Probability, AUC: t.AUC, AUCInterval: t.AUCInterval, Verdict: t.Verdict.String(),
		Damping: m.Damping, LambdaNorm: m.LambdaNorm, Named: m.named, Orientation: m.Orientation, Features: m.layout.Features,
		Directions: m.directions, Spam: m.spam, Familiarity: m.familiar,
	}
	for _, s := range m.signals {
		file.Signals = append(file.Signals, s.Name)
	}
	compressor := gzip.NewWriter(w)
	if err := json.NewEncoder(compressor).Encode(file); err != nil {
		return err
	}
	return compressor.Close()
}

// ReadModel reads what Model.Write wrote. It refuses a file that is damaged, of another
// kind, or of a later version.
func ReadModel(r io.Reader) (*Model, error) {
	notAModel := errors.New("this is not a saved model")
	decompressor, err := gzip.NewReader(r)
	if errors.Is(err, gzip.ErrHeader) || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, notAModel
	} else if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(decompressor, maxModelBytes+1))
	switch {
	case len(text) > 0 && text[0] != '{' || len(text) > maxModelBytes:
		return nil, notAModel
	case err != nil:
		return nil, fmt.Errorf("the model is damaged: %w", err)
	}
	var header modelHeader
	if json.Unmarshal(text, &header) != nil || header.Format != modelFormat || header.Version < 1 {
		return nil, notAModel
	}
	if header.Version > modelVersion {
		return nil, fmt.Errorf("the model has version %d of the format, and this program reads up to %d; use a newer linkwinnow", header.Version, modelVersion)
	}
	// An empty object takes three bytes here, and a tree two kilobytes in memory.
	if bytes.Count(text, []byte("{")) > (learn.Depth+2)*maxModelTrees {
		return nil, errors.New("the model is damaged: it has too many parts")
	}
	var file modelFile
	if err := json.Unmarshal(text, &file); err != nil {
		return nil, fmt.Errorf("the model is damaged: %w", err)
	}
	if err := file.validate(); err != nil {
		return nil, fmt.Errorf("the model is damaged: %w", err)
	}
	return file.model()
}

// basis returns more than evaluation.TrustedList for an unknown name.
func (f *modelFile) basis() evaluation.Basis {
	basis := evaluation.BothClasses
	for basis <= evaluation.TrustedList && basis.String() != f.Basis {
		basis++
	}
	return basis
}

// probability is false for a file without a verdict that had labels of both classes. Such a
// model may have taken its base rate from the lengths of the lists.
func (f *modelFile) probability() bool {
	return f.Probability && (f.Verdict != "" || min(f.GoodLabels, f.SpamLabels) < MinLabels)
}

// verdict goes by the AUC's interval if the file names none.
func (f *modelFile) verdict() evaluation.Verdict {
	for v := evaluation.NotValidated; v <= evaluation.Strong; v++ {
		if v.String() == f.Verdict {
			return v
		}
	}
	if f.basis() != evaluation.BothClasses && f.AUCInterval[0] > 0.5 {
		return evaluation.PartlyValidated
	}
	return grade(f.AUCInterval[0])
}

func (f *modelFile) validate() error {
	switch {
	case f.basis() > evaluation.TrustedList || f.GoodLabels < 0 || f.SpamLabels < 0 || f.GoodLabels == 0 && f.SpamLabels == 0:
		return errors.New("it does not say what labels it was fitted to")
	case !(f.BaseRate > 0 && f.BaseRate < 1 && f.Damping >= 0 && f.Damping < 1 && f.LambdaNorm > 0):
		return errors.New("a setting is out of range")
	case !slices.Contains([]Orientation{"", AsGiven, Reversed, Undirected}, f.Orientation):
		return errors.New("its orientation is unknown")
	case len(f.Directions) != len(f.Signals):
		return errors.New("its directions are not one a signal")
	case len(f.Features) > signal.MaxFeatures:
		return errors.New("it has too many features")
	}
	for _, e := range f.Features {
		isNoRank := func(rank int) bool { return rank < 0 || rank > math.MaxUint8 }
		if len(e.Quantiles) != len(e.Ranks) || !slices.IsSorted(e.Quantiles) || slices.ContainsFunc(e.Ranks, isNoRank) {
			return fmt.Errorf("the ranks of the feature %q are out of order", e.Name)
		}
	}
	if f.Familiarity != nil {
		if err := f.Familiarity.Model.Validate(len(f.Signals)); err != nil {
			return err
		}
	}
	return f.Spam.Validate(len(f.Signals))
}

// model matches the file's signals with this program's by name, so that a model outlives
// the addition of signals.
func (f *modelFile) model() (*Model, error) {
	m := &Model{
		Training: evaluation.Training{
			Basis: f.basis(), Good: f.GoodLabels, Bad: f.SpamLabels,
			BaseRate: f.BaseRate, Probability: f.probability(), AUC: f.AUC, AUCInterval: f.AUCInterval, Verdict: f.verdict(),
		},
		Damping: f.Damping, LambdaNorm: f.LambdaNorm, named: f.Named, Orientation: f.Orientation,
		layout: signal.Layout{Cut: slices.ContainsFunc(f.Signals, signal.IsOfCut), OmitSupport: !slices.ContainsFunc(f.Signals, signal.IsOfSupport), Features: f.Features},
	}
	m.signals = m.layout.Signals()
	m.directions = make([]int, len(m.signals))
	places := make([]int, 0, len(m.signals))
	for j, name := range f.Signals {
		place := slices.IndexFunc(m.signals, func(s signal.Signal) bool { return s.Name == name })
		if place < 0 {
			return nil, fmt.Errorf("the model uses the signal %q, which this program lacks; use a newer linkwinnow", name)
		}
		if slices.Contains(places, place) {
			return nil, fmt.Errorf("the model is damaged: it has the signal %q twice", name)
		}
		places = append(places, place)
		m.directions[place] = f.Directions[j]
	}
	m.spam = f.Spam.Rearranged(places, len(m.signals))
	if f.Familiarity != nil {
		m.familiar = &familiarity{f.Familiarity.Model.Rearranged(places, len(m.signals)), f.Familiarity.Least}
	}
	return m, nil
}
