package presolve_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/conic/internal/presolve"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Whatever the reduced program's answer proves, the restored one must prove of the original.
func TestRestoredAnswersProveTheirClaims(t *testing.T) {
	const programs = 6000
	type use struct {
		step  string
		claim model.Claim
	}
	uses, unsolved := map[use]int{}, 0
	for seed := range uint64(programs) {
		p := randomProgram(rand.New(rand.NewPCG(seed, 0)))
		r := presolve.Reduce(p)
		if !reflect.DeepEqual(p, randomProgram(rand.New(rand.NewPCG(seed, 0)))) {
			t.Fatalf("seed %d: the program was written to", seed)
		}
		if r == nil {
			continue
		}
		reduced, claim, solved := solve(t, r.Program)
		if !solved || faultOfProof(r.Program, reduced, claim) != "" {
			unsolved++
			continue
		}
		full := model.NewPoint(p)
		r.Restore(full, reduced, claim)
		if fault := faultOfProof(p, full, claim); fault != "" {
			t.Fatalf("seed %d, claim %d, steps %v: %s\n%+v\n%+v", seed, claim, r.StepKinds(), fault, p, full)
		}
		if got, want := objective(r.Program, reduced.X), objective(p, full.X); claim == model.Optimal && math.Abs(got-want) > tolerance*max(1, math.Abs(want)) {
			t.Fatalf("seed %d: the reduced objective is %g, and the whole one %g", seed, got, want)
		}
		for _, kind := range r.StepKinds() {
			uses[use{kind, claim}]++
		}
	}
	if unsolved > programs/100 {
		t.Errorf("%d reduced programs were not solved", unsolved)
	}
	for _, kind := range []string{"singletonRow", "forcingRow", "parallelRow", "fixedColumn", "looseColumn", "slackColumn", "parallelColumn", "doubleton", "substitution"} {
		for _, claim := range []model.Claim{model.Optimal, model.Infeasible, model.Unbounded} {
			if uses[use{kind, claim}] == 0 {
				t.Errorf("no %s was undone for claim %d", kind, claim)
			}
		}
	}
}

func TestAnEmptyRowMayMissZeroByRounding(t *testing.T) {
	for bound, rows := range map[float64]int{-7e-18: 0, -1: 1} {
		r := presolve.Reduce(&model.Program{
			P: conic.Sparse(mat.NewDense(1, 1, nil)), Q: []float64{1}, Lower: []float64{0}, Upper: []float64{1},
			A: conic.Sparse(mat.NewDense(1, 1, nil)), RowLower: []float64{math.Inf(-1)}, RowUpper: []float64{bound},
		})
		if r.Program.A.Rows != rows {
			t.Errorf("0 <= %g leaves %d rows, want %d", bound, r.Program.A.Rows, rows)
		}
	}
}

// solve uses a Solver, which does not presolve.
func solve(t *testing.T, p *model.Program) (point model.Point, claim model.Claim, solved bool) {
	if len(p.Q) == 0 {
		return withoutVariables(p)
	}
	m := len(p.RowLower)
	given := &conic.Program{
		P: p.P, Q: p.Q, Constant: p.Constant, Lower: p.Lower, Upper: p.Upper,
		A: rowsOf(p.A, 0, m), RowLower: p.RowLower, RowUpper: p.RowUpper, G: rowsOf(p.A, m, p.A.Rows), H: p.H,
	}
	for _, cone := range p.Cones {
		given.Cones = append(given.Cones, conic.Cone{Kind: conic.SecondOrder, Size: cone.Rows})
	}
	s, err := conic.New(given)
	if err != nil {
		t.Fatal(err)
	}
	s.Options = conic.Options{Tolerance: tolerance / 1000, Threads: 1}
	r, err := s.Solve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	floats.Scale(-1, r.ConeDuals)
	point = model.Point{X: r.X, Y: slices.Concat(r.RowDuals, r.ConeDuals), W: r.BoundDuals}
	claim, solved = map[solver.Status]model.Claim{solver.Converged: model.Optimal, solver.Infeasible: model.Infeasible, solver.Unbounded: model.Unbounded}[r.Status]
	if claim == model.Unbounded {
		point.X = r.Ray
	}
	return point, claim, solved
}

// withoutVariables finds a row that 0 does not meet, or a cone that H is outside.
func withoutVariables(p *model.Program) (point model.Point, claim model.Claim, solved bool) {
	point = model.NewPoint(p)
	for i, lower := range p.RowLower {
		if nearest := max(lower, min(0, p.RowUpper[i])); nearest != 0 {
			point.Y[i] = -1 / nearest
			return point, model.Infeasible, true
		}
	}
	if !outsideCone(p.H) {
		return point, model.Optimal, true
	}
	y, length := point.Y[len(p.RowLower):], floats.Norm(p.H[1:], 2)
	floats.ScaleTo(y, 1/max(length, tolerance), p.H)
	y[0] = -1
	floats.Scale(1/floats.Dot(y, p.H), y)
	return point, model.Infeasible, true
}

func rowsOf(a matrix.Sparse[float64], from, to int) matrix.Sparse[float64] {
	first, end := a.RowStart[from], a.RowStart[to]
	rows := matrix.Sparse[float64]{Rows: to - from, Cols: a.Cols, Col: a.Col[first:end], Val: a.Val[first:end]}
	for _, start := range a.RowStart[from : to+1] {
		rows.RowStart = append(rows.RowStart, start-first)
	}
	return rows
}
