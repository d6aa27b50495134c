package audit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// fit is a regression with an intercept, which is the last unknown.
type fit struct {
	loss, penalty string
	weight        float64
	rows          [][]number // each ends in 1
	targets       []number
}

// hardship makes the columns and the level of the targets. signal is what the targets follow.
type hardship func(r solvertest.Random, n int, digits float64) (columns [][]float64, signal []float64, level float64)

func plain(r solvertest.Random, n int, _ float64) ([][]float64, []float64, float64) {
	columns := [][]float64{r.Vector(n), r.Vector(n), r.Vector(n)}
	return columns, columns[0], 0
}

// offsets has targets far from 0, or a start and an end time as two columns, or both.
func offsets(r solvertest.Random, n int, digits float64) ([][]float64, []float64, float64) {
	columns, signal, _ := plain(r, n, digits)
	signal, far, kind := slices.Clone(signal), math.Round(1.7*math.Pow(10, 3+(digits-3)*r.Float64())), r.IntN(3)
	for i := 0; kind > 0 && i < n; i++ {
		duration := float64(r.IntN(200))
		columns[1][i] = far + math.Round(far/50*r.Float64())
		columns[2][i], signal[i] = columns[1][i]+duration, signal[i]+duration/100
	}
	return columns, signal, far * float64(1-kind%2)
}

func nearlyEqual(r solvertest.Random, n int, digits float64) ([][]float64, []float64, float64) {
	columns, _, _ := plain(r, n, digits)
	signal, angle := slices.Clone(columns[2]), math.Pow(10, -2-(digits-3)*r.Float64())
	for i := range signal {
		columns[2][i] = columns[1][i] + angle*signal[i]
	}
	return columns, signal, 0
}

// powers has a cubic in the year, or in a latitude.
func powers(r solvertest.Random, n int, _ float64) ([][]float64, []float64, float64) {
	columns, signal, isYear := [][]float64{nil, nil, nil}, make([]float64, n), r.IntN(2) == 0
	for i := range signal {
		step := float64((7*i+r.IntN(3))%31 - 15)
		t := 48.8 + step/100
		if isYear {
			t = 2010 + step
		}
		for k := range columns {
			columns[k] = append(columns[k], math.Pow(t, float64(k+1)))
		}
		signal[i] = math.Pow(step/10, 3) - step/10
	}
	return columns, signal, 0
}

// regression draws a problem. scale multiplies the targets, and store rounds the data as the solver will.
func regression(r solvertest.Random, f family, h hardship, scale float64) instance {
	n, digits, store := 30, 12.0, func(v float64) float64 { return v }
	if f.loss == "pinball" {
		n = 10
	}
	if f.single {
		digits, store = 4, func(v float64) float64 { return float64(float32(v)) }
	}
	columns, signal, level := h(r, n, digits)
	p := fit{loss: f.loss, penalty: f.penalty, weight: math.Pow(10, -1-5*r.Float64())}
	a, b := mat.NewDense(n, len(columns), nil), make([]float64, n)
	for i := range n {
		for j, column := range columns {
			a.Set(i, j, store(column[i]))
		}
		if b[i] = store(scale * (level + signal[i] + r.NormFloat64()/2)); f.loss == "logistic" {
			b[i] = math.Copysign(1, signal[i]/4+r.NormFloat64())
		}
		p.rows = append(p.rows, append(exactly(a.RawRowView(i)), exact(1)))
	}
	p.targets = exactly(b)
	data := solvertest.Data{"A": a, "b": b}
	return instance{data: data, weight: p.weight, optimum: p.optimum(), objective: func(x []float64) float64 { return p.at(exactly(x)) }}
}

func (p fit) at(x []number) float64 {
	sum := 0.0
	for i, row := range p.rows {
		z := dot(row, x)
		switch e := rounded(sub(z, p.targets[i])); p.loss {
		case "least_squares":
			sum += e * e / 2
		case "pinball":
			sum += math.Abs(e) / 2
		case "logistic":
			margin := rounded(mul(z, p.targets[i]))
			sum += max(-margin, 0) + math.Log1p(math.Exp(-math.Abs(margin)))
		}
	}
	sum /= float64(len(p.rows))
	for _, element := range x[:len(x)-1] {
		switch v := rounded(element); {
		case p.penalty == "l1":
			sum += p.weight * math.Abs(v)
		case p.penalty == "squared_l2":
			sum += p.weight * v * v / 2
		case p.penalty == "nonnegative" && v < 0:
			return math.Inf(1)
		}
	}
	return sum
}

func (p fit) column(j int) (column []number) {
	for _, row := range p.rows {
		column = append(column, row[j])
	}
	return column
}

// optimum returns the least objective, or NaN if it is not attained.
func (p fit) optimum() float64 {
	switch p.loss {
	case "logistic":
		return p.newton()
	case "least_squares":
		return p.bestFace()
	}
	best := math.Inf(1) // a median fit passes through as many samples as it has unknowns
	subsets(len(p.rows), len(p.rows[0]), func(through []int) {
		if x := solve(pick(p.rows, through), pick(p.targets, through)); x != nil {
			best = min(best, p.at(x))
		}
	})
	return best
}

// bestFace solves the normal equations for every choice of signs that the penalty tells apart.
func (p fit) bestFace() float64 {
	d, n := len(p.rows[0]), exact(float64(len(p.rows)))
	gram, products := make([][]number, d), make([]number, d)
	for j := range d {
		for k := range d {
			gram[j] = append(gram[j], dot(p.column(j), p.column(k)))
		}
		if products[j] = dot(p.column(j), p.targets); p.penalty == "squared_l2" && j < d-1 {
			gram[j][j] = add(gram[j][j], mul(n, exact(p.weight)))
		}
	}
	choices := map[string]int{"": 1, "squared_l2": 1, "nonnegative": 2, "l1": 3}[p.penalty]
	best := math.Inf(1)
	for face := range int(math.Pow(float64(choices), float64(d-1))) {
		rows, sides := slices.Clone(gram), slices.Clone(products)
		for j := range d - 1 {
			sign := [...]float64{1, 0, -1}[face%choices]
			if face /= choices; sign == 0 {
				rows[j], sides[j] = exactly(make([]float64, d)), exact(0)
				rows[j][j] = exact(1)
			} else if p.penalty == "l1" {
				sides[j] = sub(sides[j], mul(n, exact(sign*p.weight)))
			}
		}
		best = min(best, p.at(solve(rows, sides)))
	}
	return best
}

// newton orthogonalises the columns exactly, after which float64 does for a logistic fit.
func (p fit) newton() float64 {
	n, d := len(p.rows), len(p.rows[0])
	q, done := mat.NewDense(n, d, nil), [][]number{}
	for j := range d {
		column := p.column(j)
		for _, earlier := range done {
			share := quo(dot(earlier, column), dot(earlier, earlier))
			for i := range column {
				column[i] = sub(column[i], mul(share, earlier[i]))
			}
		}
		done = append(done, column)
		for i, entry := range column {
			q.Set(i, j, rounded(entry)/math.Sqrt(rounded(dot(column, column))))
		}
	}
	z, value := mat.NewVecDense(n, nil), 0.0
	for range 30 {
		weighted, sides := mat.DenseCopyOf(q), mat.NewVecDense(n, nil)
		value = 0
		for i := range n {
			label := rounded(p.targets[i])
			wrong := 1 / (1 + math.Exp(label*z.AtVec(i)))
			root := math.Sqrt(wrong * (1 - wrong))
			for j := range d {
				weighted.Set(i, j, root*q.At(i, j))
			}
			sides.SetVec(i, label*wrong/root)
			value -= math.Log1p(-wrong) / float64(n)
		}
		var step, change mat.VecDense
		if step.SolveVec(weighted, sides) != nil {
			break
		}
		change.MulVec(q, &step)
		if z.AddVec(z, &change); mat.Norm(&change, 2) < 1e-8 {
			return value
		}
	}
	return math.NaN() // the classes can be parted
}
