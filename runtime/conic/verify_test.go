package conic_test

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/solver"
)

// The checks here share nothing with the solver: they use gonum, and the definitions.

// inCone reports whether v is in a cone, or its dual, once it has moved inwards by give.
func inCone(c conic.Cone, v []float64, give float64, dual bool) bool {
	switch c.Kind {
	case conic.Zero:
		return dual || floats.Norm(v, math.Inf(1)) <= give
	case conic.Nonnegative:
		return floats.Min(v) >= -give
	case conic.SecondOrder:
		return floats.Norm(v[1:], 2) <= v[0]+give
	case conic.Exponential:
		x, y, z := v[0]-give, v[1]+give, v[2]+give
		if dual {
			return x < 0 && -x*math.Exp(y/x) <= math.E*z || floats.Norm(v, 1) == 0
		}
		return y > 0 && y*math.Exp(x/y) <= z || floats.Norm(v, 1) == 0
	case conic.Power:
		a, x, y := c.Exponent, v[0]+give, v[1]+give
		if dual {
			x, y = x/a, y/(1-a)
		}
		return math.Pow(x, a)*math.Pow(y, 1-a) >= math.Abs(v[2])
	}
	m := mat.NewSymDense(c.Size, nil)
	for i := range c.Size {
		for j := range i {
			m.SetSym(i, j, v[i*(i+1)/2+j]/math.Sqrt2)
		}
		m.SetSym(i, i, v[i*(i+3)/2])
	}
	var e mat.EigenSym
	return e.Factorize(m, false) && e.Values(nil)[0] >= -give
}

// inCones allows each cone a fixed give, and a share of the largest of its sizes.
func (d *planted) inCones(v, sizes []float64, give, share float64, dual bool) error {
	for k, c := range d.cones {
		n := c.Rows()
		if !inCone(c, v[:n], give+share*floats.Norm(sizes[:n], math.Inf(1)), dual) {
			return fmt.Errorf("%v is outside cone %d, %+v, with dual %v", v[:n], k, c, dual)
		}
		v, sizes = v[n:], sizes[n:]
	}
	return nil
}

// terms returns a x, and the sizes of its terms.
func terms(a mat.Matrix, x []float64) (sums, sizes []float64) {
	rows, _ := a.Dims()
	sums, sizes = make([]float64, rows), make([]float64, rows)
	for i := range rows {
		for j, t := range x {
			sums[i] += a.At(i, j) * t
			sizes[i] += math.Abs(a.At(i, j) * t)
		}
	}
	return sums, sizes
}

func (d *planted) feasible(x []float64, give float64) error {
	for j, t := range x {
		if !(d.lower[j] <= t && t <= d.upper[j]) {
			return fmt.Errorf("x[%d] = %v is outside its bounds", j, t)
		}
	}
	rows, sizes := terms(d.a, x)
	for i, t := range rows {
		if !(max(d.rowLower[i]-t, t-d.rowUpper[i]) <= give+1e-10*sizes[i]) {
			return fmt.Errorf("row %d = %v is outside %v to %v", i, t, d.rowLower[i], d.rowUpper[i])
		}
	}
	if d.g == nil {
		return nil
	}
	rows, sizes = terms(d.g, x)
	floats.Add(rows, d.h)
	return d.inCones(rows, sizes, give, 1e-10, false)
}

// weigh returns A'y + w - G'z with the sizes of its terms, and the weighted bounds.
func (d *planted) weigh(r conic.Result) (sums, sizes []float64, support float64) {
	sums, sizes = terms(d.a.T(), r.RowDuals)
	floats.Add(sums, r.BoundDuals)
	if d.g != nil {
		pull, more := terms(d.g.T(), r.ConeDuals)
		floats.Sub(sums, pull)
		floats.Add(sizes, more)
		support = floats.Dot(d.h, r.ConeDuals)
	}
	for _, side := range [][3][]float64{{r.RowDuals, d.rowLower, d.rowUpper}, {r.BoundDuals, d.lower, d.upper}} {
		for k, y := range side[0] {
			if y < 0 {
				support += y * side[1][k]
			} else if y > 0 {
				support += y * side[2][k]
			}
		}
	}
	return sums, sizes, support
}

// verify checks what a result claims, to ten times the tolerance.
func (d *planted) verify(r conic.Result, tolerance float64) error {
	if r.Status != d.status {
		return fmt.Errorf("the status is %v, want %v", r.Status, d.status)
	}
	switch r.Status {
	case solver.Infeasible:
		sums, sizes, support := d.weigh(r)
		for j, sum := range sums {
			if !(math.Abs(sum) <= 1e-9*sizes[j]) {
				return fmt.Errorf("the certificate leaves %v of %v in column %d", sum, sizes[j], j)
			}
		}
		if !(math.Abs(support+1) <= 1e-3) {
			return fmt.Errorf("the certificate's bounds sum to %v", support)
		}
		return d.inCones(r.ConeDuals, r.ConeDuals, 0, 1e-11, true)
	case solver.Unbounded:
		return errors.Join(d.feasible(r.X, 10*tolerance), d.verifyRay(r.Ray))
	}
	px, curves := terms(d.p, r.X)
	objective := floats.Dot(px, r.X)/2 + floats.Dot(d.q, r.X)
	sums, sizes, support := d.weigh(r)
	// An optimum that cancels to almost nothing is judged beside its terms.
	scale, stray := math.Abs(d.optimum), 0.0
	for j, x := range r.X {
		scale += 1e-6 * (curves[j] + sizes[j] + math.Abs(d.q[j])) * math.Abs(x)
		stray += (sums[j] + px[j] + d.q[j]) * x
	}
	if scale == 0 {
		return d.feasible(r.X, 10*tolerance)
	}
	for name, value := range map[string]float64{
		"objective": objective, "reported objective": r.Objective, "dual objective": -floats.Dot(px, r.X)/2 - support, "Lagrangian": objective + stray,
	} {
		if !(math.Abs(value-d.optimum) <= 10*tolerance*scale) {
			return fmt.Errorf("the %s is %v, want %v", name, value, d.optimum)
		}
	}
	return errors.Join(d.feasible(r.X, 10*tolerance), d.inCones(r.ConeDuals, r.ConeDuals, 0, 1e-11, true))
}

func (d *planted) verifyRay(ray []float64) error {
	if slope := floats.Dot(d.q, ray); !(math.Abs(slope+1) <= 1e-6) {
		return fmt.Errorf("the ray's slope is %v", slope)
	}
	forbidden := func(t, give, lower, upper float64) bool {
		return !(t <= give || math.IsInf(upper, 1)) || !(t >= -give || math.IsInf(lower, -1))
	}
	curves, sizes := terms(d.p, ray)
	for j, t := range ray {
		if forbidden(t, 0, d.lower[j], d.upper[j]) || forbidden(curves[j], 1e-9*sizes[j], 0, 0) {
			return fmt.Errorf("variable %d forbids the ray", j)
		}
	}
	rows, sizes := terms(d.a, ray)
	for i, t := range rows {
		if forbidden(t, 1e-9*sizes[i], d.rowLower[i], d.rowUpper[i]) {
			return fmt.Errorf("row %d forbids the ray", i)
		}
	}
	if d.g == nil {
		return nil
	}
	rows, sizes = terms(d.g, ray)
	return d.inCones(rows, sizes, 0, 1e-9, false)
}
