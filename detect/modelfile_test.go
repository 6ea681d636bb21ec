package detect_test

import (
	"bytes"
	"compress/gzip"
	"encoding/gob"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/metric"
)

// savedModel was written by scan for the example, with its labels and features. It never changes.
const savedModel = "testdata/v1/example.model"

func exampleProblem(tb testing.TB) detect.Problem {
	g, _, err := formats.Read(tb.Context(), []string{"../examples/links.tsv"}, formats.Options{})
	names := must(g, err).Names()
	return detect.Problem{
		Graph:    g,
		Labels:   must(formats.ReadValues(tb.Context(), "../examples/labels.csv", names, formats.ValueOptions{})).Value,
		Features: must(formats.ReadFeatures(tb.Context(), "../examples/features.csv", names, formats.ValueOptions{})).Columns,
	}
}

func zipped(text []byte) []byte {
	var file bytes.Buffer
	w := must(gzip.NewWriterLevel(&file, gzip.BestSpeed))
	must(w.Write(text))
	must(0, w.Close())
	return file.Bytes()
}

func unzipped(file []byte) []byte {
	return must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(file)))))
}

func TestASavedModelGivesTheSameScores(t *testing.T) {
	p := exampleProblem(t)
	fitted := must(detect.Scan(t.Context(), p, detect.Options{BaseRate: 0.2, Damping: new(0.8), LambdaNorm: 2}))
	model := must(detect.ReadModel(bytes.NewReader(must(fitted.Model.MarshalBinary()))))
	slices.Reverse(p.Features) // they are found by name
	again := must(detect.Scan(t.Context(), p, detect.Options{Model: model}))
	for u, score := range fitted.Scores {
		if math.Abs(score-again.Scores[u]) > 1e-3 {
			t.Fatalf("node %d went from %v to %v", u, score, again.Scores[u])
		}
	}
	if again.Validation == nil || again.Verdict != fitted.Verdict || !again.Probability || model.Training() != fitted.Model.Training() {
		t.Errorf("the verdict is %q, and the training %+v", again.Verdict, model.Training())
	}
}

// A base rate makes probabilities of a saved model's scores only if it would have done so in the fit.
func TestASavedModelGivesProbabilitiesOnlyIfItEarnedThem(t *testing.T) {
	web := leakyWeb(t, 2000)
	shuffled := slices.Clone(web.Labels)
	rand.New(rand.NewPCG(1, 0)).Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	for _, c := range []struct {
		name   string
		labels []float64
		want   bool
	}{
		{"many labels", web.Labels, true},
		{"shuffled labels", shuffled, false},
		{"a dozen labels", keep(web.Labels, 0, 12), false},
	} {
		model := scan(t, web.Graph, c.labels, detect.Options{}).Model
		for when, labels := range map[string][]float64{"tested again": c.labels, "not tested again": keep(c.labels, 5, 5)} {
			if r := scan(t, web.Graph, labels, detect.Options{Model: model, BaseRate: 0.1}); r.Probability != c.want {
				t.Errorf("%s, %s: the verdict is %q; called probabilities: %v", c.name, when, r.Verdict, r.Probability)
			}
		}
	}
}

func TestAModelScoresAnotherGraph(t *testing.T) {
	first := leakyWeb(t, 3000)
	next := must(generate.Web{Hosts: 5000, Leaks: 10, Lures: 20, Labelled: 0.15, Seed: 2}.Build(t.Context(), csr.Options{}))
	r := scan(t, next.Graph, next.Labels, detect.Options{Model: scan(t, first.Graph, first.Labels, detect.Options{}).Model})
	truth := withheld(next.Truth, next.Labels)
	auc, miss := must(metric.Rank(t.Context(), r.Scores, truth, metric.Options{})).AUC(), must(metric.Calibrate(t.Context(), r.Scores, truth, metric.Options{})).Error
	if auc < 0.95 || miss > 0.04 {
		t.Errorf("the AUC is %v, and the calibration error %v", auc, miss)
	}
}

func TestTheFirstVersionStillOpens(t *testing.T) {
	p, file := exampleProblem(t), must(os.ReadFile(savedModel))
	model := must(detect.ReadModel(bytes.NewReader(file)))
	r := must(detect.Scan(t.Context(), p, detect.Options{Model: model}))
	answers := must(formats.ReadValues(t.Context(), "../examples/answers.csv", p.Graph.Names(), formats.ValueOptions{})).Value
	ranking := must(metric.Rank(t.Context(), r.Scores, answers, metric.Options{}))
	if flagged := ranking.At(0.5); flagged.Bad < ranking.Total().Bad*9/10 || flagged.Precision() < 0.95 {
		t.Errorf("the model flags %+v of %+v", flagged, ranking.Total())
	}
	if got := model.Training(); got.Basis != evaluation.BothClasses || got.Good != 287 || got.Bad != 27 || got.Verdict != evaluation.Strong || got.Probability {
		t.Errorf("the training is %+v", got)
	}
}

func TestAModelRefusesAProblemThatLacksItsInputs(t *testing.T) {
	model := must(detect.ReadModel(bytes.NewReader(must(os.ReadFile(savedModel)))))
	for want, change := range map[string]func(*detect.Problem, *detect.Options){
		"no node is labelled spam":        func(p *detect.Problem, _ *detect.Options) { p.Labels = keep(p.Labels, 50, 0) },
		"none is labelled good":           func(p *detect.Problem, _ *detect.Options) { p.Labels = keep(p.Labels, 0, 50) },
		"set Problem.Domains":             func(p *detect.Problem, _ *detect.Options) { p.Graph = p.Graph.WithDomainFinder(nil) },
		`"age_days", which is not`:        func(p *detect.Problem, _ *detect.Options) { p.Features = p.Features[1:] },
		`"registrar" holds numbers`:       func(p *detect.Problem, _ *detect.Options) { p.Features[1].Categories = nil },
		`"age_days", which has no value`:  func(p *detect.Problem, _ *detect.Options) { p.Features[0].Values = unlabelled(len(p.Labels)) },
		`"registrar", which has no value`: func(p *detect.Problem, _ *detect.Options) { p.Features[1].Values = unlabelled(len(p.Labels)) },
		"damping factor of 0.85":          func(_ *detect.Problem, o *detect.Options) { o.Damping = new(0.5) },
		"is empty":                        func(_ *detect.Problem, o *detect.Options) { o.Model = new(detect.Model) },
	} {
		p, opts := exampleProblem(t), detect.Options{Model: model}
		change(&p, &opts)
		if _, err := detect.Scan(t.Context(), p, opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestWrongAndDamagedModelsAreRefused(t *testing.T) {
	file := must(os.ReadFile(savedModel))
	text := unzipped(file)
	edited := func(old, replacement string) []byte {
		return zipped(bytes.Replace(text, []byte(old), []byte(replacement), 1))
	}
	flipped := slices.Clone(file)
	flipped[len(flipped)/2] ^= 4
	for _, c := range []struct {
		file []byte
		want string
	}{
		{nil, "not a saved model"},
		{[]byte("node,label\na,spam\n"), "not a saved model"},
		{zipped([]byte("node,label\n")), "not a saved model"},
		{zipped([]byte(`{"format":"other","version":1}`)), "not a saved model"},
		{file[:len(file)/2], "damaged"},
		{file[:len(file)-1], "damaged"},
		{flipped, "damaged"},
		{edited(`"version":1`, `"version":2`), "use a newer linkwinnow"},
		{edited(`"pagerank"`, `"astrology"`), "use a newer linkwinnow"},
		{edited(`"pagerank"`, `"trustrank"`), "twice"},
		{edited(`"signal":`, `"signal":1000`), "damaged"},
		{edited(`"ranks":[`, `"ranks":[7,`), "damaged"},
		{edited(`"weights":[`, `"weights":[1,`), "damaged"},
		{edited(`"trees":[`, `"trees":[`+strings.Repeat("{},", 1e5)), "too many parts"},
	} {
		if _, err := detect.ReadModel(bytes.NewReader(c.file)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

// FuzzReadModel changes the text inside the file, which a checksum would otherwise guard.
// A model that is accepted must score.
func FuzzReadModel(f *testing.F) {
	f.Add([]byte(`{"format":"linkwinnow model","version":1,"basis":"spam list","spam_labels":1,"base_rate":0.1,"damping":0.5,"lambda_norm":1,` +
		`"features":[{"name":"age","quantiles":[1,2],"ranks":[0,255],"gaps":true}],"signals":["pagerank","feature:age"],"directions":[1,-1],` +
		`"spam":{"scales":[{"spread":1,"most":1},{}],"weights":[1,0],"forest_weight":1,"forest":{"base":0.5,"trees":[{"splits":[{"signal":1,"level":3}],"values":[0,0,1]}]}}}`))
	p, _ := randomProblem(12)
	p.Features = []csr.Feature{{Name: "age", Values: p.Labels}}
	f.Fuzz(func(t *testing.T, text []byte) {
		model, err := detect.ReadModel(bytes.NewReader(zipped(text)))
		if err != nil {
			return
		}
		r, _ := detect.Scan(t.Context(), p, detect.Options{Model: model, Threads: 1})
		for u, score := range r.Scores {
			if !(score >= 0 && score <= 1) {
				t.Fatalf("node %d scores %v, with the reason %q", u, score, r.Why(uint32(u)))
			}
		}
	})
}

func TestSuspectsOutliveTheLabelsAndAGob(t *testing.T) {
	p := exampleProblem(t)
	first := must(detect.Scan(t.Context(), p, detect.Options{}))
	vouched := uint32(slices.IndexFunc(first.Scores, func(s float64) bool { return s > 0.9 && s < 1 }))
	p.Confidence = slices.Repeat([]float64{1}, len(p.Labels))
	p.Labels[vouched], p.Confidence[vouched] = 0, 0

	r := must(detect.Scan(t.Context(), p, detect.Options{}))
	want, explained := r.Suspects(0.5), must(detect.Explain(t.Context(), r, vouched))
	if len(want) != len(first.Suspects(0.5))-1 || slices.Contains(want, vouched) {
		t.Fatalf("%d suspects became %d when one was vouched for", len(first.Suspects(0.5)), len(want))
	}
	clear(p.Labels)
	clear(p.Confidence)
	if !slices.Equal(r.Suspects(0.5), want) || !slices.Equal(must(detect.Explain(t.Context(), r, vouched)).Terms, explained.Terms) {
		t.Error("clearing the labels changed the result")
	}
	var wire bytes.Buffer
	var decoded detect.Result
	must(0, gob.NewEncoder(&wire).Encode(r))
	must(0, gob.NewDecoder(&wire).Decode(&decoded))
	if !slices.Equal(decoded.Suspects(0.5), want) || decoded.Model.Training() != r.Model.Training() {
		t.Errorf("%d suspects became %d in a gob", len(want), len(decoded.Suspects(0.5)))
	}
}
