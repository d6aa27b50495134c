// Package planted makes seeded problems whose solution is chosen first. Each term
// names a subgradient there, and the data is then bent until these cancel.
package planted

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// Regime is one way to make a problem awkward.
type Regime struct {
	Name          string
	Rows, Cols    int
	Rank          int     // of the matrix, if that is not full
	Zeros         float64 // the share of its entries that are 0
	Decades       float64 // of the column scales, either way
	Scale, Weight float64 // of the objective, and of the penalty beside the loss
	Zero          bool    // the solution is 0
}

// Regimes returns a plain problem, and each hardship on its own.
func Regimes() []Regime {
	return []Regime{
		{Name: "plain", Rows: 60, Cols: 12, Scale: 1, Weight: 0.1},
		{Name: "columns", Rows: 60, Cols: 12, Decades: 3, Scale: 1, Weight: 1e-3},
		{Name: "tiny", Rows: 60, Cols: 12, Scale: 1e-6, Weight: 0.1},
		{Name: "huge", Rows: 60, Cols: 12, Scale: 1e6, Weight: 0.1},
		{Name: "weak", Rows: 60, Cols: 12, Scale: 1, Weight: 1e-8},
		{Name: "zeroed", Rows: 60, Cols: 12, Scale: 1, Weight: 1e3, Zero: true},
		{Name: "tall", Rows: 600, Cols: 4, Decades: 1, Scale: 1, Weight: 0.01},
		{Name: "wide", Rows: 12, Cols: 200, Scale: 1, Weight: 0.1},
		{Name: "deficient", Rows: 40, Cols: 20, Rank: 5, Decades: 1, Scale: 1, Weight: 0.01},
	}
}

// Family is s loss(A x - offset) + penalty(x), with A in the Form "dense" or "sparse".
// Two more forms have no loss of a matrix: a "signal" is fitted by least squares on x
// itself, and a "quadratic" is s (x'Ax / 2 + b'x).
type Family struct{ Form, Loss, Penalty string }

// Spec returns the family's text, without a method.
func (f Family) Spec() string {
	terms, data, params := penalties()[f.Penalty].terms, "", ""
	switch {
	case strings.Contains(terms, "operator: C"):
		data = ", C: {type: dense, shape: [m, d]}, c: {type: vector, shape: [m]}"
	case f.Penalty == "box":
		data = ", lower: {type: vector, shape: [d]}, upper: {type: vector, shape: [d]}"
	case f.Penalty == "cost":
		data, params = ", cost: {type: vector, shape: [d]}", ", w: 1"
	case strings.Contains(terms, "radius"):
		params = ", r: 1"
	case strings.Contains(terms, "weight"):
		params = ", w: 1"
	}
	rows := fmt.Sprintf("A: {type: %s, shape: [n, d]}, b: {type: vector, shape: [n]}, offset: {type: vector, shape: [n]}", f.Form)
	smooth, prox := fmt.Sprintf("{type: %s, operator: A, target: b, offset: offset, weight: s}", losses()[f.Loss].term), terms
	switch {
	case f.Form == "signal":
		rows, smooth = "b: {type: vector, shape: [d]}", "{type: least_squares, target: b, reduce: sum, weight: s}"
	case f.Form == "quadratic":
		rows = "A: {type: dense, shape: [d, d]}, b: {type: vector, shape: [d]}"
		smooth = "{type: quadratic, matrix: A, weight: s}, {type: linear, coefficients: b, weight: s}"
	case f.Loss == "equal":
		smooth, prox = "", "{type: equal, operator: A, value: b, offset: offset}, "+terms
	case f.Loss == "hinge" || f.Loss == "pinball" || f.Loss == "epsilon_insensitive":
		smooth, prox = "", smooth+", "+terms
	}
	return fmt.Sprintf("data: {%s%s}\nparams: {s: 1%s}\nvariable: {shape: [d]}\nobjective: {smooth: [%s], prox: [%s]}\n", rows, data, params, smooth, prox)
}

// begin returns a random solution, and a matrix whose columns are yet to be scaled.
func begin(g Regime, seed uint64) (*planting, *mat.Dense) {
	r := solvertest.NewRandom(seed)
	p := &planting{Random: r, x: r.Vector(g.Cols), slope: make([]float64, g.Cols), weight: g.Weight, spread: 1, data: map[string]any{}}
	a := r.Matrix(g.Rows, g.Cols, 1-g.Zeros)
	if g.Rank > 0 {
		a.Mul(r.Matrix(g.Rows, g.Rank, 1), r.Matrix(g.Rank, g.Cols, 1))
	}
	for j := range p.x {
		p.columns = append(p.columns, math.Pow(10, g.Decades*(2*r.Float64()-1)))
		p.x[j] /= p.columns[j] * math.Sqrt(float64(g.Cols))
	}
	if g.Zero {
		clear(p.x)
	}
	for i := range g.Rows {
		floats.Mul(a.RawRowView(i), p.columns)
	}
	return p, a
}

// Plant returns the data and params of a problem, and its solution.
func (f Family) Plant(g Regime, seed uint64) (data map[string]any, params map[string]float64, x []float64) {
	p, a := begin(g, seed)
	penalties()[f.Penalty].plant(p)
	switch f.Form {
	case "signal":
		floats.Add(p.slope, p.x)
		p.data["b"] = vector(p.slope)
	case "quadratic":
		var q mat.Dense
		q.Mul(a.T(), a)
		q.Scale(1/float64(g.Rows), &q)
		for j := range p.slope {
			p.slope[j] = -p.slope[j] - floats.Dot(q.RawRowView(j), p.x)
		}
		p.data["A"], p.data["b"] = array(&q), vector(p.slope)
	default:
		p.fit(losses()[f.Loss], a)
	}
	params = g.params()
	if radius, ok := p.data["r"].(float64); ok {
		params["r"] = radius
		delete(p.data, "r")
	}
	return p.data, params, p.x
}

func (g Regime) params() map[string]float64 {
	return map[string]float64{"s": g.Scale, "w": g.Scale * g.Weight}
}

// fit draws the samples of a loss, and bends each column of a until the loss's slope cancels the penalty's.
func (p *planting) fit(l loss, a *mat.Dense) {
	rows, _ := a.Dims()
	targets, z, slopes, steepest := make([]float64, rows), make([]float64, rows), make([]float64, rows), 0
	for i := range targets {
		targets[i], z[i], slopes[i] = l.sample(p.Random)
		for i == 1 && targets[1] == targets[0] { // two-class losses need both
			targets[i], z[i], slopes[i] = l.sample(p.Random)
		}
		if slopes[i] /= float64(rows); math.Abs(slopes[i]) > math.Abs(slopes[steepest]) {
			steepest = i
		}
	}
	for j, slope := range p.slope {
		column := mat.Col(nil, j, a)
		Bend(column, mat.NewVecDense(rows, slopes), []float64{-slope}, func(i int) bool { return i == steepest })
		a.SetCol(j, column)
	}
	for i := range z {
		z[i] = floats.Dot(a.RawRowView(i), p.x) - z[i]
	}
	p.data["A"], p.data["b"], p.data["offset"] = array(a), vector(targets), vector(z)
}
