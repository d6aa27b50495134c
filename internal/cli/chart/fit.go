package chart

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// Signal draws x as a line over the data, or as dots if there is no data.
func Signal(name string, data, x []float64) Panel {
	series := func(v []float64) plotter.XYs {
		return points(len(v), func(i int) (float64, float64) { return float64(i), v[i] })
	}
	if data == nil {
		p := newPanel("Solution", "element", "x")
		addDots(p, "", series(x), colour(0))
		return p
	}
	p := newPanel("Fit", "element", "")
	addDots(p, name, series(data), grey())
	addLine(p, "x", series(x), colour(1))
	p.Y.Max += 0.12 * (p.Y.Max - p.Y.Min) // room for the legend
	return p
}

// Regression draws fitted against observed values.
func Regression(name string, observed, fitted []float64) Panel {
	p := newPanel("Fit", "observed "+name, "fitted "+name)
	addDots(p, "", points(len(observed), func(i int) (float64, float64) { return observed[i], fitted[i] }), colour(0))
	low, high := slices.Min(observed), slices.Max(observed)
	addLine(p, "", plotter.XYs{{X: low, Y: low}, {X: high, Y: high}}, grey(), 4, 3)
	return p
}

// Classes draws a value for each sample, above the name of its observed class.
func Classes(label string, names []string, class []int, values []float64) Panel {
	p := newPanel("Fit", "observed class", label)
	for k := range names {
		addDots(p, "", points(len(values), func(i int) (float64, float64) {
			_, spread := math.Modf(float64(i) * math.Phi) // evenly, and the same on every run
			return float64(k) + 0.6*(spread-0.5), num.Select(class[i] == k, values[i], math.NaN())
		}), colour(k))
	}
	p.NominalX(names...)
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
		picture := image.NewRGBA(image.Rect(0, 0, width*zoom, height*zoom))
		for i := range height * zoom {
			for j := range width * zoom {
				v := a.Data[(i/zoom*width+j/zoom)*channels:]
				picture.SetRGBA(j, i, color.RGBA{level(v[0]), level(v[step]), level(v[2*step]), 255})
			}
		}
		p := newPanel(titles[k], "", "")
		p.HideAxes()
		p.Add(framed{picture})
		panels = append(panels, p)
	}
	return panels
}

// framed draws an image as large as its proportions allow.
type framed struct{ image.Image }

func (f framed) Plot(c draw.Canvas, _ *plot.Plot) {
	size := vg.Point{X: vg.Length(f.Bounds().Dx()), Y: vg.Length(f.Bounds().Dy())}
	half := size.Scale(min(c.Size().X/size.X, c.Size().Y/size.Y) / 2)
	c.DrawImage(vg.Rectangle{Min: c.Center().Sub(half), Max: c.Center().Add(half)}, f.Image)
}
