package conic_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

// addRow appends a row whose first entries lie in the columns from 0 on, and its others in the given ones.
func addRow(a *matrix.Sparse[float64], first []float64, columns []int, others ...float64) {
	if a.RowStart == nil {
		a.RowStart = []int{0}
	}
	for j := range first {
		a.Col = append(a.Col, int32(j))
	}
	for _, j := range columns {
		a.Col = append(a.Col, int32(j))
	}
	a.Val = append(append(a.Val, first...), others...)
	a.Rows, a.RowStart = a.Rows+1, append(a.RowStart, len(a.Col))
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

func transport(rng *rand.Rand, n int) *conic.Program {
	p := &conic.Program{Lower: make([]float64, n*n), RowLower: ones(2 * n), RowUpper: ones(2 * n)}
	for range n * n {
		p.Q = append(p.Q, rng.Float64())
	}
	for _, steps := range [][2]int{{n, 1}, {1, n}} {
		for i := range n {
			columns := make([]int, n)
			for k := range columns {
				columns[k] = i*steps[0] + k*steps[1]
			}
			addRow(&p.A, nil, columns, ones(n)...)
		}
	}
	return p
}

// obstacle is a membrane on a grid, pushed against a floor.
func obstacle(side int) *conic.Program {
	n := side * side
	p := &conic.Program{Q: slices.Repeat([]float64{20 / float64(n)}, n), Lower: slices.Repeat([]float64{-1}, n)}
	for k := range n {
		columns := []int{k}
		if (k+1)%side != 0 {
			columns = append(columns, k+1)
		}
		if k+side < n {
			columns = append(columns, k+side)
		}
		addRow(&p.P, nil, columns, []float64{4, -1, -1}[:len(columns)]...)
	}
	return p
}

// entropy is the flattest distribution with given moments.
func entropy(rng *rand.Rand, n, moments int) *conic.Program {
	p := &conic.Program{Q: append(make([]float64, n), slices.Repeat([]float64{-1}, n)...), RowLower: []float64{1}}
	addRow(&p.A, ones(n), nil)
	for range moments {
		addRow(&p.A, normals(rng, n), nil)
		p.RowLower = append(p.RowLower, 0.1*rng.NormFloat64())
	}
	for j := range n {
		addRow(&p.G, nil, []int{n + j}, 1)
		addRow(&p.G, nil, []int{j}, 1)
		addRow(&p.G, nil, nil)
		p.H, p.Cones = append(p.H, 0, 0, 1), append(p.Cones, conic.Cone{Kind: conic.Exponential})
	}
	p.RowUpper = p.RowLower
	return p
}

// kelly is the portfolio that grows fastest.
func kelly(rng *rand.Rand, days, n int) *conic.Program {
	p := &conic.Program{Q: make([]float64, n), Lower: make([]float64, n), RowLower: ones(1), RowUpper: ones(1)}
	addRow(&p.A, ones(n), nil)
	for i := range days {
		gains := normals(rng, n)
		for j, g := range gains {
			gains[j] = math.Exp(0.02 * g)
		}
		addRow(&p.G, nil, []int{n + i}, 1)
		addRow(&p.G, nil, nil)
		addRow(&p.G, gains, nil)
		p.Q, p.Lower = append(p.Q, -1), append(p.Lower, -inf)
		p.H, p.Cones = append(p.H, 0, 1, 0), append(p.Cones, conic.Cone{Kind: conic.Exponential})
	}
	return p
}

// logistic is a logistic regression, with two exponential cones for each sample.
func logistic(rng *rand.Rand, samples, n int) *conic.Program {
	p := &conic.Program{Q: make([]float64, n)}
	for i := range samples {
		t, row := n+3*i, normals(rng, n)
		row[0] += 1
		addRow(&p.A, nil, []int{t + 1, t + 2}, 1, 1)
		for k, first := range [][]float64{row, nil} {
			addRow(&p.G, first, []int{t}, -1)
			addRow(&p.G, nil, nil)
			addRow(&p.G, nil, []int{t + 1 + k}, 1)
			p.H, p.Cones = append(p.H, 0, 1, 0), append(p.Cones, conic.Cone{Kind: conic.Exponential})
		}
		p.Q, p.RowUpper = append(p.Q, 1, 0, 0), append(p.RowUpper, 1)
	}
	return p
}

// filter is the delaying low-pass filter whose largest error is least.
func filter(taps, frequencies int) *conic.Program {
	p := &conic.Program{Q: append(make([]float64, taps), 1)}
	for k := range frequencies {
		w, gain := 0.9*math.Pi*float64(k)/float64(frequencies), 1.0
		if w > 1 {
			w, gain = w+0.1*math.Pi, 0
		}
		addRow(&p.G, nil, []int{taps}, 1)
		p.H, p.Cones = append(p.H, 0), append(p.Cones, conic.Cone{Kind: conic.SecondOrder, Size: 3})
		for _, wave := range []func(float64) float64{math.Cos, math.Sin} {
			row := make([]float64, taps)
			for j := range row {
				row[j] = wave(w * float64(j))
			}
			addRow(&p.G, row, nil)
			p.H = append(p.H, -gain*wave(w*float64(taps)/3))
		}
	}
	return p
}

func BenchmarkSolve(b *testing.B) {
	for name, build := range map[string]func(*rand.Rand) *conic.Program{
		"tiny": func(*rand.Rand) *conic.Program {
			p := small()
			p.G, p.H, p.Cones = matrix.Sparse[float64]{}, nil, nil
			return p
		},
		"transport": func(rng *rand.Rand) *conic.Program { return transport(rng, 200) },
		"obstacle":  func(*rand.Rand) *conic.Program { return obstacle(300) },
		"entropy":   func(rng *rand.Rand) *conic.Program { return entropy(rng, 2000, 50) },
		"logistic":  func(rng *rand.Rand) *conic.Program { return logistic(rng, 2000, 50) },
		"kelly":     func(rng *rand.Rand) *conic.Program { return kelly(rng, 500, 30) },
		"filter":    func(*rand.Rand) *conic.Program { return filter(60, 1000) },
	} {
		b.Run(name, func(b *testing.B) {
			p := build(numtest.Rand())
			p.P.Cols, p.A.Cols, p.G.Cols = len(p.Q), len(p.Q), len(p.Q)
			var r conic.Result
			for b.Loop() {
				if r = solveBy(b, true, p, conic.Options{Threads: 1, Tolerance: 1e-8}); r.Status != solver.Converged {
					b.Fatal(r.Report)
				}
			}
			b.ReportMetric(float64(r.Iterations), "iterations")
		})
	}
}
