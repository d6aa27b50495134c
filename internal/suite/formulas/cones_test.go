package formulas

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// world gives each variable its elements. A function of numbers is its value. Any other is a new unknown, which cones
// bound as in the MOSEK Modeling Cookbook: from above for a convex function, and from below for a concave one.
type world struct {
	names map[string]array
	rows  []form
	cones []conic.Cone
	size  int
}

func (w *world) unknown() form {
	w.size++
	return form{slopes: map[int]float64{w.size - 1: 1}}
}

func (w *world) cone(kind conic.Kind, exponent float64, rows ...form) {
	w.rows, w.cones = append(w.rows, rows...), append(w.cones, conic.Cone{Kind: kind, Size: len(rows), Exponent: exponent})
}

func (w *world) atMost(a, b form) { w.cone(conic.Nonnegative, 0, b.minus(a)) }

// semidefinite takes the symmetric part.
func (w *world) semidefinite(n int, entry func(i, j int) form) {
	for i := range n {
		for j := range i {
			w.rows = append(w.rows, entry(i, j).plus(entry(j, i)).times(math.Sqrt2/2))
		}
		w.rows = append(w.rows, entry(i, i))
	}
	w.cones = append(w.cones, conic.Cone{Kind: conic.Semidefinite, Size: n})
}

func (w *world) program(objective form) *conic.Program {
	p := &conic.Program{Q: make([]float64, w.size), Constant: objective.constant, Cones: w.cones}
	for j, slope := range objective.slopes {
		p.Q[j] = slope
	}
	p.G = matrix.Sparse[float64]{Rows: len(w.rows), Cols: w.size, RowStart: []int{0}}
	for _, row := range w.rows {
		for _, j := range slices.Sorted(maps.Keys(row.slopes)) {
			p.G.Col, p.G.Val = append(p.G.Col, int32(j)), append(p.G.Val, row.slopes[j])
		}
		p.G.RowStart, p.H = append(p.G.RowStart, len(p.G.Val)), append(p.H, row.constant)
	}
	return p
}

// atom is a function of some elements.
type atom struct {
	value func(x []float64) float64
	bound func(w *world, x []form, t form)
}

func (w *world) apply(f atom, x ...form) form {
	if !slices.ContainsFunc(x, func(f form) bool { return len(f.slopes) > 0 }) {
		return number(f.value(array{elements: x}.values()))
	}
	t := w.unknown()
	f.bound(w, x, t)
	return t
}

func (w *world) sum(f atom, x []form, more ...form) (sum form) {
	for _, element := range x {
		sum = sum.plus(w.apply(f, append([]form{element}, more...)...))
	}
	return sum
}

func sumOf(x []float64, f func(float64) float64) (sum float64) {
	for _, v := range x {
		sum += f(v)
	}
	return sum
}

func maximum() atom {
	return atom{slices.Max[[]float64], func(w *world, x []form, t form) {
		for _, element := range x {
			w.atMost(element, t)
		}
	}}
}

func exp() atom {
	return atom{func(x []float64) float64 { return math.Exp(x[0]) }, func(w *world, x []form, t form) { w.cone(conic.Exponential, 0, x[0], number(1), t) }}
}

func relativeEntropy() atom {
	value := func(x []float64) float64 {
		if x[0] == 0 {
			return 0
		}
		return x[0] * math.Log(x[0]/x[1])
	}
	return atom{value, func(w *world, x []form, t form) { w.cone(conic.Exponential, 0, t.times(-1), x[0], x[1]) }}
}

// power is of the magnitude, for p > 1.
func power(p float64) atom {
	return atom{func(x []float64) float64 {
		if p > 1 {
			return math.Pow(math.Abs(x[0]), p)
		}
		return math.Pow(x[0], p)
	}, func(w *world, x []form, t form) {
		switch one := number(1); {
		case p > 1:
			w.cone(conic.Power, 1/p, t, one, x[0])
		case p > 0:
			w.cone(conic.Power, p, x[0], one, t)
		default:
			w.cone(conic.Power, 1/(1-p), t, x[0], one)
		}
	}}
}

func norm(p float64) atom {
	return atom{func(x []float64) float64 {
		return math.Pow(sumOf(x, func(v float64) float64 { return math.Pow(math.Abs(v), p) }), 1/p)
	}, func(w *world, x []form, t form) {
		if p == 2 {
			w.cone(conic.SecondOrder, 0, append([]form{t}, x...)...)
			return
		}
		var shares form
		for _, element := range x {
			share := w.unknown()
			w.cone(conic.Power, 1/p, share, t, element)
			shares = shares.plus(share)
		}
		w.atMost(shares, t)
	}}
}

func (w *world) abs(x form) form { return w.apply(maximum(), x, x.times(-1)) }
func (w *world) pos(x form) form { return w.apply(maximum(), x, number(0)) }
func (w *world) log(x form) form { return w.apply(relativeEntropy(), number(1), x).times(-1) }

func huber(m float64) atom {
	return atom{func(x []float64) float64 {
		if r := math.Abs(x[0]); r > m {
			return 2*m*r - m*m
		}
		return x[0] * x[0]
	}, func(w *world, x []form, t form) {
		inner := w.unknown()
		w.atMost(w.apply(power(2), inner).plus(w.abs(x[0].minus(inner)).times(2*m)), t)
	}}
}

func logSumExp() atom {
	return atom{func(x []float64) float64 { return math.Log(sumOf(x, math.Exp)) }, func(w *world, x []form, t form) {
		var shares form
		for _, element := range x {
			shares = shares.plus(w.apply(exp(), element.minus(t)))
		}
		w.atMost(shares, number(1))
	}}
}

func sumLargest(k int) atom {
	return atom{func(x []float64) float64 {
		return sumOf(slices.Sorted(slices.Values(x))[len(x)-k:], func(v float64) float64 { return v })
	}, func(w *world, x []form, t form) {
		level := w.unknown()
		sum := level.times(float64(k))
		for _, element := range x {
			sum = sum.plus(w.pos(element.minus(level)))
		}
		w.atMost(sum, t)
	}}
}

func geoMean() atom {
	return atom{func(x []float64) float64 { return math.Exp(sumOf(x, math.Log) / float64(len(x))) }, func(w *world, x []form, t form) {
		mean := x[0]
		for k, element := range x[1:] {
			next := w.unknown()
			w.cone(conic.Power, 1/float64(k+2), element, mean, next)
			mean = next
		}
		w.atMost(t, mean)
	}}
}

// quadOverLin has the denominator first.
func quadOverLin() atom {
	return atom{func(x []float64) float64 { return sumOf(x[1:], func(v float64) float64 { return v * v }) / x[0] }, func(w *world, x []form, t form) {
		rows := []form{t.plus(x[0]), t.minus(x[0])}
		for _, element := range x[1:] {
			rows = append(rows, element.times(2))
		}
		w.cone(conic.SecondOrder, 0, rows...)
	}}
}

func eigenvalues(n int, x []float64) []float64 {
	symmetric := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range n {
			symmetric.SetSym(i, j, (x[i*n+j]+x[j*n+i])/2)
		}
	}
	var eigen mat.EigenSym
	eigen.Factorize(symmetric, false)
	return eigen.Values(nil)
}

func diagonal(i, j int, f form) form {
	if i == j {
		return f
	}
	return form{}
}

func lambdaMax(n int) atom {
	return atom{func(x []float64) float64 { return eigenvalues(n, x)[n-1] }, func(w *world, x []form, t form) {
		w.semidefinite(n, func(i, j int) form { return diagonal(i, j, t).minus(x[i*n+j]) })
	}}
}

// bordered requires [[first, between], [between', second]] to be semidefinite.
func (w *world) bordered(rows, cols int, first, between, second func(i, j int) form) {
	w.semidefinite(rows+cols, func(i, j int) form {
		switch i, j = min(i, j), max(i, j); {
		case j < rows:
			return first(i, j).plus(first(j, i)).times(0.5)
		case i < rows:
			return between(i, j-rows)
		}
		return second(i-rows, j-rows)
	})
}

func (a array) entry(i, j int) form { return a.elements[i*a.shape[1]+j] }

func (a array) trace() (sum form) {
	for i := range a.shape[0] {
		sum = sum.plus(a.entry(i, i))
	}
	return sum
}

// triangular returns a square matrix with unknowns from the diagonal up or down.
func (w *world) triangular(n int, upper bool) array {
	return tabulate([]int{n, n}, func(at []int) form {
		if at[0] == at[1] || at[0] < at[1] == upper {
			return w.unknown()
		}
		return form{}
	})
}

func logDet(n int) atom {
	return atom{func(x []float64) float64 { return sumOf(eigenvalues(n, x), math.Log) }, func(w *world, x []form, t form) {
		z, sum := w.triangular(n, false), form{}
		w.bordered(n, n, array{[]int{n, n}, x}.entry, z.entry, func(i, j int) form { return diagonal(i, j, z.entry(i, i)) })
		for i := range n {
			sum = sum.plus(w.log(z.entry(i, i)))
		}
		w.atMost(t, sum)
	}}
}

// singular is the nuclear norm, or the largest singular value.
func singular(rows, cols int, all bool) atom {
	return atom{func(x []float64) float64 {
		var svd mat.SVD
		if svd.Factorize(mat.NewDense(rows, cols, x), mat.SVDNone); all {
			return sumOf(svd.Values(nil), math.Abs)
		}
		return svd.Values(nil)[0]
	}, func(w *world, x []form, t form) {
		between := array{[]int{rows, cols}, x}.entry
		if !all {
			multiple := func(i, j int) form { return diagonal(i, j, t) }
			w.bordered(rows, cols, multiple, between, multiple)
			return
		}
		u, v := w.triangular(rows, true), w.triangular(cols, true)
		w.bordered(rows, cols, u.entry, between, v.entry)
		w.atMost(u.trace().plus(v.trace()).times(0.5), t)
	}}
}
