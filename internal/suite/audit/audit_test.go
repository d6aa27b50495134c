// Package audit holds every status against right values from exact arithmetic, on data that is hard to judge.
package audit

import (
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

// family is a regression, or without a loss a linear program, and the method that it names.
type family struct {
	loss, penalty, method string
	single                bool
}

func (f family) name() string { return fmt.Sprint(f) }

func (f family) spec() string {
	text := `
data: {A: {type: dense, shape: [m, d]}, q: {type: vector, shape: [d]}, l: {type: vector, shape: [m]}, u: {type: vector, shape: [m]},
  lo: {type: vector, shape: [d]}, hi: {type: vector, shape: [d]}}
sizes: {m: 30, d: 30}
variable: {shape: [d]}
objective:
  smooth: [{type: linear, coefficients: q}]
  prox: [{type: box, operator: A, lower: l, upper: u}, {type: box, lower: lo, upper: hi}]
`
	if f.loss != "" {
		smooth, prox, params := "{type: "+f.loss+", operator: A, target: b}", "", ""
		if f.loss == "pinball" {
			smooth, prox = "", smooth
		} else if f.penalty == "nonnegative" {
			prox = "{type: nonnegative}"
		} else if f.penalty != "" {
			prox, params = "{type: "+f.penalty+", weight: w}", "params: {w: 1}"
		}
		text = fmt.Sprintf(`
data: {A: {type: dense, shape: [n, d]}, b: {type: vector, shape: [n]}}
sizes: {n: 30, d: 3}
%s
variable: {shape: [d], intercept: true}
objective: {smooth: [%s], prox: [%s]}
`, params, smooth, prox)
	}
	if f.single {
		text += "precision: float32\n"
	}
	if f.method != "" {
		text += "method: {algorithm: " + f.method + "}\n"
	}
	return text
}

func regressions() []family {
	const squares = "least_squares"
	return []family{
		{loss: squares}, {loss: squares, penalty: "squared_l2"}, {loss: squares, penalty: "l1"}, {loss: squares, penalty: "nonnegative"},
		{loss: "pinball"}, {loss: "logistic"},
		{loss: squares, penalty: "nonnegative", method: "fista"}, {loss: squares, penalty: "l1", method: "admm"},
	}
}

func programs() []family {
	return []family{{}, {method: "interior_point"}, {method: "admm"}, {method: "dys, scaling: auto"}}
}

func singles() []family {
	return []family{{loss: "least_squares", single: true}, {loss: "least_squares", penalty: "l1", single: true}}
}

func TestMain(m *testing.M) {
	solvertest.Main(m, func() solvertest.Specs {
		specs := solvertest.Specs{}
		for _, f := range slices.Concat(regressions(), programs(), singles()) {
			specs[f.name()] = f.spec()
		}
		maps.Copy(specs, faultSpecs())
		return specs
	})
}

// instance is data with its right value: +Inf if it is infeasible, -Inf if it is unbounded, and NaN if there is none.
type instance struct {
	data      solvertest.Data
	weight    float64
	optimum   float64
	objective func(x []float64) float64 // exactly; x ends in the intercept
	rounding  float64                   // how far the objective moves when the solution is rounded to float64
}

type regime struct {
	name     string
	families []family
	draw     func(r solvertest.Random, f family) instance
	loose    bool
	steps    int     // the problems that one solver gets in turn
	least    float64 // the share that auto must solve
}

func regimes() []regime {
	of := func(hardships ...hardship) func(solvertest.Random, family) instance {
		return func(r solvertest.Random, f family) instance {
			return regression(r, f, hardships[r.IntN(len(hardships))], 1)
		}
	}
	mixed := func(r solvertest.Random, f family) instance {
		if f.loss == "" {
			return [...]func(solvertest.Random, family) instance{chain, extreme}[r.IntN(2)](r, f)
		}
		return of(offsets, nearlyEqual, powers)(r, f)
	}
	rescaled := func(r solvertest.Random, f family) instance {
		scale := [...]float64{1, 1, 1e9, 1e-9}[r.IntN(4)]
		if f.loss != "" {
			return regression(r, f, [...]hardship{plain, plain, offsets}[r.IntN(3)], scale)
		}
		p := small(r, scale)
		return p.solved()
	}
	all := slices.Concat(regressions(), programs())
	return []regime{
		{name: "large offsets", families: regressions(), draw: of(offsets), least: 0.85},
		{name: "nearly equal columns", families: regressions(), draw: of(nearlyEqual), least: 0.95},
		{name: "polynomial columns", families: regressions(), draw: of(powers), least: 0.9},
		{name: "compounding chains", families: programs(), draw: chain, least: 0.95},
		{name: "extreme costs and bounds", families: programs(), draw: extreme, least: 0.95},
		{name: "loose tolerances", families: all, draw: mixed, loose: true, least: 0.9},
		{name: "float32", families: singles(), draw: of(plain, offsets, nearlyEqual), least: 0.8},
		{name: "updates", families: all, draw: rescaled, steps: 4, least: 0.9},
	}
}

// judge returns what is false about a result, if anything, and whether it claims anything.
func judge(p instance, r solver.Result[float64], tolerance float64) (fault string, claims bool) {
	switch r.Status {
	case solver.Infeasible, solver.Unbounded:
		if !math.IsInf(p.optimum, map[bool]int{true: 1, false: -1}[r.Status == solver.Infeasible]) {
			fault = "the status is false"
		}
		return fault, true
	case solver.Converged:
	default:
		return "", false
	}
	reached, allowed := p.objective(slices.Concat(r.X, r.Intercept)), 10*tolerance*math.Abs(p.optimum)+p.rounding
	if p.optimum == 0 { // see "An optimum of zero" in docs/stopping.md
		allowed = 1e-6 * leastPositive(p.data["q"].([]float64))
	}
	switch {
	case math.IsInf(p.optimum, 1) && r.Violation <= tolerance: // it is feasible within the tolerance
	case !(math.Abs(reached-p.optimum) <= allowed) || math.IsInf(allowed, 0):
		fault = fmt.Sprintf("its point has the objective %.12g", reached)
	case !(math.Abs(r.Objective-reached) <= allowed):
		fault = fmt.Sprintf("it misreports the objective %.12g", reached)
	case r.Objective-r.Gap > p.optimum+allowed/10:
		fault = "the gap is false"
	}
	return fault, true
}

func leastPositive(costs []float64) float64 {
	least := math.Inf(1)
	for _, c := range costs {
		least = min(least, math.Abs(c))
	}
	return least
}

// tally counts problems, and those that ended with the right claim.
type tally struct{ problems, solved int }

func (t tally) share() float64 { return float64(t.solved) / float64(max(t.problems, 1)) }

// attempt gives one solver the problems of one seed.
func (g regime) attempt(t *testing.T, f family, seed uint64, count *tally) {
	r := solvertest.NewRandom(seed)
	var s *solvertest.Solver
	for step := range max(g.steps, 1) {
		p := g.draw(r, f)
		for math.IsNaN(p.optimum) {
			p = g.draw(r, f)
		}
		if s == nil {
			s = solvertest.New(t, f.name(), p.data)
		} else if err := s.Update(p.data); err != nil {
			t.Fatal(err)
		}
		if f.penalty == "l1" || f.penalty == "squared_l2" {
			s.Set("w", p.weight)
		}
		if s.Options.MaxPasses = 5000; g.loose {
			s.Options.Tolerance = math.Pow(10, -2-2*r.Float64())
		}
		result := s.Solve(t)
		fault, claims := judge(p, result, s.Options.Tolerance)
		if count.problems++; fault != "" {
			t.Errorf("%v, seed %d, step %d: %s, and the optimum is %.12g: %s %+v", f, seed, step, fault, p.optimum, result.Method, result.Report)
		} else if claims {
			count.solved++
		}
	}
}

// PROXGEN_PROBLEMS sets the size of the audit.
func TestNoStatusIsFalse(t *testing.T) {
	problems, err := strconv.Atoi(os.Getenv("PROXGEN_PROBLEMS"))
	if err != nil {
		problems = 800
	}
	for _, g := range regimes() {
		t.Run(g.name, func(t *testing.T) {
			var auto, named tally
			seeds := 1 + (problems-1)/(len(regimes())*len(g.families)*max(g.steps, 1))
			for _, f := range g.families {
				var own tally
				for seed := range uint64(seeds) {
					g.attempt(t, f, seed, &own)
				}
				t.Logf("%v: %d of %d", f, own.solved, own.problems)
				sum := &auto
				if f.method != "" {
					sum = &named
				}
				sum.problems, sum.solved = sum.problems+own.problems, sum.solved+own.solved
			}
			t.Logf("in all, auto solved %.1f%% of %d, and the named methods %.1f%% of %d", 100*auto.share(), auto.problems, 100*named.share(), named.problems)
			if auto.share() < g.least {
				t.Errorf("auto must solve %.0f%%", 100*g.least)
			}
		})
	}
}
