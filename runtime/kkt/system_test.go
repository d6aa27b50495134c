package kkt

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/matrix"
)

func random(r *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = 0.1 + r.Float64()
	}
	return v
}

func randomDense(r *rand.Rand, rows, cols int) Form {
	return Dense(matrix.Dense[float64]{Rows: rows, Cols: cols, Stride: cols, Data: random(r, rows*cols)})
}

func randomSparse(r *rand.Rand, rows, cols, length int) Form {
	return build(rows, cols, 0, func(_ int, put func(int, float64)) {
		for range length {
			put(r.IntN(cols), r.NormFloat64())
		}
	})
}

// entries writes f down by its products, with n columns.
func entries(f Form, n int) *mat.Dense {
	rows, _ := f.shape()
	m, unit, column := mat.NewDense(rows, n, nil), make([]float64, n), make([]float64, rows)
	for j := range n {
		unit[j] = 1
		f.mul(column, unit)
		m.SetCol(j, column)
		unit[j] = 0
	}
	return m
}

func TestEachSchemeIsChosenAndSolves(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		name, scheme string
		n            int
		kept         bool
		forms        []Form
	}{
		{"tall", "*kkt.normal", 21, false, []Form{Shifted(randomDense(r, 200, 20), 1), Diff(20, 1, 1)}},
		{"tall and sparse", "*kkt.normal", 30, false, []Form{randomSparse(r, 900, 30, 8)}},
		{"banded", "*kkt.bordered", 300, false, []Form{Diff(300, 2, 1), Diff(300, 1, 3)}},
		{"wide", "*kkt.bordered", 300, true, []Form{randomDense(r, 8, 300), Total(0, 300)}},
		{"wide and banded", "*kkt.bordered", 300, true, []Form{randomDense(r, 8, 300), Diff(300, 1, 1)}},
		{"scattered", "*kkt.quasidefinite", 500, false, []Form{randomSparse(r, 400, 500, 2)}},
		{"scattered, with long rows", "*kkt.quasidefinite", 600, true, []Form{randomSparse(r, 300, 600, 2), randomSparse(r, 20, 600, 30)}},
	} {
		t.Run(c.name, func(t *testing.T) {
			forms := append(c.forms, Identity(c.n))
			s := New(c.n, 1e-14, nil, make([]Role, len(forms))...)
			for i, f := range forms {
				s.Set(i, f)
			}
			if err := s.PlanDirect(2); err != nil || fmt.Sprintf("%T", s.scheme) != c.scheme || len(s.rhs) > s.n != c.kept {
				t.Fatalf("the scheme is a %T of order %d, with the error %v", s.scheme, len(s.rhs), err)
			}
			h, gradient := mat.NewDense(c.n, c.n, nil), mat.NewVecDense(c.n, nil)
			s.Balance(make([]float64, c.n))
			s.Linearize(make([]float64, c.n), make([]float64, c.n))
			for i, f := range forms {
				k := entries(f, c.n)
				rows, _ := k.Dims()
				weights, slope, push := random(r, rows), random(r, rows), random(r, rows)
				s.Weigh(i, weights)
				s.Push(i, slope, push)
				var gram mat.Dense
				gram.Product(k.T(), mat.NewDiagDense(rows, weights), k)
				h.Add(h, &gram)
				for j := range rows {
					gradient.AddScaledVec(gradient, -slope[j]-push[j], k.RowView(j))
				}
			}
			var want mat.VecDense
			if err := want.SolveVec(h, gradient); err != nil || !s.Factor() {
				t.Fatal("the matrix is singular:", err)
			}
			step := make([]float64, c.n)
			if s.Solve(step); !floats.EqualApprox(step, want.RawVector().Data, 1e-8) {
				t.Errorf("the step is off by %g", floats.Distance(step, want.RawVector().Data, math.Inf(1)))
			}
			for i, f := range forms {
				var change mat.VecDense
				change.MulVec(entries(f, c.n), &want)
				got := make([]float64, change.Len())
				if s.Change(got, i); !floats.EqualApprox(got, change.RawVector().Data, 1e-7) {
					t.Errorf("block %d changes by %v, want %v", i, got, change.RawVector().Data)
				}
			}
		})
	}
}

func TestAPatternThatChangedInPlaceIsPlannedAnew(t *testing.T) {
	const n = 100
	a := matrix.Sparse[float64]{Rows: 1, Cols: n, RowStart: []int{0, 2}, Col: []int32{0, 1}, Val: []float64{1, 1}}
	s, ones, step := New(n, 0, nil, Model, Model), make([]float64, n), make([]float64, n)
	floats.AddConst(1, ones)
	for _, last := range []int32{1, n - 1} {
		a.Col[1] = last
		s.Set(0, Sparse(a))
		s.Set(1, Identity(n))
		s.Plan(2, math.Inf(1))
		s.Weigh(0, ones)
		s.Weigh(1, ones)
		s.Balance(step)
		s.Factor()
		s.Linearize(make([]float64, n), ones)
		if s.Solve(step); math.Abs(step[last]+1.0/3) > 1e-10 { // the row-space form adds a ridge of 1e-11
			t.Errorf("step[%d] = %v, want -1/3", last, step[last])
		}
	}
}

func TestWhatDoesNotFitIsRefused(t *testing.T) {
	const n = 1 << 16
	s := New(n, 0, nil, Model)
	if s.Set(0, Unknown(n, n)); s.PlanDirect(2) == nil || s.Direct() || s.Columns(0) != 0 {
		t.Error("a dense operator of 32 GiB was planned for")
	}
}

func TestFormsHaveTheirEntries(t *testing.T) {
	row := Dense(matrix.Dense[float32]{Rows: 1, Cols: 2, Stride: 2, Data: []float32{2, 3}})
	for name, c := range map[string]struct {
		form Form
		want []float64
	}{
		"diff":        {Diff(4, 2, 1), []float64{1, -2, 1, 0, 0, 1, -2, 1}},
		"convolution": {Convolution([]int{3}, []int{3}, []float64{1, 2, 3}), []float64{2, 1, 0, 3, 2, 1, 0, 3, 2}},
		"gradient":    {Gradient([]int{1, 2}, []int{1, 0}), []float64{-1, 1, 0, 0, 0, 0, 0, 0}},
		"sum":         {Sum(1, 2, 2), []float64{1, 0, 1, 0, 0, 1, 0, 1}},
		"widen":       {Widen(row, 2), []float64{2, 0, 3, 0, 0, 2, 0, 3}},
		"stack":       {Stack(row, Multiple(5, 2), Incidence(matrix.Graph{{1, 0}}, 2)), []float64{2, 3, 5, 0, 0, 5, -1, 1}},
		"congruence":  {Congruence(Diagonal([]float64{2}), row), []float64{8, 12, 12, 18}},
		"beside":      {Beside(Selection([]int32{1, 1}, 2), 2, 2, -1), []float64{0, 1, -1, 0, 0, 1, 0, -1}},
	} {
		_, cols := c.form.shape()
		if got := entries(c.form, cols).RawMatrix().Data; !floats.Equal(got, c.want) {
			t.Errorf("%s is %v, want %v", name, got, c.want)
		}
	}
}
