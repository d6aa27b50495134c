// Package chart draws solves, paths and fits.
package chart

import (
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/num"
)

const (
	panelWidth, panelHeight = 14 * vg.Centimeter, 11 * vg.Centimeter
	mostPoints              = 20000 // more are thinned
)

// Panel is one picture.
type Panel = *plot.Plot

func format(file string) string { return strings.ToLower(strings.TrimPrefix(filepath.Ext(file), ".")) }

// CheckFormat reports whether Write knows file's extension.
func CheckFormat(file string) error {
	if !slices.Contains([]string{"png", "svg", "pdf"}, format(file)) {
		return fmt.Errorf("%s: a plot can be written as .png, .svg or .pdf", file)
	}
	return nil
}

// Write draws the panels side by side.
func Write(file string, panels ...Panel) error {
	width := panelWidth * vg.Length(len(panels))
	var canvas vg.CanvasWriterTo = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, panelHeight), vgimg.UseDPI(130))}
	if format(file) != "png" {
		var err error
		if canvas, err = draw.NewFormattedCanvas(width, panelHeight, format(file)); err != nil {
			return err
		}
	}
	const pad = 4 * vg.Millimeter
	tiles := draw.Tiles{Rows: 1, Cols: len(panels), PadX: 2 * pad, PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: pad}
	for i, p := range panels {
		p.Draw(tiles.At(draw.New(canvas), i, 0))
	}
	return dataio.WriteAtomic(file, func(w io.Writer) error {
		_, err := canvas.WriteTo(w)
		return err
	})
}

func newPanel(title, x, y string) Panel {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, x, y
	p.Title.Padding, p.Legend.Top = 2*vg.Millimeter, true
	for _, f := range []*font.Font{
		&p.Title.TextStyle.Font, &p.X.Label.TextStyle.Font, &p.Y.Label.TextStyle.Font,
		&p.X.Tick.Label.Font, &p.Y.Tick.Label.Font, &p.Legend.TextStyle.Font,
	} {
		f.Variant = "Sans"
	}
	p.Legend.TextStyle.Font.Size, p.Legend.Padding = 9, 2
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.TickerFunc(roundTicks), plot.TickerFunc(roundTicks)
	return p
}

// colour cycles through colours that stay apart for colour-blind readers.
func colour(k int) color.Color {
	palette := [...]color.RGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
		{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255}, {120, 70, 160, 255},
	}
	return palette[k%len(palette)]
}

func grey() color.Color { return color.Gray{Y: 165} }

// points collects the finite ones among n points.
func points(n int, at func(i int) (x, y float64)) plotter.XYs {
	var all plotter.XYs
	for i := 0; i < n; i += 1 + n/mostPoints {
		if x, y := at(i); num.Finite(x) && num.Finite(y) {
			all = append(all, plotter.XY{X: x, Y: y})
		}
	}
	return all
}

// addLine draws a line, which the legend lists if it has a name.
func addLine(p Panel, name string, xys plotter.XYs, c color.Color, dashes ...vg.Length) {
	if len(xys) == 1 {
		addDots(p, name, xys, c)
	} else if len(xys) > 1 {
		add(p, name, &plotter.Line{XYs: xys, LineStyle: draw.LineStyle{Color: c, Width: 1.2, Dashes: dashes}})
	}
}

func addDots(p Panel, name string, xys plotter.XYs, c color.Color) {
	radius := vg.Length(num.Select(len(xys) > 500, 0.9, 1.8))
	if len(xys) > 0 {
		add(p, name, &plotter.Scatter{XYs: xys, GlyphStyle: draw.GlyphStyle{Color: c, Radius: radius, Shape: draw.CircleGlyph{}}})
	}
}

func add(p Panel, name string, drawn interface {
	plot.Plotter
	plot.Thumbnailer
}) {
	if p.Add(drawn); name != "" {
		p.Legend.Add(name, drawn)
	}
}
