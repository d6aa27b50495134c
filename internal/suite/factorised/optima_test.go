// Package factorised tests the methods that factorise a linear system: interior_point and admm.
package factorised

import (
	"fmt"
	"maps"
	"math"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/internal/testkit/planted"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

const interiorPoint, admm = "interior_point", "admm"

func TestMain(m *testing.M) { solvertest.Main(m, specs) }

func specs() solvertest.Specs {
	all := solvertest.Specs{}
	for _, f := range families() {
		all[f.String()] = f.spec()
	}
	for name, text := range samples() {
		all[name] = text
	}
	return all
}

// family is a loss with a penalty, solved by one algorithm.
type family struct{ algorithm, form, loss, penalty string }

func families() []family {
	return []family{
		{interiorPoint, "dense", "least_squares", "fused"},
		{interiorPoint, "sparse", "least_squares", "box"},
		{interiorPoint, "dense", "least_squares", "groups"},
		{interiorPoint, "dense", "least_squares", "cone"},
		{interiorPoint, "dense", "pinball", "l1"},
		{interiorPoint, "dense", "pinball", "equal"},
		{interiorPoint, "sparse", "hinge", "ridge"},
		{interiorPoint, "dense", "hinge", "l2_ball"},
		{interiorPoint, "dense", "huber", "simplex"},
		{interiorPoint, "dense", "squared_hinge", "linf"},
		{interiorPoint, "dense", "epsilon_insensitive", "monotone"},
		{interiorPoint, "dense", "logistic", "l1_ball"},
		{interiorPoint, "dense", "logistic", "l2"},
		{interiorPoint, "dense", "poisson", "less_equal"},
		{admm, "dense", "least_squares", "fused"},
		{admm, "sparse", "least_squares", "groups"},
		{admm, "dense", "least_squares", "equal"},
		{admm, "dense", "huber", "simplex"},
		{admm, "dense", "logistic", "l2_ball"},
		{admm, "dense", "poisson", "box"},
		{admm, "dense", "hinge", "ridge"},
	}
}

func (f family) String() string { return strings.Join([]string{f.algorithm, f.loss, f.penalty}, "-") }

func (f family) planted() planted.Family {
	return planted.Family{Form: f.form, Loss: f.loss, Penalty: f.penalty}
}

func (f family) spec() string {
	return f.planted().Spec() + "method: {algorithm: " + f.algorithm + "}\n"
}

func parse(t testing.TB, name string) *naive.Model {
	t.Helper()
	s, err := gen.Parse(name+".yaml", []byte(specs()[name]))
	if err != nil {
		t.Fatal(err)
	}
	return &naive.Model{Spec: s}
}

// problem returns a planted problem and its optimum.
func (f family) problem(t testing.TB, g planted.Regime, seed uint64) (*naive.Model, float64) {
	m := parse(t, f.String())
	var x []float64
	m.Data, m.Params, x = f.planted().Plant(g, seed)
	m.Sizes = map[string]int{"n": g.Rows, "d": g.Cols, "m": 4}
	optimum, _ := m.Evaluate(x, nil)
	return m, optimum
}

func newSolver(t testing.TB, name string, m *naive.Model) *solvertest.Solver {
	s := solvertest.New(t, name, m.Data)
	setParams(s, m)
	return s
}

func setParams(s *solvertest.Solver, m *naive.Model) {
	for _, p := range m.Spec.Params {
		if value, ok := m.Params[p.Name]; ok {
			s.Set(p.Name, value)
		}
	}
}

// holds judges a result by the naive evaluation of its point.
func holds(m *naive.Model, r solver.Result[float64], optimum, tolerance float64) error {
	objective, violation := m.Evaluate(r.X, r.Intercept)
	if r.Status != solver.Converged || !(math.Abs(objective-optimum) <= 10*tolerance*math.Abs(optimum)) || !(violation <= 10*tolerance) {
		return fmt.Errorf("%v after %d iterations with residual %.1e: error %.1e, violation %.1e", r.Status, r.Iterations, r.Residual, objective/optimum-1, violation)
	}
	return nil
}

func TestPlantedOptima(t *testing.T) {
	const seeds = 8
	solved, uncertified := 0, 0
	defer func() {
		if t.Logf("%d of %d right answers were not certified", uncertified, solved); 100*uncertified > solved {
			t.Error("that is more than 1%")
		}
	}()
	for _, f := range families() {
		t.Run(f.String(), func(t *testing.T) {
			var most []int
			for _, g := range planted.Regimes() {
				most = append(most, 0)
				for seed := range uint64(seeds) {
					m, optimum := f.problem(t, g, seed)
					s := newSolver(t, f.String(), m)
					s.Options.MaxPasses = 1e5
					r := s.Solve(t)
					if solved++; r.Status == solver.Stalled { // rounding may keep the check from closing, but the point must still be right
						t.Logf("%s, seed %d: stalled at a residual of %.1e", g.Name, seed, r.Residual)
						r.Status, uncertified = solver.Converged, uncertified+1
					}
					if err := holds(m, r, optimum, s.Options.Tolerance); err != nil {
						t.Errorf("%s, seed %d: %v", g.Name, seed, err)
					}
					most[len(most)-1] = max(most[len(most)-1], r.Iterations)
				}
			}
			t.Log("the most iterations in each regime:", most)
		})
	}
}

// Neither method always arrives where two kinds of trouble meet, but then it must say so.
func TestWideAndAwkwardProblemsAreNeverClaimedWrongly(t *testing.T) {
	for _, g := range []planted.Regime{
		{Name: "scaled", Rows: 12, Cols: 200, Decades: 3, Scale: 1, Weight: 1e-3},
		{Name: "weak", Rows: 12, Cols: 200, Scale: 1, Weight: 1e-7},
	} {
		converged, solved := map[string]int{}, map[string]int{}
		for _, f := range families() {
			for seed := range uint64(2) {
				m, optimum := f.problem(t, g, seed)
				s := newSolver(t, f.String(), m)
				s.Options.MaxPasses = 1e4
				solved[f.algorithm]++
				switch r := s.Solve(t); r.Status {
				case solver.Converged:
					converged[f.algorithm]++
					if err := holds(m, r, optimum, s.Options.Tolerance); err != nil {
						t.Errorf("%v, %s, seed %d: %v", f, g.Name, seed, err)
					}
				case solver.Stalled, solver.MaxPasses:
				default:
					t.Errorf("%v, %s, seed %d: %+v", f, g.Name, seed, r.Report)
				}
			}
		}
		t.Logf("%s: %v of %v converged", g.Name, converged, solved)
	}
}

func TestUpdateGivesTheAnswerOfANewSolver(t *testing.T) {
	for _, f := range families() {
		t.Run(f.String(), func(t *testing.T) {
			first, _ := f.problem(t, planted.Regimes()[0], 1)
			s := newSolver(t, f.String(), first)
			s.Converge(t)
			for _, g := range planted.Regimes()[:6] {
				m, optimum := f.problem(t, g, 2)
				if err := s.Update(maps.Clone(m.Data)); err != nil {
					t.Fatal(err)
				}
				setParams(s, m)
				s.Options.MaxPasses = 1e5
				if err := holds(m, s.Solve(t), optimum, s.Options.Tolerance); err != nil {
					t.Errorf("%s: %v", g.Name, err)
				}
			}
		})
	}
}

func TestNoAllocationsAndResumes(t *testing.T) {
	for _, f := range families() {
		t.Run(f.String(), func(t *testing.T) {
			for _, g := range []planted.Regime{planted.Regimes()[0], planted.Regimes()[7]} {
				m, _ := f.problem(t, g, 1)
				newSolver(t, f.String(), m).NoAllocations(t)
				solvertest.Resumes(t, func() *solvertest.Solver {
					s := newSolver(t, f.String(), m)
					s.Options.Tolerance, s.Options.MaxPasses = 1e-18, 3000
					return s
				})
			}
		})
	}
}

func TestAnUnreachableToleranceStallsPromptly(t *testing.T) {
	for _, f := range families() {
		m, optimum := f.problem(t, planted.Regimes()[0], 3)
		s := newSolver(t, f.String(), m)
		s.Options.Tolerance = 1e-18
		r := s.Solve(t)
		if r.Status != solver.Stalled || r.Iterations > map[string]int{interiorPoint: 60, admm: 50000}[f.algorithm] || !(math.Abs(r.Objective/optimum-1) < 1e-8) {
			t.Errorf("%v: %+v, but the optimum is %v", f, r.Report, optimum)
		}
	}
}
