package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// The plot area of a chart, inside the view box that page.html gives it.
const (
	plotLeft, plotRight = 48.0, 328.0
	plotTop, plotBottom = 10.0, 206.0

	histogramBins = 20
	curveStep     = 0.002 // a curve keeps no two points nearer than this
)

// point is a position in a view box.
type point struct{ X, Y float64 }

// plot maps the unit square to the plot area.
func plot(x, y float64) point {
	return tenths(point{plotLeft + x*(plotRight-plotLeft), plotBottom - y*(plotBottom-plotTop)})
}

func tenths(p point) point { return point{math.Round(10*p.X) / 10, math.Round(10*p.Y) / 10} }

// mark is a position with its text: a tick's label or a dot's tooltip.
type mark struct {
	point
	Text string
}

type bar struct {
	mark
	Width, Height float64
	Suspect       bool
}

// chart is drawn by the template, so that the style sheet can colour it.
type chart struct {
	Title, Caption string
	XLabel, YLabel string
	XTicks, YTicks []mark
	Guide, Curve   string // the points of polylines
	Dots           []dot
	Bars           []bar
}

// withUnitAxes returns the chart with both axes running from 0 to 1.
func (c chart) withUnitAxes() chart {
	for _, at := range []float64{0, 0.25, 0.5, 0.75, 1} {
		c.XTicks = append(c.XTicks, mark{plot(at, 0), fmt.Sprint(at)})
		c.YTicks = append(c.YTicks, mark{plot(0, at), fmt.Sprint(at)})
	}
	return c
}

// polyline writes points of the unit square, leaving out those too near to show.
func polyline(points ...point) string {
	var b strings.Builder
	var last point
	for i, p := range points {
		if i == 0 || i == len(points)-1 || math.Hypot(p.X-last.X, p.Y-last.Y) >= curveStep {
			at := plot(p.X, p.Y)
			fmt.Fprintf(&b, "%v,%v ", at.X, at.Y)
			last = p
		}
	}
	return b.String()
}

// Histogram returns the distribution of the scores, on a logarithmic axis.
func (p page) Histogram() chart {
	var counts [histogramBins]int
	for _, u := range p.candidates() {
		counts[min(int(p.Scores[u]*histogramBins), histogramBins-1)]++
	}
	c := chart{
		Title: "Distribution of the scores", XLabel: "score", YLabel: "nodes",
		Caption: fmt.Sprintf("The %s that some evidence reaches, on a logarithmic axis. The dashed line is the threshold.", human.Plural(len(p.candidates()), "unlabelled node")),
		Guide:   polyline(point{p.Threshold, 0}, point{p.Threshold, 1}),
	}.withUnitAxes()

	// The axis starts a little below 1, so that a single node has a bar.
	const foot = 0.3
	decades := max(1, math.Ceil(math.Log10(float64(slices.Max(counts[:])))))
	height := func(count float64) float64 { return (math.Log10(count) + foot) / (decades + foot) }
	c.YTicks = nil
	for d := range int(decades) + 1 {
		c.YTicks = append(c.YTicks, mark{plot(0, height(math.Pow10(d))), fmt.Sprint(math.Pow10(d%3)) + []string{"", "k", "M", "G"}[d/3]})
	}
	for i, count := range counts {
		if from, to := float64(i)/histogramBins, float64(i+1)/histogramBins; count > 0 {
			corner := plot(from, height(float64(count)))
			c.Bars = append(c.Bars, bar{
				mark:  mark{corner, fmt.Sprintf("%s from %v to %v", human.Plural(count, "node"), from, to)},
				Width: (plotRight-plotLeft)/histogramBins - 1, Height: plotBottom - corner.Y, Suspect: from >= p.Threshold,
			})
		}
	}
	return c
}

// Curves returns the ROC, precision-recall and calibration curves.
func (p page) Curves() []chart {
	v := p.Validation
	total, diagonal := v.Ranking.Total(), polyline(point{0, 0}, point{1, 1})
	recall := func(c metric.Cutoff) float64 { return float64(c.Bad) / float64(total.Bad) }
	roc := p.curve(chart{
		Title: "Spam caught against false alarms", XLabel: "share of good nodes flagged", YLabel: "share of spam caught", Guide: diagonal,
		Caption: fmt.Sprintf("AUC %.3f. The dashed line is chance, the dot the threshold.", v.AUC),
	}, point{0, 0}, func(c metric.Cutoff) point { return point{float64(c.Good) / float64(total.Good), recall(c)} })
	precision := p.curve(chart{
		Title: "Precision against spam caught", XLabel: "share of spam caught", YLabel: "spam among the flagged",
		Guide:   polyline(point{0, total.Precision()}, point{1, total.Precision()}),
		Caption: fmt.Sprintf("Average precision %.3f, among labels of which %s are spam.", v.AveragePrecision, human.Percent(total.Precision())),
	}, point{0, v.Ranking[0].Precision()}, func(c metric.Cutoff) point { return point{recall(c), c.Precision()} })

	calibration := chart{
		Title: "Probabilities against outcomes", XLabel: "predicted share of spam", YLabel: "observed share", Guide: diagonal,
		Caption: fmt.Sprintf("Calibration error %.3f. A small dot has few labels, and may stray far by chance.", v.Calibration.Error),
	}.withUnitAxes()
	for _, bin := range v.Calibration.Bins {
		calibration.Dots = append(calibration.Dots, dot{
			mark:   mark{plot(bin.Predicted, bin.Observed), human.Plural(bin.Nodes, "label")},
			Radius: math.Round(25+70*math.Sqrt(float64(bin.Nodes)/float64(total.Bad+total.Good))) / 10,
		})
	}
	return []chart{roc, precision, calibration}
}

// curve draws the held-out ranking from a starting point, with a dot at the threshold.
func (p page) curve(c chart, start point, place func(metric.Cutoff) point) chart {
	points := []point{start}
	for _, cutoff := range p.Validation.Ranking {
		points = append(points, place(cutoff))
	}
	c.Curve = polyline(points...)
	if at := p.Validation.Ranking.At(p.Threshold); at.Bad+at.Good > 0 {
		here := place(at)
		c.Dots = []dot{{mark: mark{plot(here.X, here.Y), fmt.Sprintf("threshold %v", p.Threshold)}, Radius: 4}}
	}
	return c.withUnitAxes()
}
