package presolve_test

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/conic/internal/model"
)

// randomProgram has few and small whole numbers, so that rows and columns are often
// empty, short, parallel or just tight. Then both are scaled, to bring in rounding.
func randomProgram(rng *rand.Rand) *model.Program {
	n, m, coneRows := 2+rng.IntN(9), 1+rng.IntN(7), 3*(rng.IntN(5)/4)
	small := func() float64 { return float64(rng.IntN(7) - 3) }
	a, q, x := mat.NewDense(m+coneRows, n, nil), make([]float64, n), make([]float64, n)
	for i := range m + coneRows {
		for range rng.IntN(6) {
			a.Set(i, rng.IntN(n), small())
		}
		if i > 0 && rng.IntN(6) == 0 {
			floats.ScaleTo(a.RawRowView(i), small(), a.RawRowView(rng.IntN(i)))
		}
	}
	for j := range n {
		if q[j], x[j] = small()*float64(rng.IntN(2)), small(); j > 0 && rng.IntN(6) == 0 {
			other, ratio := rng.IntN(j), small()
			a.SetCol(j, floats.ScaleTo(make([]float64, m+coneRows), ratio, mat.Col(nil, other, a)))
			q[j] = ratio*q[other] + float64(rng.IntN(2))*small()
		}
	}
	root := mat.NewDense(2, n, nil)
	for range rng.IntN(2) * rng.IntN(5) {
		root.Set(rng.IntN(2), rng.IntN(n), small())
	}
	around := func(v float64) (lower, upper float64) {
		gaps := []float64{0, 0, 1, 3, math.Inf(1), math.Inf(1)}
		return v - gaps[rng.IntN(len(gaps))], v + gaps[rng.IntN(len(gaps))]
	}
	scale := func() float64 { return math.Exp(rng.NormFloat64() / 2) }

	p := &model.Program{Q: q, Constant: small()}
	for i := range m {
		value, by := floats.Dot(a.RawRowView(i), x), scale()
		if rng.IntN(8) == 0 {
			value += 2 * small()
		}
		lower, upper := around(value)
		if rng.IntN(4) == 0 {
			lower, upper = value, value
		}
		floats.Scale(by, a.RawRowView(i))
		p.RowLower, p.RowUpper = append(p.RowLower, by*lower), append(p.RowUpper, by*upper)
	}
	for i := m; i < m+coneRows; i++ {
		p.H, p.Cones = append(p.H, -floats.Dot(a.RawRowView(i), x)), []model.Cone{{Kind: model.SecondOrder, Rows: coneRows}}
	}
	if coneRows > 0 {
		p.H[0] += 0.77
	}
	for j := range n {
		by := scale()
		lower, upper := around(x[j])
		p.Lower, p.Upper, q[j] = append(p.Lower, lower/by), append(p.Upper, upper/by), q[j]*by
		a.SetCol(j, floats.ScaleTo(make([]float64, m+coneRows), by, mat.Col(nil, j, a)))
	}
	var curvature mat.Dense
	curvature.Mul(root.T(), root)
	p.P, p.A = conic.Sparse(&curvature), conic.Sparse(a)
	return p
}
