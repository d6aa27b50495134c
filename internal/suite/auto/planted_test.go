// Package auto holds specs without a method to the promise: they converge, and never say so wrongly.
package auto

import (
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/internal/testkit/planted"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
	"github.com/proxgen/proxgen/spec"
)

func TestMain(m *testing.M) { solvertest.Main(m, specs) }

type family interface {
	Spec() string
	Plant(g planted.Regime, seed uint64) (data map[string]any, params map[string]float64, x []float64)
}

func families() map[string]family {
	of := func(form, loss, penalty string) family {
		return planted.Family{Form: form, Loss: loss, Penalty: penalty}
	}
	return map[string]family{
		"lasso":               of("dense", "least_squares", "l1"),
		"elastic net":         of("sparse", "least_squares", "elastic"),
		"nonnegative":         of("dense", "least_squares", "nonnegative"),
		"group lasso":         of("dense", "least_squares", "groups"),
		"fused lasso":         of("dense", "least_squares", "fused"),
		"cone":                of("dense", "least_squares", "cone"),
		"sparse logistic":     of("sparse", "logistic", "l1"),
		"sparse groups":       of("dense", "logistic", "sparse_groups"),
		"overlapping groups":  of("sparse", "logistic", "overlap"),
		"logistic equalities": of("dense", "logistic", "equal"),
		"poisson":             of("dense", "poisson", "ridge"),
		"huber":               of("dense", "huber", "box"),
		"quantile":            of("dense", "pinball", "l1"),
		"svm":                 of("sparse", "hinge", "ridge"),
		"basis pursuit":       of("dense", "equal", "l1"),
		"linear program":      of("sparse", "equal", "cost"),
		"quadratic program":   of("quadratic", "", "less_equal"),
		"portfolio":           of("quadratic", "", "simplex"),
		"steps":               of("signal", "", "steps"),
		"trend filter":        of("signal", "", "trend"),
		"denoising":           planted.Image{},
		"deblurring":          planted.Image{Blurred: true, Anisotropic: true},
		"completion":          planted.Completion{},
		"multinomial":         planted.Multinomial{},
	}
}

func sizesOf(g planted.Regime) map[string]int {
	return map[string]int{"n": g.Rows, "d": g.Cols, "m": 4, "h": 6, "v": 8}
}

func regimes() []planted.Regime {
	return append(planted.Regimes(), []planted.Regime{
		{Name: "sparse", Rows: 200, Cols: 40, Zeros: 0.8, Decades: 1, Scale: 1, Weight: 0.01},
		{Name: "wide columns", Rows: 16, Cols: 120, Decades: 3, Scale: 1e6, Weight: 1e-3},
		{Name: "tall weak", Rows: 400, Cols: 8, Decades: 3, Scale: 1e-6, Weight: 1e-7},
	}...)
}

func parse(text string) *spec.Spec {
	s, err := gen.Parse("auto.yaml", []byte(text))
	if err != nil {
		panic(err)
	}
	return s
}

// withSizes returns text with the hints that it has a use for.
func withSizes(text string, sizes map[string]int) string {
	var hints []string
	for _, name := range slices.Sorted(maps.Keys(sizes)) {
		if strings.Contains(text, "["+name+",") || strings.Contains(text, name+"]") {
			hints = append(hints, fmt.Sprintf("%s: %d", name, sizes[name]))
		}
	}
	return text + "sizes: {" + strings.Join(hints, ", ") + "}\n"
}

// variant returns the name and text of the solver of a family, with the sizes or without.
// Texts that lead to the same method share a solver.
func variant(name string, sizes map[string]int) (key, text string) {
	if text = families()[name].Spec(); sizes != nil {
		text = withSizes(text, sizes)
	}
	return name + " " + gen.Candidates(parse(text), gen.Options{})[0].String(), text
}

func specs() solvertest.Specs {
	all := pitfallSpecs()
	for name := range families() {
		key, text := variant(name, nil)
		all[key] = text
		for _, g := range regimes() {
			if key, text := variant(name, sizesOf(g)); all[key] == "" {
				all[key] = text
			}
		}
	}
	return all
}

// attempt solves a planted problem, and judges the point by the naive evaluation.
func attempt(t *testing.T, key string, f family, g planted.Regime, seed uint64) (converged bool) {
	m := &naive.Model{Spec: parse(f.Spec()), Sizes: sizesOf(g)}
	var x []float64
	m.Data, m.Params, x = f.Plant(g, seed)
	optimum, _ := m.Evaluate(x, nil)
	s := solvertest.New(t, key, m.Data)
	for _, p := range m.Spec.Params {
		s.Set(p.Name, m.Params[p.Name])
	}
	s.Options.MaxPasses = 1e6
	r := s.Solve(t)
	objective, violation := m.Evaluate(r.X, nil)
	allowed := 10 * s.Options.Tolerance * math.Abs(optimum)
	if optimum == 0 {
		allowed = 1e-12 * m.Params["w"]
	}
	story := fmt.Sprintf("%s, %s, seed %d: %v after %.0f passes at %.9g, residual %.0e, violation %.0e; the optimum is %.9g",
		key, g.Name, seed, r.Status, r.Passes, objective, r.Residual, violation, optimum)
	switch right := math.Abs(objective-optimum) <= allowed && violation <= 10*s.Options.Tolerance; {
	case r.Status == solver.Converged && !right, r.Status == solver.Infeasible, r.Status == solver.Unbounded:
		t.Error("a false claim: " + story)
	case r.Status != solver.Converged:
		t.Log(story)
	}
	return r.Status == solver.Converged
}

// PROXGEN_SEEDS sets the number of problems for each family and regime.
func TestPlantedOptima(t *testing.T) {
	seeds, err := strconv.Atoi(os.Getenv("PROXGEN_SEEDS"))
	if err != nil {
		seeds = 2
	}
	for _, hinted := range []bool{true, false} {
		t.Run(fmt.Sprint("sizes=", hinted), func(t *testing.T) {
			total, converged := 0, 0
			for _, name := range slices.Sorted(maps.Keys(families())) {
				key, _ := variant(name, nil)
				for _, g := range regimes() {
					if hinted {
						key, _ = variant(name, sizesOf(g))
					}
					for seed := range uint64(seeds) {
						if total++; attempt(t, key, families()[name], g, seed) {
							converged++
						}
					}
				}
			}
			if t.Logf("%d of %d converged", converged, total); 100*converged < 99*total {
				t.Error("that is less than 99%")
			}
		})
	}
}
