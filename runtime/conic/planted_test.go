package conic_test

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/solver"
)

// planted is a dense program that was built around its answer.
type planted struct {
	p, a, g                          *mat.Dense
	q, h                             []float64
	rowLower, rowUpper, lower, upper []float64
	cones                            []conic.Cone

	status  solver.Status
	optimum float64
}

func (d *planted) program() *conic.Program {
	p := &conic.Program{
		P: conic.Sparse(d.p), Q: d.q, A: conic.Sparse(d.a), RowLower: d.rowLower, RowUpper: d.rowUpper, Lower: d.lower, Upper: d.upper,
	}
	if d.g != nil {
		p.G, p.H, p.Cones = conic.Sparse(d.g), d.h, d.cones
	}
	return p
}

func normals(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

func scattered(rng *rand.Rand, rows, cols int) *mat.Dense {
	a, share := mat.NewDense(rows, cols, nil), 0.15+0.6*rng.Float64()
	for i := range rows {
		for j := range cols {
			if rng.Float64() < share {
				a.Set(i, j, rng.NormFloat64())
			}
		}
	}
	return a
}

func times(a mat.Matrix, x []float64) []float64 {
	var v mat.VecDense
	v.MulVec(a, mat.NewVecDense(len(x), x))
	return v.RawVector().Data
}

// complementary returns s in a cone and z in its dual, with s'z = 0 and neither zero.
// Inner lies inside the cone, and dualInner inside the dual.
func complementary(rng *rand.Rand, c conic.Cone) (s, z, inner, dualInner []float64) {
	n := c.Rows()
	s, z, inner = make([]float64, n), make([]float64, n), make([]float64, n)
	switch c.Kind {
	case conic.Zero:
		return s, normals(rng, n), inner, inner
	case conic.Nonnegative:
		for i := range n {
			[][]float64{s, z}[rng.IntN(2)][i], inner[i] = rng.ExpFloat64(), 1
		}
	case conic.SecondOrder:
		s, inner[0] = normals(rng, n), 1
		s[0] = floats.Norm(s[1:], 2)
		floats.ScaleTo(z, -rng.ExpFloat64(), s)
		z[0] = -z[0]
	case conic.Exponential:
		r, y := rng.NormFloat64(), 0.2+rng.Float64()
		return []float64{r * y, y, y * math.Exp(r)}, []float64{-1, r - 1, math.Exp(-r)}, []float64{-1, 1, 1}, []float64{-1, 1, 1}
	case conic.Power:
		a, u, v, sign := c.Exponent, 0.2+rng.Float64(), 0.2+rng.Float64(), float64(2*rng.IntN(2)-1)
		m := math.Pow(u, a) * math.Pow(v, 1-a)
		s, z, inner = []float64{u, v, sign * m}, []float64{a * m / u, (1 - a) * m / v, -sign}, []float64{1, 1, 0}
	case conic.Semidefinite:
		var qr mat.QR
		var basis mat.Dense
		qr.Factorize(mat.NewDense(c.Size, c.Size, normals(rng, c.Size*c.Size)))
		qr.QTo(&basis)
		for k := range c.Size {
			into, weight := [][]float64{s, z}[k%2], 0.2+rng.Float64()
			for i := range c.Size {
				for j := range i {
					into[i*(i+1)/2+j] += math.Sqrt2 * weight * basis.At(i, k) * basis.At(j, k)
				}
				into[i*(i+3)/2] += weight * basis.At(i, k) * basis.At(i, k)
				inner[i*(i+3)/2] = 1
			}
		}
	}
	return s, z, inner, inner
}

// surround returns bounds of every kind around v, and multipliers that fit them.
func surround(rng *rand.Rand, v []float64) (lower, upper, duals []float64) {
	for _, t := range v {
		l, u, y := math.Inf(-1), math.Inf(1), 0.0
		if rng.IntN(2) == 0 {
			l = t - rng.ExpFloat64()
		}
		if rng.IntN(2) == 0 {
			u = t + rng.ExpFloat64()
		}
		switch rng.IntN(10) {
		case 0:
			l, u, y = t, t, rng.NormFloat64()
		case 1, 2:
			l, y = t, -rng.ExpFloat64()
		case 3, 4:
			u, y = t, rng.ExpFloat64()
		}
		lower, upper, duals = append(lower, l), append(upper, u), append(duals, y)
	}
	return lower, upper, duals
}

// plant returns a program with some cones of the given kinds, that has the status.
// Its last variable and last row are spare, and serve to plant a certificate.
func plant(rng *rand.Rand, kinds []conic.Kind, quadratic bool, status solver.Status) *planted {
	return plantShaped(rng, rng, 0, kinds, quadratic, status)
}

// plantShaped is plant with the sizes drawn from shapes, and more variables.
func plantShaped(shapes, rng *rand.Rand, more int, kinds []conic.Kind, quadratic bool, status solver.Status) *planted {
	n, m := more+3+shapes.IntN(14), 2+shapes.IntN(10)
	d := &planted{a: scattered(rng, m, n), status: status}
	var s, z, inner, dualInner []float64
	for k := range len(kinds) * (1 + shapes.IntN(3)) {
		c := conic.Cone{Kind: kinds[k%len(kinds)], Size: 1 + shapes.IntN(5), Exponent: 0.05 + 0.9*rng.Float64()}
		if c.Kind == conic.Exponential || c.Kind == conic.Power {
			c.Size = 0
		}
		cs, cz, ci, cd := complementary(rng, c)
		if status != solver.Converged || c.Kind != conic.Zero && rng.IntN(4) == 0 {
			floats.Add(cs, ci)
			floats.Scale(0, cz)
		}
		d.cones, s, z = append(d.cones, c), append(s, cs...), append(z, cz...)
		inner, dualInner = append(inner, ci...), append(dualInner, cd...)
	}
	if len(s) > 0 {
		d.g = scattered(rng, len(s), n)
	}
	root := mat.NewDense(1, n, nil)
	if quadratic {
		root = scattered(rng, 1+rng.IntN(n), n)
	}
	x, ray := normals(rng, n), normals(rng, n)
	if status == solver.Unbounded {
		ray[n-1] = 1
		aim(root, ray, nil)
		aim(d.a, ray, nil)
		aim(d.g, ray, inner)
	}
	d.p = new(mat.Dense)
	d.p.Mul(root.T(), root)

	var y, w []float64
	d.rowLower, d.rowUpper, y = surround(rng, times(d.a, x))
	d.lower, d.upper, w = surround(rng, x)
	d.q = times(d.p, x)
	floats.Add(d.q, times(d.a.T(), y))
	floats.Add(d.q, w)
	floats.Scale(-1, d.q)
	if d.g != nil {
		d.h = floats.SubTo(make([]float64, len(s)), s, times(d.g, x))
		floats.Add(d.q, times(d.g.T(), z))
	}
	d.optimum = floats.Dot(x, times(d.p, x))/2 + floats.Dot(d.q, x)

	switch status {
	case solver.Infeasible:
		// The last row contradicts what the others, weighted, imply.
		y[m-1] = 0
		row := floats.ScaleTo(make([]float64, n), -1, times(d.a.T(), y))
		floats.Sub(row, w)
		slack := 0.0
		if d.g != nil {
			floats.Add(row, times(d.g.T(), dualInner))
			slack = floats.Dot(s, dualInner)
		}
		d.a.SetRow(m-1, row)
		d.rowLower[m-1], d.rowUpper[m-1] = math.Inf(-1), floats.Dot(row, x)-slack-0.1-rng.Float64()
	case solver.Unbounded:
		for j, t := range ray {
			if t > 0 {
				d.upper[j] = math.Inf(1)
			} else {
				d.lower[j] = math.Inf(-1)
			}
		}
		d.q[n-1] -= floats.Dot(d.q, ray) + 0.1 + rng.Float64()
	}
	return d
}

// aim changes the last column of a, so that a ray is the target, or 0 if that is nil.
func aim(a *mat.Dense, ray, target []float64) {
	if a == nil {
		return
	}
	for i := range a.RawMatrix().Rows {
		row := a.RawRowView(i)
		if row[len(row)-1] = -floats.Dot(row[:len(row)-1], ray[:len(row)-1]); target != nil {
			row[len(row)-1] += target[i]
		}
	}
}
