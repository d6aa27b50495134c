// Package render draws pictures with gonum/plot.
package render

import (
	"image"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/proxgen/proxgen/internal/cli/parts/picture"
)

const panelWidth, panelHeight = 14 * vg.Centimeter, 11 * vg.Centimeter

// Figure draws f. It returns the first text, if any, for which the font lacks a character.
func Figure(w io.Writer, f picture.Figure) (lacking string, err error) {
	var plots []*plot.Plot
	for _, p := range f.Panels {
		plots = append(plots, newPlot(p))
	}
	return Plots(w, f.Format, plots)
}

// Plots is Figure for gonum's own plots.
func Plots(w io.Writer, format string, plots []*plot.Plot) (lacking string, err error) {
	width := panelWidth * vg.Length(len(plots))
	var canvas vg.CanvasWriterTo
	switch format {
	case "svg":
		canvas = vgsvg.New(width, panelHeight)
	case "pdf":
		canvas = glyphCheck{pdfText{vgpdf.New(width, panelHeight)}, &lacking}
	default:
		canvas = glyphCheck{vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, panelHeight), vgimg.UseDPI(130))}, &lacking}
	}
	const pad = 4 * vg.Millimeter
	tiles := draw.Tiles{Rows: 1, Cols: len(plots), PadX: 2 * pad, PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: pad}
	for i, p := range plots {
		p.Draw(tiles.At(draw.New(canvas), i, 0))
	}
	_, err = canvas.WriteTo(w)
	return lacking, err
}

func newPlot(panel *picture.Panel) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.Title.Padding = panel.Title, 2*vg.Millimeter
	for _, f := range []*font.Font{
		&p.Title.TextStyle.Font, &p.X.Label.TextStyle.Font, &p.Y.Label.TextStyle.Font,
		&p.X.Tick.Label.Font, &p.Y.Tick.Label.Font, &p.Legend.TextStyle.Font,
	} {
		f.Variant = "Sans"
	}
	if panel.Image != nil {
		p.HideAxes()
		p.Add(framed{panel.Image})
		return p
	}
	p.Legend.Top, p.Legend.Left, p.Legend.TextStyle.Font.Size, p.Legend.Padding = true, panel.Legend == picture.Left, 9, 2
	dots, radius := 0, vg.Length(1.8)
	for _, s := range panel.Series {
		if s.Style == picture.Dots {
			dots += len(s.Points)
		}
	}
	if dots > 500 { // so many would hide each other
		radius /= 2
	}
	for _, s := range panel.Series {
		add(p, s, radius)
	}
	setAxis(&p.X, panel.X)
	setAxis(&p.Y, panel.Y)
	if panel.X.Names != nil {
		p.NominalX(panel.X.Names...)
	}
	if panel.Y.Names != nil {
		p.NominalY(panel.Y.Names...)
		p.Y.Tick.Label.Font.Size = 9
	}
	if panel.Legend == picture.Beside {
		clearLegend(p)
	}
	return p
}

func setAxis(a *plot.Axis, given picture.Axis) {
	a.Label.Text, a.Min, a.Max, a.Tick.Marker = given.Label, given.Min, given.Max, plot.TickerFunc(roundTicks)
	if given.Log {
		logarithmic(a)
	}
}

// colour cycles through colours that stay apart for colour-blind readers.
func colour(k picture.Colour) color.Color {
	palette := [...]color.RGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
		{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255}, {120, 70, 160, 255},
	}
	if k == picture.Grey {
		return color.Gray{Y: 165}
	}
	return palette[int(k)%len(palette)]
}

func add(p *plot.Plot, s picture.Series, radius vg.Length) {
	xys := make(plotter.XYs, len(s.Points))
	for i, point := range s.Points {
		xys[i] = plotter.XY(point)
	}
	var drawn interface {
		plot.Plotter
		plot.Thumbnailer
	}
	switch line := (draw.LineStyle{Color: colour(s.Colour), Width: 1.2}); {
	case s.Style == picture.Bars:
		p.Add(bars{xys, line.Color})
		return
	case s.Style == picture.Dots || len(xys) == 1:
		drawn = &plotter.Scatter{XYs: xys, GlyphStyle: draw.GlyphStyle{Color: line.Color, Radius: radius, Shape: draw.CircleGlyph{}}}
	case s.Style == picture.Dashes:
		line.Dashes = []vg.Length{4, 3}
		fallthrough
	default:
		drawn = &plotter.Line{XYs: xys, LineStyle: line}
	}
	if p.Add(drawn); s.Name != "" {
		p.Legend.Add(s.Name, drawn)
	}
}

// clearLegend lengthens the x axis, so that the legend stands beside the curves and hides none.
func clearLegend(p *plot.Plot) {
	const axisLength = panelWidth - 3*vg.Centimeter // less the padding and the y axis
	width := p.Legend.Rectangle(draw.Canvas{}).Size().X + 2*vg.Millimeter
	share := min(float64(width/axisLength), 0.5)
	if more := share / (1 - share); p.X.Min > 0 {
		p.X.Max *= math.Pow(p.X.Max/p.X.Min, more)
	} else {
		p.X.Max += more * (p.X.Max - p.X.Min)
	}
}

// bars draws a bar from x = 0 to each point.
type bars struct {
	ends   plotter.XYs
	colour color.Color
}

func (b bars) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	half := min(0.35*(y(1)-y(0)), 3*vg.Millimeter)
	for _, end := range b.ends {
		left, right, middle := x(0), x(end.X), y(end.Y)
		c.FillPolygon(b.colour, []vg.Point{{X: left, Y: middle - half}, {X: right, Y: middle - half}, {X: right, Y: middle + half}, {X: left, Y: middle + half}})
	}
}

// framed draws an image as large as its proportions allow.
type framed struct{ image.Image }

func (f framed) Plot(c draw.Canvas, _ *plot.Plot) {
	size := vg.Point{X: vg.Length(f.Bounds().Dx()), Y: vg.Length(f.Bounds().Dy())}
	half := size.Scale(min(c.Size().X/size.X, c.Size().Y/size.Y) / 2)
	c.DrawImage(vg.Rectangle{Min: c.Center().Sub(half), Max: c.Center().Add(half)}, f.Image)
}
