package lu

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomMatrix returns columns of up to so many entries, followed by the identity.
func randomMatrix(rng *rand.Rand, rows, cols, longest int) *Lines {
	a := &Lines{Start: []uint32{0}}
	for range cols {
		for _, i := range rng.Perm(rows)[:1+rng.IntN(min(rows, longest))] {
			a.Entries = append(a.Entries, Entry{uint32(i), rng.NormFloat64()})
		}
		a.endLine()
	}
	for i := range rows {
		a.Entries = append(a.Entries, Entry{uint32(i), 1})
		a.endLine()
	}
	return a
}

const retired = math.MaxUint32

// columnError returns how far the basis times x is from column j.
func columnError(a *Lines, rows int, basis []uint32, x *Vector, j uint32) (worst float64) {
	sum := make([]float64, rows)
	for _, p := range x.List {
		for _, e := range a.Line(basis[p]) {
			sum[e.At] += x.Values[p] * e.Value
		}
	}
	for _, e := range a.Line(j) {
		sum[e.At] -= e.Value
	}
	return max(slices.Max(sum), -slices.Min(sum))
}

// rowError returns how far y times the basis is from the unit vector of a place.
func rowError(f *Factors, basis []uint32, y *Vector, place uint32) (worst float64) {
	byRow := make([]float64, f.size)
	for _, p := range y.List {
		byRow[f.Row[p]] = y.Values[p]
	}
	for p, j := range basis {
		if j == retired {
			continue
		}
		sum := 0.0
		if uint32(p) == place {
			sum = -1
		}
		for _, e := range f.matrix.Line(j) {
			sum += byRow[e.At] * e.Value
		}
		worst = max(worst, math.Abs(sum))
	}
	return worst
}

func TestSolvesHoldThroughExchangesAndFactorisations(t *testing.T) {
	nuclei, shortRows := 0, 0
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 0))
		rows := 1 + rng.IntN(200)
		a := randomMatrix(rng, rows, 2*rows, 2+rng.IntN(6))
		f := New(a, rows)
		x, y := f.NewVector(), f.NewVector()
		var basis []uint32
		for i := range rows {
			basis = append(basis, uint32(2*rows+i))
		}
		for step := range 4 * rows {
			if step == 0 || len(basis) == f.Places() || seed%2 == 0 && f.Worn(0) {
				if basis = slices.DeleteFunc(basis, func(j uint32) bool { return j == retired }); !f.Factor(basis) {
					t.Fatalf("seed %d, step %d: the basis was taken for singular", seed, step)
				}
				nuclei, shortRows = nuclei+int(f.size-f.core), shortRows+int(f.core-f.first)
			}
			j := uint32(rng.IntN(3 * rows))
			f.Enter(x, j)
			p := slices.MaxFunc(x.List, func(p, q uint32) int { return int(math.Copysign(1, math.Abs(x.Values[p])-math.Abs(x.Values[q]))) })
			f.Leave(y, p)
			if column, row := columnError(a, rows, basis, x, j), rowError(f, basis, y, p); !(max(column, row) < 1e-8) {
				t.Fatalf("seed %d, step %d: the errors are %g and %g", seed, step, column, row)
			}
			if math.Abs(x.Values[p]) > 0.1 {
				if place := f.Exchange(p, x.Values[p]); int(place) != len(basis) {
					t.Fatalf("seed %d: the new place is %d, want %d", seed, place, len(basis))
				}
				basis = append(basis, j)
				basis[p] = retired
			}
		}
	}
	if nuclei == 0 || shortRows == 0 {
		t.Errorf("only %d rows were in a nucleus and %d were short", nuclei, shortRows)
	}
}

func TestSingularBasesAreRefused(t *testing.T) {
	a := &Lines{Start: []uint32{0, 2, 4, 5, 6, 7, 8}, Entries: []Entry{{0, 1}, {1, 2}, {0, 3}, {1, 6}, {0, 5}, {0, 1}, {1, 1}, {2, 1}}}
	for _, basis := range [][]uint32{{0, 1, 5}, {0, 1, 2}, {2, 3, 5}, {0, 3, 4}} {
		if New(a, 3).Factor(slices.Clone(basis)) {
			t.Errorf("the columns %v were factorised", basis)
		}
	}
	if !New(a, 3).Factor([]uint32{0, 2, 5}) {
		t.Error("a regular basis was refused")
	}
}
