package chart

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Convergence draws the error at each check against the work done.
func Convergence(history []solver.Report, tolerance float64) Panel {
	const floor = 1e-16 // a log scale has no zero
	p := newPanel("Convergence", "passes", "")
	errors := points(len(history), func(i int) (float64, float64) { return history[i].Passes, max(history[i].Residual, floor) })
	addLine(p, "relative error", errors, colour(0))
	if len(errors) <= 50 {
		addDots(p, "", errors, colour(0))
	}
	if slices.ContainsFunc(history, func(r solver.Report) bool { return r.Violation > 0 }) {
		addLine(p, "violation", points(len(history), func(i int) (float64, float64) { return history[i].Passes, max(history[i].Violation, floor) }), colour(1))
	}
	addLine(p, "tolerance", plotter.XYs{{X: 0, Y: tolerance}, {X: max(p.X.Max, 1), Y: tolerance}}, grey(), 4, 3)
	p.Y.Min, p.Y.Max = p.Y.Min/3, p.Y.Max*10
	logarithmic(&p.Y)
	return p
}

// Path draws the elements of x against the param, and names the largest. The
// value at the place chosen is marked, unless that is negative. Scales, if not
// nil, multiply the rows of x to make them comparable.
func Path(param string, sweep []path.Point[float64], name func(place int) string, scales []float64, chosen int) Panel {
	const named, drawn = 8, 300
	label, scale := "coefficient", func(int) float64 { return 1 }
	if scales != nil {
		label, scale = "coefficient of the scaled column", func(place int) float64 { return scales[place/(sweep[0].Size/len(scales))] }
	}
	peak := map[int]float64{}
	for _, point := range sweep {
		for k, place := range point.Index {
			peak[place] = max(peak[place], math.Abs(point.Nonzeros[k]*scale(place)))
		}
	}
	places := slices.SortedFunc(maps.Keys(peak), func(a, b int) int { return cmp.Or(cmp.Compare(peak[b], peak[a]), a-b) })
	places = places[:min(len(places), drawn)]
	curve := func(place int) plotter.XYs {
		return points(len(sweep), func(i int) (float64, float64) {
			if k, stored := slices.BinarySearch(sweep[i].Index, place); stored {
				return sweep[i].Value, sweep[i].Nonzeros[k] * scale(place)
			}
			return sweep[i].Value, 0
		})
	}
	p := newPanel("Path", param, label)
	addLine(p, "", curve(-1), grey())
	for _, place := range places[min(len(places), named):] {
		addLine(p, "", curve(place), grey())
	}
	for k, place := range places[:min(len(places), named)] {
		addLine(p, name(place), curve(place), colour(k))
	}
	if chosen >= 0 {
		mark(p, "chosen", sweep[chosen].Value, 6)
	}
	logarithmic(&p.X)
	clearLegend(p)
	return p
}

// clearLegend lengthens the x axis, so that the legend stands beside the curves and hides none.
func clearLegend(p Panel) {
	const axisLength = panelWidth - 3*vg.Centimeter // less the padding and the y axis
	width := p.Legend.Rectangle(draw.Canvas{}).Size().X + 2*vg.Millimeter
	share := min(float64(width/axisLength), 0.5)
	if more := share / (1 - share); p.X.Min > 0 {
		p.X.Max *= math.Pow(p.X.Max/p.X.Min, more)
	} else {
		p.X.Max += more * (p.X.Max - p.X.Min)
	}
}

// Validation draws the held-out error, with one standard error on each side.
func Validation(param, metric string, values []float64, v *path.Validation) Panel {
	p := newPanel("Cross-validation", param, "held-out "+metric)
	for k, value := range values {
		if low, high := v.Mean[k]-v.StandardError[k], v.Mean[k]+v.StandardError[k]; num.Finite(high) {
			addLine(p, "", plotter.XYs{{X: value, Y: low}, {X: value, Y: high}}, grey())
		}
	}
	addDots(p, "", points(len(values), func(k int) (float64, float64) { return values[k], v.Mean[k] }), colour(0))
	mark(p, "best", values[v.Best], 1)
	mark(p, "one standard error", values[v.OneStandardError], 6)
	p.Y.Max += 0.12 * (p.Y.Max - p.Y.Min) // room for the legend
	p.Legend.Left = true
	logarithmic(&p.X)
	return p
}

func mark(p Panel, name string, x float64, shade int) {
	addLine(p, name, plotter.XYs{{X: x, Y: p.Y.Min}, {X: x, Y: p.Y.Max}}, colour(shade), 4, 3)
}
