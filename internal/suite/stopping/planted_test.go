package stopping

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// A planted problem is unit loss(A x) + penalty(x). Its solution and subgradients
// are drawn first, and the columns of A are then bent until these are optimal.

// summand is a loss at one row's solution: its argument, target, slope and value.
type summand struct{ z, b, slope, value float64 }

type loss struct {
	term   string
	smooth bool
	// pair returns two summands whose slopes cancel, as an intercept needs.
	pair func(r solvertest.Random, size float64) [2]summand
}

func losses() map[string]loss {
	const rows = ", operator: A, target: b, weight: unit, reduce: sum}"
	return map[string]loss{
		"squares": {"{type: least_squares" + rows, true, func(r solvertest.Random, size float64) [2]summand {
			e := size * r.NormFloat64()
			return [2]summand{{e, 0, e, e * e / 2}, {-e, 0, -e, e * e / 2}}
		}},
		"logistic": {"{type: logistic, offset: shift" + rows, true, func(r solvertest.Random, _ float64) [2]summand {
			z := r.NormFloat64()
			slope, value := 1/(1+math.Exp(z)), math.Log1p(math.Exp(-z))
			return [2]summand{{z, 1, -slope, value}, {-z, -1, slope, value}}
		}},
		"poisson": {"{type: poisson, offset: shift" + rows, true, func(r solvertest.Random, _ float64) [2]summand {
			z, e := 2+r.Float64(), r.Float64()
			at := func(slope float64) summand {
				b := math.Exp(z) - slope
				return summand{z, b, slope, math.Exp(z) - b*z}
			}
			return [2]summand{at(e), at(-e)}
		}},
		"median": {"{type: pinball, quantile: 0.5" + rows, false, func(r solvertest.Random, size float64) [2]summand {
			e, slope := size*r.Float64(), 0.5
			if r.IntN(2) == 0 {
				e, slope = 0, 0.4*r.Float64()
			}
			return [2]summand{{e, 0, slope, e / 2}, {-e, 0, -slope, e / 2}}
		}},
		"equal": {"{type: equal, operator: A, value: b}", false, func(r solvertest.Random, _ float64) [2]summand {
			return [2]summand{{slope: r.NormFloat64()}, {slope: r.NormFloat64()}}
		}},
	}
}

type penalty struct {
	term string
	// draw returns an element of the solution, a subgradient there, and the value, for the weight 1.
	draw func(r solvertest.Random) (x, slope, value float64)
}

func penalties() map[string]penalty {
	return map[string]penalty{
		"none": {"", func(r solvertest.Random) (float64, float64, float64) { return r.NormFloat64(), 0, 0 }},
		"l1": {"{type: l1, weight: penalty, weights: w}", func(r solvertest.Random) (float64, float64, float64) {
			if x := r.NormFloat64(); r.IntN(4) == 0 {
				return x, math.Copysign(1, x), math.Abs(x)
			}
			return 0, 1.8*r.Float64() - 0.9, 0
		}},
		"ridge": {"{type: squared_l2, weight: penalty, weights: w}", func(r solvertest.Random) (float64, float64, float64) {
			x := r.NormFloat64()
			return x, x, x * x / 2
		}},
		"nonnegative": {"{type: nonnegative}", func(r solvertest.Random) (float64, float64, float64) {
			if r.IntN(2) == 0 {
				return r.Float64(), 0, 0
			}
			return 0, -r.Float64(), 0
		}},
	}
}

type family struct {
	name, loss, penalty              string
	intercept, alsoPlain, alsoSingle bool
}

func families() []family {
	return []family{
		{"least squares", "squares", "none", true, true, true},
		{"lasso", "squares", "l1", true, true, true},
		{"nonnegative", "squares", "nonnegative", false, true, false},
		{"logistic", "logistic", "none", false, true, false},
		{"ridge logistic", "logistic", "ridge", true, false, true},
		{"sparse poisson", "poisson", "l1", true, false, false},
		{"median", "median", "none", true, true, false},
		{"sparse median", "median", "l1", true, false, true},
		{"basis pursuit", "equal", "l1", false, true, false},
		{"least norm", "equal", "ridge", false, true, false},
	}
}

func (f family) spec() string {
	variable, l, p := fmt.Sprintf("shape: [d], intercept: %v", f.intercept), losses()[f.loss], penalties()[f.penalty].term
	if l.smooth {
		return textOf(variable, l.term, p)
	}
	return textOf(variable, "", l.term+", "+p)
}

// hardship is how a problem departs from a well-scaled one.
type hardship struct {
	name                  string
	columns, unit, weight float64 // the spread of the columns' scales, the objective's factor, the penalty's weight
	size                  float64 // of the data
	noise, level          float64 // of the targets
	angle                 float64 // between the first two columns, if not 0
	mean                  float64 // of the columns
	wide, idle            bool    // more columns than rows; one penalty weight of zero
}

func hardships() (list []hardship) {
	add := func(name string, change func(h *hardship)) {
		h := hardship{name: name, columns: 1, unit: 1, weight: 1, size: 1, noise: 1}
		change(&h)
		list = append(list, h)
	}
	add("easy", func(*hardship) {})
	add("columns to 1e6", func(h *hardship) { h.columns = 1e6 })
	add("times 1e-6", func(h *hardship) { h.unit = 1e-6 })
	add("times 1e6", func(h *hardship) { h.unit, h.columns = 1e6, 1e-3 })
	add("faint penalty", func(h *hardship) { h.weight = 1e-7 })
	add("tiny data", func(h *hardship) { h.size = 1e-9 })
	add("close fit", func(h *hardship) { h.noise, h.weight = 1e-5, 1e-5 })
	add("high target", func(h *hardship) { h.level = 1e7 })
	add("uncentred", func(h *hardship) { h.mean = 2000 })
	add("collinear", func(h *hardship) { h.angle = 1e-4 })
	add("wide", func(h *hardship) { h.wide = true })
	add("weight of zero", func(h *hardship) { h.idle = true })
	return list
}

type planted struct {
	data                solvertest.Data
	x                   []float64
	intercept           []float64
	unit, penalty, best float64
}

func (f family) plant(h hardship, seed uint64) planted {
	r, n, d := solvertest.NewRandom(seed), 40, 8
	if f.loss == "equal" || h.wide && f.penalty != "none" && f.penalty != "nonnegative" {
		n, d = 16, 24
	}
	rows, slopes := make([]summand, 0, n), make([]float64, n)
	for len(rows) < n {
		pair := losses()[f.loss].pair(r, h.noise)
		rows = append(rows, pair[:]...)
	}
	p := planted{x: make([]float64, d), unit: h.unit, penalty: h.unit * h.weight}
	for i, row := range rows {
		slopes[i], p.best = row.slope, p.best+h.unit*row.value
	}
	if f.loss == "equal" {
		floats.Scale(h.weight, slopes)
	}

	a, w, first := mat.NewDense(n, d, nil), make([]float64, d), r.Vector(n)
	for j := range d {
		column, scale := r.Vector(n), math.Pow(h.columns, float64(j)/float64(d-1))
		x, slope, value := penalties()[f.penalty].draw(r)
		w[j] = scale
		if f.penalty == "ridge" {
			w[j] *= scale
		}
		if h.idle && j == 2 {
			w[j], slope, value = 0, 0, 0
		}
		if h.angle > 0 && j < 2 {
			floats.AddScaledTo(column, first, h.angle, column)
			if f.penalty == "none" { // the solution lies far along the flat direction
				x = float64(1-2*j) * 0.1 / h.angle
			}
		}
		floats.AddScaled(column, (-h.weight*slope-floats.Dot(column, slopes))/floats.Dot(slopes, slopes), slopes)
		if f.intercept {
			floats.AddConst(h.mean, column)
		}
		floats.Scale(scale, column)
		a.SetCol(j, column)
		p.x[j], p.best = x/scale, p.best+p.penalty*value
	}

	fitted := mat.NewVecDense(n, nil)
	fitted.MulVec(a, mat.NewVecDense(d, p.x))
	if f.intercept {
		p.intercept = []float64{1 - floats.Sum(fitted.RawVector().Data)/float64(n)}
		if f.loss == "squares" {
			p.intercept[0] += h.level
		}
		floats.AddConst(p.intercept[0], fitted.RawVector().Data)
	}
	b, shift := make([]float64, n), make([]float64, n)
	for i, row := range rows {
		if b[i], shift[i] = row.b, fitted.AtVec(i)-row.z; f.loss != "logistic" && f.loss != "poisson" {
			b[i] = shift[i]
		}
	}
	p.data = solvertest.Data{"A": a, "b": b, "shift": shift, "w": w}
	if f.loss != "logistic" && f.loss != "poisson" {
		p.shrink(f.loss, h.size)
	}
	return p
}

// shrink multiplies the data by size, and the penalty so that x stays the solution.
func (p *planted) shrink(loss string, size float64) {
	a := p.data["A"].(*mat.Dense)
	a.Scale(size, a)
	floats.Scale(size, p.data["b"].([]float64))
	floats.Scale(size, p.intercept)
	factor := math.Pow(size, map[string]float64{"squares": 2, "median": 1}[loss])
	p.penalty, p.best = factor*p.penalty, factor*p.best
}
