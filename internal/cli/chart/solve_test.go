package chart

import (
	"strings"
	"testing"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/proxgen/proxgen/runtime/path"
)

func TestPathLegendHidesNoCurve(t *testing.T) {
	for _, least := range []float64{0.01, 0} { // a log scale, and a linear one
		for _, name := range []string{"a", strings.Repeat("long", 6)} {
			sweep := []path.Point[float64]{{Value: 10, Size: 1}, {Value: least, Size: 1, Index: []int{0}, Nonzeros: []float64{1}}}
			p := Path("l1", sweep, func(int) string { return name }, nil, 1)
			area := p.DataCanvas(draw.New(vgimg.New(panelWidth, panelHeight)))
			if curves, legend := area.X(p.X.Norm(10)), area.Max.X-p.Legend.Rectangle(area).Size().X; curves > legend {
				t.Errorf("down to %v, with the name %q: the curves reach %v, and the legend starts at %v", least, name, curves, legend)
			}
		}
	}
}
