package render

import (
	"io"
	"strings"
	"testing"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/proxgen/proxgen/internal/cli/chart"
	"github.com/proxgen/proxgen/internal/cli/parts/picture"
	"github.com/proxgen/proxgen/runtime/path"
)

func TestPathLegendHidesNoCurve(t *testing.T) {
	for _, least := range []float64{0.01, 0} { // a log scale, and a linear one
		for _, name := range []string{"a", strings.Repeat("long", 6)} {
			sweep := []path.Point[float64]{{Value: 10, Size: 1}, {Value: least, Size: 1, Index: []int{0}, Nonzeros: []float64{1}}}
			p := newPlot(chart.Path("l1", sweep, func(int) string { return name }, nil, 1))
			area := p.DataCanvas(draw.New(vgimg.New(panelWidth, panelHeight)))
			if curves, legend := area.X(p.X.Norm(10)), area.Max.X-p.Legend.Rectangle(area).Size().X; curves > legend {
				t.Errorf("down to %v, with the name %q: the curves reach %v, and the legend starts at %v", least, name, curves, legend)
			}
		}
	}
}

type recordingCanvas struct {
	*recorder.Canvas
	io.WriterTo
}

func (recordingCanvas) Size() (x, y vg.Length) { return panelWidth, panelHeight }

func TestTextInPDF(t *testing.T) {
	face := font.DefaultCache.Lookup(font.Font{Typeface: "Liberation", Variant: "Sans"}, 10)
	calls := new(recorder.Canvas)
	canvas := pdfText{recordingCanvas{Canvas: calls}}
	canvas.FillString(face, vg.Point{}, "Größe")
	canvas.FillString(face, vg.Point{}, "λ Вес")
	if got := calls.Actions[0].(*recorder.FillString).String; got != "Gr\xf6\xdfe" {
		t.Errorf("Größe is written as %q", got)
	}
	right := vg.Length(0)
	for _, part := range calls.Actions[1].(*recorder.Fill).Path {
		right = max(right, part.Pos.X)
	}
	if width := face.Width("λ Вес"); right < width-1 || right > width {
		t.Errorf("the outlines end at %v, but the text is %v wide", right, width)
	}
	lacking, err := Figure(io.Discard, picture.Figure{Format: "pdf", Panels: []*picture.Panel{chart.Regression("重さ", []float64{1, 2}, []float64{1, 2})}})
	if err != nil || !strings.Contains(lacking, "重さ") {
		t.Errorf("got %q and %v, want the text that the font lacks", lacking, err)
	}
}
