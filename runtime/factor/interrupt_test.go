package factor

import (
	"errors"
	"math"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
)

// kms fills row i of the matrix 2^-|i-j|, from its diagonal on. Its inverse is
// tridiagonal, and starts with 4/3 and -2/3.
func kms(row []float64) {
	for k := range row[:min(len(row), 60)] {
		row[k] = math.Ldexp(1, -k)
	}
	clear(row[min(len(row), 60):])
}

func TestInterruptedFactorisationFailsAndTheNextSucceeds(t *testing.T) {
	const n = 1700 // large enough for a product in pieces
	dense, banded := NewCholesky(n, nil), NewBanded(n, 120)
	rowStart, col, val := []int{0}, []int32(nil), []float64(nil)
	for i := range n {
		row := make([]float64, min(n-i, 120))
		kms(row)
		for k := range row {
			col = append(col, int32(i+k))
		}
		rowStart, val = append(rowStart, len(col)), append(val, row...)
	}
	a, err := Analyze(n, rowStart, col)
	if err != nil {
		t.Fatal(err)
	}
	type solver interface {
		SetInterrupt(func() bool)
		Solve([]float64)
	}
	check := func(name string, s solver, factor func() bool) {
		asked := 0
		s.SetInterrupt(func() bool { asked++; return true })
		if factor() || asked != 1 {
			t.Errorf("%s: asked %d times, and should have failed at the first", name, asked)
		}
		s.SetInterrupt(func() bool { return false })
		if !factor() {
			t.Fatalf("%s: failed after an interruption", name)
		}
		x := make([]float64, n)
		x[n-1] = 1
		if s.Solve(x); math.Abs(x[n-1]-4.0/3)+math.Abs(x[n-2]+2.0/3)+math.Abs(x[n/2]) > 1e-12 {
			t.Errorf("%s: the solution ends in %v", name, x[n-2:])
		}
	}
	check("dense", dense, func() bool {
		m := dense.Matrix(n)
		for i := range n {
			kms(m.Row(i)[i:])
		}
		return dense.Factor()
	})
	check("banded", banded, func() bool {
		band := banded.Band(n)
		for i := range n {
			kms(band[i*121:][:121])
		}
		return banded.Factor()
	})
	f := NewSparseLDL(a, nil)
	check("sparse", f, func() bool { _, ok := f.Factor(val, nil, Regularization{}); return ok })
}

func TestNarrowColumnsCanBeInterrupted(t *testing.T) {
	rng := numtest.Rand()
	s := newSystem(rng, 20000, band(20000, 9), 0)
	f := NewSparseLDL(analyze(t, s), nil)
	f.SetInterrupt(func() bool { return true })
	if _, ok := f.Factor(s.Val, nil, Regularization{}); ok || len(f.wide.nodes) > 0 {
		t.Errorf("ok is %v, with %d panels", ok, len(f.wide.nodes))
	}
}

func TestAnalysisCanBeInterrupted(t *testing.T) {
	rng := numtest.Rand()
	s := newSystem(rng, 10000, grid(rng, 100, 1), 0)
	if _, err := AnalyzeUntil(func() bool { return true }, s.Rows, s.RowStart, s.Col); !errors.Is(err, ErrInterrupted) {
		t.Errorf("got %v", err)
	}
}
