package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/internal/cli/parts/picture"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Convergence draws the error at each check against the work done.
func Convergence(history []solver.Report, tolerance float64) Panel {
	const floor = 1e-16 // a log scale has no zero
	p := newPanel("Convergence", "passes", "")
	errors := points(len(history), func(i int) (float64, float64) { return history[i].Passes, max(history[i].Residual, floor) })
	add(p, "relative error", picture.Line, 0, errors)
	if len(errors) <= 50 {
		add(p, "", picture.Dots, 0, errors)
	}
	if slices.ContainsFunc(history, func(r solver.Report) bool { return r.Violation > 0 }) {
		add(p, "violation", picture.Line, 1, points(len(history), func(i int) (float64, float64) { return history[i].Passes, max(history[i].Violation, floor) }))
	}
	add(p, "tolerance", picture.Dashes, picture.Grey, segment(0, tolerance, max(p.X.Max, 1), tolerance))
	p.Y.Min, p.Y.Max = p.Y.Min/3, p.Y.Max*10
	p.Y.Log = true
	return p
}

// scaled returns what the elements of x are called once the scales, which may be nil, multiply its rows, and each one's factor.
func scaled(scales []float64, size int) (label string, factor func(place int) float64) {
	if scales == nil {
		return "coefficient", func(int) float64 { return 1 }
	}
	return "coefficient of the scaled column", func(place int) float64 { return scales[place/(size/len(scales))] }
}

// Coefficients draws the largest elements of x as bars, by name. Scales are as for Path.
func Coefficients(point *path.Point[float64], name func(place int) string, scales []float64) Panel {
	const drawn = 24
	label, scale := scaled(scales, point.Size)
	values, places := point.X(), slices.Clone(point.Index)
	for place := range values {
		if values[place] *= scale(place); values[place] == 0 && point.Size <= drawn {
			places = append(places, place) // there is room to show what the model leaves out
		}
	}
	order.By(places, func(a, b int) int { return cmp.Compare(math.Abs(values[b]), math.Abs(values[a])) })
	p := newPanel("Coefficients", label, "")
	if len(places) > drawn {
		p.Title, places = fmt.Sprintf("The %d largest of %d coefficients", drawn, len(places)), places[:drawn]
	} else if len(places) < point.Size {
		p.Title = fmt.Sprintf("The %d of %d coefficients that are not zero", len(places), point.Size)
	}
	slices.Reverse(places) // the y axis rises
	for colour, sign := range []float64{1, -1} {
		add(p, "", picture.Bars, picture.Colour(colour), points(len(places), func(i int) (float64, float64) {
			return num.Select(sign*values[places[i]] > 0, values[places[i]], math.NaN()), float64(i)
		}))
	}
	add(p, "", picture.Line, picture.Grey, segment(0, -0.5, 0, float64(max(len(places), 1))-0.5))
	p.Y.Names = []string{""}
	for i, place := range places {
		p.Y.Names = append(p.Y.Names[:i], shortened(name(place)))
	}
	return p
}

// Path draws the elements of x against the param, and names the largest. The
// value at the place chosen is marked, unless that is negative. Scales, if not
// nil, multiply the rows of x to make them comparable.
func Path(param string, sweep []path.Point[float64], name func(place int) string, scales []float64, chosen int) Panel {
	const named, drawn = 8, 300
	label, scale := scaled(scales, sweep[0].Size)
	peak := map[int]float64{}
	for _, point := range sweep {
		for k, place := range point.Index {
			peak[place] = max(peak[place], math.Abs(point.Nonzeros[k]*scale(place)))
		}
	}
	places := order.Keys(peak)
	order.By(places, func(a, b int) int { return cmp.Compare(peak[b], peak[a]) })
	places = places[:min(len(places), drawn)]
	curve := func(place int) []picture.Point {
		return points(len(sweep), func(i int) (float64, float64) {
			if k, stored := slices.BinarySearch(sweep[i].Index, place); stored {
				return sweep[i].Value, sweep[i].Nonzeros[k] * scale(place)
			}
			return sweep[i].Value, 0
		})
	}
	p := newPanel("Path", param, label)
	add(p, "", picture.Line, picture.Grey, curve(-1))
	for _, place := range places[min(len(places), named):] {
		add(p, "", picture.Line, picture.Grey, curve(place))
	}
	for k, place := range places[:min(len(places), named)] {
		add(p, name(place), picture.Line, picture.Colour(k), curve(place))
	}
	if chosen >= 0 {
		mark(p, "chosen", sweep[chosen].Value, 6)
	}
	p.X.Log, p.Legend = true, picture.Beside
	return p
}

// Validation draws the held-out error, with one standard error on each side.
func Validation(param, metric string, values []float64, v *path.Validation) Panel {
	p := newPanel("Cross-validation", param, "held-out "+metric)
	for k, value := range values {
		if low, high := v.Mean[k]-v.StandardError[k], v.Mean[k]+v.StandardError[k]; num.Finite(high) {
			add(p, "", picture.Line, picture.Grey, segment(value, low, value, high))
		}
	}
	add(p, "", picture.Dots, 0, points(len(values), func(k int) (float64, float64) { return values[k], v.Mean[k] }))
	mark(p, "best", values[v.Best], 1)
	mark(p, "one standard error", values[v.OneStandardError], 6)
	p.Y.Max += 0.12 * (p.Y.Max - p.Y.Min) // room for the legend
	p.X.Log, p.Legend = true, picture.Left
	return p
}

func mark(p Panel, name string, x float64, shade picture.Colour) {
	add(p, name, picture.Dashes, shade, segment(x, p.Y.Min, x, p.Y.Max))
}
