package main

import (
	"fmt"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/proxgen/proxgen/runtime/num"
)

// panel draws the error against the passes, both on log scales.
func (c *comparison) panel(budget float64) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.title, "passes", "relative error of the objective"
	for _, s := range []*text.Style{&p.Title.TextStyle, &p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label, &p.Legend.TextStyle} {
		s.Font.Variant = "Sans"
	}
	p.Legend.Top, p.Legend.TextStyle.Font.Size, p.Legend.Padding, p.Legend.ThumbnailWidth = true, 9, 1, 30
	p.Add(&plotter.Line{XYs: plotter.XYs{{X: 1, Y: goal}, {X: budget, Y: goal}}, LineStyle: draw.LineStyle{Color: color.Gray{Y: 190}, Width: 0.6}})
	for k, curve := range c.curves {
		points := c.points(curve)
		line := &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: plotutil.DarkColors[k], Width: 1.3, Dashes: plotutil.Dashes(k)}}
		p.Legend.Add(curve.label, line)
		if len(points) > 0 { // a dot marks the first check, which may be the only one
			p.Add(line, &plotter.Scatter{XYs: points[:1], GlyphStyle: draw.GlyphStyle{Color: line.Color, Radius: vg.Points(2), Shape: draw.CircleGlyph{}}})
		}
	}
	p.Y.Min = floor
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: 6}
	}
	return p
}

// points returns a curve down to its first check at or below the floor.
func (c *comparison) points(curve curve) (points plotter.XYs) {
	for _, r := range curve.history {
		e := c.optimum.errorOf(r)
		if !num.Finite(e) || r.Passes <= 0 {
			continue
		}
		if points = append(points, plotter.XY{X: r.Passes, Y: max(e, floor)}); e <= floor {
			break
		}
	}
	return points
}

// table returns the work to reach the goal in Markdown, with two columns for each comparison.
func table(comparisons []*comparison) string {
	var t strings.Builder
	t.WriteString("| method |")
	for _, c := range comparisons {
		fmt.Fprintf(&t, " %s: passes | seconds |", c.title)
	}
	t.WriteString("\n| --- |" + strings.Repeat(" ---: | ---: |", len(comparisons)))
	for k, first := range comparisons[0].curves {
		fmt.Fprintf(&t, "\n| %s |", first.label)
		for _, c := range comparisons {
			t.WriteString(c.cells(c.curves[k]))
		}
	}
	t.WriteString("\n\n")
	for _, c := range comparisons {
		fmt.Fprintf(&t, "%s: the optimum is %.12g, proven to %.0e.\n", c.title, c.optimum.upper, max(c.optimum.width(), 1e-15))
	}
	return t.String()
}

func (c *comparison) cells(curve curve) string {
	if w := curve.toGoal; w != nil {
		return fmt.Sprintf(" %.0f | %.2g |", w.passes, w.time.Seconds())
	}
	least, passes := math.Inf(1), 0.0
	for _, r := range curve.history {
		if passes = r.Passes; c.optimum.errorOf(r) < least {
			least = c.optimum.errorOf(r)
		}
	}
	return fmt.Sprintf(" (%.0e after %.0f) | |", least, passes)
}
