package factor

import "github.com/proxgen/proxgen/runtime/internal/kernel"

// panel is some consecutive rows of U = D L', from the diagonal of the first of
// them rightwards. What lies below the diagonal means nothing. A dense factor is
// one square panel, and a sparse one is many.
type panel = kernel.Block[float64]

type (
	multiplier = kernel.Multiplier[float64, float64]
	product    = kernel.Product[float64, float64]
)

// Panels within these sizes are eliminated row by row.
const (
	smallRows = 48
	smallArea = 2048
)

// eliminate turns rows of a symmetric matrix into rows of U. The first row has
// pivot number first. Halving the rows leaves nearly all work to matrix products.
func eliminate(u panel, first int, p *pivots, m *multiplier) {
	if u.Rows <= kernel.TileRows || u.Rows <= smallRows && u.Rows*u.Cols <= smallArea {
		eliminateByRows(u, first, p)
		return
	}
	half := (u.Rows/2 + 7) &^ 7
	eliminate(u.Slice(0, half, 0, u.Cols), first, p, m)
	if p.failed {
		return
	}
	rest := u.Slice(half, u.Rows, half, u.Cols)
	p.addUpper(m, product{
		C: rest, Alpha: -1, Upper: true,
		A: u.Slice(0, half, half, u.Rows).T(), Scale: p.inverse[first:], B: u.Slice(0, half, half, u.Cols),
	})
	if !p.failed {
		eliminate(rest, first+half, p, m)
	}
}

func eliminateByRows(u panel, first int, p *pivots) {
	var multiples [smallRows]float64
	inverse := p.inverse[first:]
	for i := range u.Rows {
		for k := range i {
			multiples[k] = -u.Data[k*u.Down+i] * inverse[k]
		}
		row, left := u.Row(i), i&^7
		kernel.AddRows(row[left:], u.Data[left:], u.Down, multiples[:i])
		row[i] = p.accept(first+i, row[i])
	}
}

// forward solves with U' for the first u.Rows entries of x, and takes their share
// off the remaining ones.
func forward(u panel, inverse, x []float64) {
	var multiples [8]float64
	for top := 0; top < u.Rows; top += 8 {
		bottom := min(top+8, u.Rows)
		for i := top; i < bottom; i++ {
			sum := x[i]
			for k, m := range multiples[:i-top] {
				sum += m * u.Data[(top+k)*u.Down+i]
			}
			x[i] = sum * inverse[i]
			multiples[i-top] = -x[i]
		}
		kernel.AddRows(x[bottom:u.Cols], u.Data[top*u.Down+bottom:], u.Down, multiples[:bottom-top])
	}
}

// backward solves with L' for the first u.Rows entries of x, given the remaining ones.
func backward(u panel, inverse, x []float64) {
	for top := (u.Rows - 1) &^ 7; top >= 0; top -= 8 {
		bottom := min(top+8, u.Rows)
		var sums [8]float64
		kernel.AddMulVec(sums[:], 1, u.Slice(top, bottom, bottom, u.Cols), x[bottom:])
		for i := bottom - 1; i >= top; i-- {
			sum, row := sums[i-top], u.Data[i*u.Down:][:bottom]
			for j := bottom - 1; j > i; j-- {
				sum += row[j] * x[j]
			}
			x[i] -= sum * inverse[i]
		}
	}
}
