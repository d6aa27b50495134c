package chart

import (
	"fmt"

	"github.com/proxgen/proxgen/internal/cli/parts/picture"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// mostLines is how many lines one panel can show and still be read.
const mostLines = 16

// Variable draws an array as suits its shape: a vector or a trajectory of a few columns as lines, and a larger one as an image.
func Variable(name string, a matrix.Array[float64]) Panel {
	for len(a.Shape) > 3 || len(a.Shape) == 3 && a.Shape[2] != 3 && a.Shape[0] < a.Shape[2] { // planes come first
		name, a = name+"[0]", matrix.Array[float64]{Shape: a.Shape[1:], Data: a.Data[:len(a.Data)/a.Shape[0]]}
	}
	rows := a.Shape[0]
	switch columns := len(a.Data) / rows; {
	case len(a.Shape) == 1:
		return lines(name, "element", a.Data, 1, rows, 1, 0, nil)
	case len(a.Shape) == 2 && columns <= mostLines && columns < rows:
		return lines(name, "row", a.Data, columns, rows, columns, 1, func(k int) string { return fmt.Sprintf("%s[:, %d]", name, k) })
	case len(a.Shape) == 2 && rows <= mostLines && 2*rows < columns:
		return lines(name, "column", a.Data, rows, columns, 1, columns, func(k int) string { return fmt.Sprintf("%s[%d]", name, k) })
	}
	return Images([]string{name}, a)[0]
}

// lines draws count series of the given length. Their points lie along apart in values, and their starts across.
func lines(title, axis string, values []float64, count, length, along, across int, label func(k int) string) Panel {
	const mostLabels = 6
	p := newPanel(title, axis, "")
	for k := range count {
		name := ""
		if count > 1 && count <= mostLabels {
			name = label(k)
		}
		add(p, name, picture.Line, picture.Colour(k), points(length, func(i int) (float64, float64) { return float64(i), values[i*along+k*across] }))
	}
	if count > 1 && count <= mostLabels {
		p.Y.Max += 0.06 * float64(count) * (p.Y.Max - p.Y.Min) // room for the legend
	}
	return p
}
