package splitting

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// naive is Davis-Yin splitting on pairs (x, y) with the metric written out as a
// dense matrix, for F = mean least squares + ridge, R = a box and H = l1. Its
// resolvents are solved by projected coordinate descent from their definition, so
// it shares no closed form with the templates.
type naive struct {
	a, l             *mat.Dense
	b                []float64
	ridge, l1, bound float64
	gamma, tau, rho  float64
}

// operator is v -> linear v + the normal cone of a box, where an infinite limit means no cone.
type operator struct {
	linear *mat.Dense
	limit  []float64
}

// resolve returns the z with 0 in metric (z - v) + step op(z).
func (op operator) resolve(metric *mat.Dense, step float64, v []float64) []float64 {
	var m mat.Dense
	m.Scale(step, op.linear)
	m.Add(&m, metric)
	rhs, z := mulVec(metric, v), make([]float64, len(v))
	for change := 1.0; change > 1e-15; {
		change = 0
		for i := range z {
			next := z[i] + 0.5*(rhs[i]-floats.Dot(m.RawRowView(i), z))/m.At(i, i)
			next = min(max(next, -op.limit[i]), op.limit[i])
			change, z[i] = max(change, math.Abs(next-z[i])), next
		}
	}
	return z
}

func mulVec(m mat.Matrix, v []float64) []float64 {
	var product mat.VecDense
	product.MulVec(m, mat.NewVecDense(len(v), v))
	return product.RawVector().Data
}

// parts returns the operator made of the chosen parts: the box of R, the skew coupling, and the box of H*.
func (n *naive) parts(r, skew, h bool) operator {
	m, d := n.l.Dims()
	op := operator{mat.NewDense(d+m, d+m, nil), make([]float64, d+m)}
	for i := range op.limit {
		op.limit[i] = math.Inf(1)
		if i < d && r {
			op.limit[i] = n.bound
		} else if i >= d && h {
			op.limit[i] = n.l1
		}
	}
	for i := 0; skew && i < m; i++ {
		for j := range d {
			op.linear.Set(j, d+i, n.l.At(i, j))
			op.linear.Set(d+i, j, -n.l.At(i, j))
		}
	}
	return op
}

// metric returns the identity with one diagonal block replaced by alpha I - beta G G'.
func (n *naive) metric(at int, alpha, beta float64, g mat.Matrix) *mat.Dense {
	m, d := n.l.Dims()
	var gram mat.Dense
	gram.Mul(g, g.T())
	metric := mat.NewDense(d+m, d+m, nil)
	for i := range d + m {
		metric.Set(i, i, 1)
	}
	size, _ := gram.Dims()
	for i := range size {
		for j := range size {
			metric.Set(at+i, at+j, -beta*gram.At(i, j))
		}
		metric.Set(at+i, at+i, alpha+metric.At(at+i, at+i))
	}
	return metric
}

// davisYin returns z and u of each of so many steps from v = 0.
func (n *naive) davisYin(metric *mat.Dense, step float64, b, a operator, gradient func(x []float64) []float64, steps int) (zs, us [][]float64) {
	m, d := n.l.Dims()
	v := make([]float64, d+m)
	for range steps {
		z := b.resolve(metric, step, v)
		var c mat.VecDense
		if err := c.SolveVec(metric, mat.NewVecDense(d+m, append(gradient(z[:d]), make([]float64, m)...))); err != nil {
			panic(err)
		}
		w := make([]float64, d+m)
		for i := range w {
			w[i] = 2*z[i] - v[i] - step*c.AtVec(i)
		}
		u := a.resolve(metric, step, w)
		for i := range v {
			v[i] += n.rho * (u[i] - z[i])
		}
		zs, us = append(zs, z[:d]), append(us, u[:d])
	}
	return zs, us
}

// answers returns the point that the named preconditioner offers after each step.
func (n *naive) answers(preconditioner string, gradient func([]float64) []float64, steps int) [][]float64 {
	_, d := n.l.Dims()
	p := n.metric(d, n.gamma/n.tau, n.gamma*n.gamma, n.l)
	q := n.metric(0, n.tau/n.gamma, n.tau*n.tau, n.l.T()) // the paper swaps the letters here
	switch preconditioner {
	case "pddy":
		_, us := n.davisYin(p, n.gamma, n.parts(false, true, true), n.parts(true, false, false), gradient, steps)
		return us
	case "pd3o":
		zs, _ := n.davisYin(p, n.gamma, n.parts(true, false, false), n.parts(false, true, true), gradient, steps+1)
		return zs[1:]
	case "condat_vu":
		// The first resolvent yields x from v = 0 without a gradient, so x runs one step behind.
		zs, _ := n.davisYin(q, n.tau, n.parts(true, true, false), n.parts(false, false, true), gradient, steps+1)
		return zs[1:]
	case "condat_vu_2":
		_, us := n.davisYin(q, n.tau, n.parts(false, false, true), n.parts(true, true, false), gradient, steps)
		return us
	}
	var us [][]float64
	v := make([]float64, d)
	for range steps {
		z, u := make([]float64, d), make([]float64, d)
		for j := range z {
			z[j] = min(max(v[j], -n.bound), n.bound)
		}
		for j, g := range gradient(z) {
			w := 2*z[j] - v[j] - n.gamma*g
			u[j] = math.Copysign(max(math.Abs(w)-n.gamma*n.l1, 0), w)
			v[j] += n.rho * (u[j] - z[j])
		}
		us = append(us, u)
	}
	return us
}
