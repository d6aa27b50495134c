package planted

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// A Regression is unit loss(A x) + penalty(x). Its solution and subgradients
// are drawn first, and the columns of A are then bent until these are optimal.

// summand is a loss at one row's solution: its argument, target, slope and value.
type summand struct{ z, b, slope, value float64 }

type pairedLoss struct {
	term   string
	smooth bool
	// pair returns two summands whose slopes cancel, as an intercept needs.
	pair func(r solvertest.Random, size float64) [2]summand
}

func pairedLosses() map[string]pairedLoss {
	const rows = ", operator: A, target: b, weight: unit, reduce: sum}"
	return map[string]pairedLoss{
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

type elementPenalty struct {
	term string
	// draw returns an element of the solution, a subgradient there, and the value, for the weight 1.
	draw func(r solvertest.Random) (x, slope, value float64)
}

func elementPenalties() map[string]elementPenalty {
	return map[string]elementPenalty{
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

// Regression is a loss of A x and a penalty by element, whose optimum is known as a number.
type Regression struct {
	Loss, Penalty string
	Intercept     bool
}

// Terms returns the parts of its spec. They name the data A, b, shift and w, and the params unit and penalty.
func (f Regression) Terms() (variable, smooth, prox string) {
	variable, l, p := fmt.Sprintf("shape: [d], intercept: %v", f.Intercept), pairedLosses()[f.Loss], elementPenalties()[f.Penalty].term
	if l.smooth {
		return variable, l.term, p
	}
	return variable, "", l.term + ", " + p
}

// Hardship is how a problem departs from a well-scaled one.
type Hardship struct {
	Name                  string
	Columns, Unit, Weight float64 // the spread of the columns' scales, the objective's factor, the penalty's weight
	Size                  float64 // of the data
	Noise, Level          float64 // of the targets
	Angle                 float64 // between the first two columns, if not 0
	Mean                  float64 // of the columns
	Wide, Idle            bool    // more columns than rows; one penalty weight of zero
}

// Hardships returns an easy problem, and each departure on its own.
func Hardships() (list []Hardship) {
	add := func(name string, change func(h *Hardship)) {
		h := Hardship{Name: name, Columns: 1, Unit: 1, Weight: 1, Size: 1, Noise: 1}
		change(&h)
		list = append(list, h)
	}
	add("easy", func(*Hardship) {})
	add("columns to 1e6", func(h *Hardship) { h.Columns = 1e6 })
	add("times 1e-6", func(h *Hardship) { h.Unit = 1e-6 })
	add("times 1e6", func(h *Hardship) { h.Unit, h.Columns = 1e6, 1e-3 })
	add("faint penalty", func(h *Hardship) { h.Weight = 1e-7 })
	add("tiny data", func(h *Hardship) { h.Size = 1e-9 })
	add("close fit", func(h *Hardship) { h.Noise, h.Weight = 1e-5, 1e-5 })
	add("high target", func(h *Hardship) { h.Level = 1e7 })
	add("uncentred", func(h *Hardship) { h.Mean = 2000 })
	add("collinear", func(h *Hardship) { h.Angle = 1e-4 })
	add("wide", func(h *Hardship) { h.Wide = true })
	add("weight of zero", func(h *Hardship) { h.Idle = true })
	return list
}

// Problem is the data and params of a Regression, with its solution and the Best objective.
type Problem struct {
	Data                solvertest.Data
	X                   []float64
	Intercept           []float64
	Unit, Penalty, Best float64
}

// Plant returns a problem.
func (f Regression) Plant(h Hardship, seed uint64) Problem {
	r, n, d := solvertest.NewRandom(seed), 40, 8
	if f.Loss == "equal" || h.Wide && f.Penalty != "none" && f.Penalty != "nonnegative" {
		n, d = 16, 24
	}
	rows, slopes := make([]summand, 0, n), make([]float64, n)
	for len(rows) < n {
		pair := pairedLosses()[f.Loss].pair(r, h.Noise)
		rows = append(rows, pair[:]...)
	}
	p := Problem{X: make([]float64, d), Unit: h.Unit, Penalty: h.Unit * h.Weight}
	for i, row := range rows {
		slopes[i], p.Best = row.slope, p.Best+h.Unit*row.value
	}
	if f.Loss == "equal" {
		floats.Scale(h.Weight, slopes)
	}

	a, w, first := mat.NewDense(n, d, nil), make([]float64, d), r.Vector(n)
	for j := range d {
		column, scale := r.Vector(n), math.Pow(h.Columns, float64(j)/float64(d-1))
		x, slope, value := elementPenalties()[f.Penalty].draw(r)
		w[j] = scale
		if f.Penalty == "ridge" {
			w[j] *= scale
		}
		if h.Idle && j == 2 {
			w[j], slope, value = 0, 0, 0
		}
		if h.Angle > 0 && j < 2 {
			floats.AddScaledTo(column, first, h.Angle, column)
			if f.Penalty == "none" { // the solution lies far along the flat direction
				x = float64(1-2*j) * 0.1 / h.Angle
			}
		}
		Bend(column, mat.NewVecDense(n, slopes), []float64{-h.Weight * slope}, func(int) bool { return true })
		if f.Intercept {
			floats.AddConst(h.Mean, column)
		}
		floats.Scale(scale, column)
		a.SetCol(j, column)
		p.X[j], p.Best = x/scale, p.Best+p.Penalty*value
	}

	fitted := mat.NewVecDense(n, nil)
	fitted.MulVec(a, mat.NewVecDense(d, p.X))
	if f.Intercept {
		p.Intercept = []float64{1 - floats.Sum(fitted.RawVector().Data)/float64(n)}
		if f.Loss == "squares" {
			p.Intercept[0] += h.Level
		}
		floats.AddConst(p.Intercept[0], fitted.RawVector().Data)
	}
	b, shift := make([]float64, n), make([]float64, n)
	for i, row := range rows {
		if b[i], shift[i] = row.b, fitted.AtVec(i)-row.z; f.Loss != "logistic" && f.Loss != "poisson" {
			b[i] = shift[i]
		}
	}
	p.Data = solvertest.Data{"A": a, "b": b, "shift": shift, "w": w}
	if f.Loss != "logistic" && f.Loss != "poisson" {
		p.shrink(f.Loss, h.Size)
	}
	return p
}

// shrink multiplies the data by size, and the penalty so that x stays the solution.
func (p *Problem) shrink(loss string, size float64) {
	a := p.Data["A"].(*mat.Dense)
	a.Scale(size, a)
	floats.Scale(size, p.Data["b"].([]float64))
	floats.Scale(size, p.Intercept)
	factor := math.Pow(size, map[string]float64{"squares": 2, "median": 1}[loss])
	p.Penalty, p.Best = factor*p.Penalty, factor*p.Best
}
