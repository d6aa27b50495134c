package chart

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/proxgen/proxgen/internal/cli/parts/picture"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// Signal draws x as a line over the data, or as dots if there is no data.
func Signal(name string, data, x []float64) Panel {
	series := func(v []float64) []picture.Point {
		return points(len(v), func(i int) (float64, float64) { return float64(i), v[i] })
	}
	if data == nil {
		p := newPanel("Solution", "element", "x")
		add(p, "", picture.Dots, 0, series(x))
		return p
	}
	p := newPanel("Fit", "element", "")
	add(p, name, picture.Dots, picture.Grey, series(data))
	add(p, "x", picture.Line, 1, series(x))
	p.Y.Max += 0.12 * (p.Y.Max - p.Y.Min) // room for the legend
	return p
}

// Regression draws fitted against observed values.
func Regression(name string, observed, fitted []float64) Panel {
	p := newPanel("Fit", "observed "+name, "fitted "+name)
	add(p, "", picture.Dots, 0, points(len(observed), func(i int) (float64, float64) { return observed[i], fitted[i] }))
	low, high := slices.Min(observed), slices.Max(observed)
	add(p, "", picture.Dashes, picture.Grey, segment(low, low, high, high))
	return p
}

// Survival draws the curve of Kaplan and Meier for each third of the rows, by fitted risk.
func Survival(name string, times, events, risks []float64) Panel {
	p := newPanel("Fit", name, "share without an event")
	ranked := order.Sorted(risks)
	cuts := []float64{ranked[len(ranked)/3], ranked[2*len(ranked)/3]}
	var thirds [3][]int
	for i, risk := range risks {
		k, _ := slices.BinarySearch(cuts, risk) // equal risks stay together
		thirds[k] = append(thirds[k], i)
	}
	for k, rows := range thirds {
		// Rows that are censored at a time are still at risk then.
		order.By(rows, func(i, j int) int { return cmp.Or(cmp.Compare(times[i], times[j]), cmp.Compare(events[j], events[i])) })
		steps, share := []picture.Point{{X: min(slices.Min(times), 0), Y: 1}}, 1.0
		for before, i := range rows {
			steps = append(steps, picture.Point{X: times[i], Y: share})
			share *= 1 - events[i]/float64(len(rows)-before)
			steps = append(steps, picture.Point{X: times[i], Y: share})
		}
		if len(rows) > 0 {
			add(p, [...]string{"low", "middle", "high"}[k]+" fitted risk", picture.Line, picture.Colour(k), points(len(steps), func(i int) (x, y float64) { return steps[i].X, steps[i].Y }))
		}
	}
	p.Y.Min, p.Y.Max = 0, 1.15 // room for the legend
	return p
}

// Classes draws a value for each sample, above the name of its observed class.
func Classes(label string, names []string, class []int, values []float64) Panel {
	p := newPanel("Fit", "observed class", label)
	for k := range names {
		add(p, "", picture.Dots, picture.Colour(k), points(len(values), func(i int) (float64, float64) {
			_, spread := math.Modf(float64(i) * math.Phi) // evenly, and the same on every run
			return float64(k) + 0.6*(spread-0.5), num.Select(class[i] == k, values[i], math.NaN())
		}))
	}
	p.X.Names = names
	p.X.Min, p.X.Max = -0.5, float64(len(names))-0.5
	if p.Y.Min >= 0 && p.Y.Max <= 1 { // probabilities
		p.Y.Min, p.Y.Max = 0, 1
	}
	return p
}

// Images draws arrays of two or three axes on one scale: 0 to 1 if they look
// like photographs, else their range. Three channels are colour; of others, the first is drawn.
func Images(titles []string, arrays ...matrix.Array[float64]) []Panel {
	low, high := math.Inf(1), math.Inf(-1)
	for _, a := range arrays {
		for _, v := range a.Data {
			if num.Finite(v) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	if low > -0.6 && high < 1.6 && high-low > 0.5 {
		low, high = 0, 1
	}
	level := func(v float64) uint8 { return uint8(255 * num.Select(v > low, min((v-low)/(high-low), 1), 0)) }
	var panels []Panel
	for k, a := range arrays {
		height, width := a.Shape[0], a.Shape[1]
		channels := len(a.Data) / (height * width)
		step := num.Select(channels == 3, 1, 0)
		zoom := max(1, 600/max(height, width)) // or the canvas would blur a small array
		pixels := image.NewRGBA(image.Rect(0, 0, width*zoom, height*zoom))
		for i := range height * zoom {
			for j := range width * zoom {
				v := a.Data[(i/zoom*width+j/zoom)*channels:]
				pixels.SetRGBA(j, i, color.RGBA{level(v[0]), level(v[step]), level(v[2*step]), 255})
			}
		}
		panels = append(panels, &picture.Panel{Title: titles[k], Image: pixels})
	}
	return panels
}
