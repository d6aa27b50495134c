package solvers

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/proxgen/proxgen/bench/specs"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// twins holds the models of some problems as formulas.
func twins() map[string]string {
	return map[string]string{
		"wide_lasso":      "variables: {x: [d]}\nminimize: sum_squares(A @ x - b) / (2 * n) + l1 * norm(x, 1)\n",
		"sparse_logistic": "variables: {x: [d]}\nminimize: mean(logistic(-b * (A @ x))) + l1 * norm(x, 1)\n",
		"svm":             "variables: {x: [d], c: []}\nminimize: mean(pos(1 - b * (A @ x + c))) + l2 / 2 * sum(x**2)\n",
		"denoise":         "variables: {u: [h, w]}\nminimize: sum_squares(u - y) / 2 + tv * tv(u)\n",
	}
}

const generalisedVariation = `
data: {y: {type: dense, shape: [h, w]}}
variables: {u: [h, w], v: [2, h, w]}
let:
  a: gradient(v[0])
  b: gradient(v[1])
minimize:
  - sum_squares(u - y) / 2
  - 0.08 * sum(norm(gradient(u) - v, 2, axis=0))
  - 0.16 * sum(norm(stack([a[0], b[1], (a[1] + b[0]) / sqrt(2)]), 2, axis=0))
sizes: {h: 512, w: 512}
`

// formulaSpecs returns none unless benchmarks run, as no test needs them.
func formulaSpecs() solvertest.Specs {
	if !slices.ContainsFunc(os.Args, func(arg string) bool { return strings.HasPrefix(arg, "-test.bench=") }) {
		return nil
	}
	all := solvertest.Specs{"generalised_variation": generalisedVariation}
	for _, p := range problems() {
		if model := twins()[p.name]; model != "" {
			declarations, _, _ := strings.Cut(specs.Text(p.spec), "variable:")
			all[p.name+"_formula"] = declarations + model + "sizes: " + fmt.Sprintf(p.sizes, p.rows, p.columns) + "\n"
		}
	}
	return all
}

// race solves two problems by turns, and reports the best time of the first over that of the second.
func race(b *testing.B, first, second problem) {
	data, best := second.data(), map[string]time.Duration{}
	for b.Loop() {
		for _, p := range []problem{first, second} {
			start := time.Now()
			p.solve(b, data)
			if spent := time.Since(start); best[p.name] == 0 || spent < best[p.name] {
				best[p.name] = spent
			}
		}
	}
	b.ReportMetric(best[first.name].Seconds()/best[second.name].Seconds(), "ratio")
}

func named(name string) problem {
	return problems()[slices.IndexFunc(problems(), func(p problem) bool { return p.name == name })]
}

// BenchmarkTwins times each formula beside its spec of terms.
func BenchmarkTwins(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(twins())) {
		formula := named(name)
		formula.name += "_formula"
		b.Run(name, func(b *testing.B) { race(b, formula, named(name)) })
	}
}

// BenchmarkGeneralisedVariation times that beside total variation, on a picture of 512 x 512.
func BenchmarkGeneralisedVariation(b *testing.B) {
	denoise := named("denoise")
	denoise.rows, denoise.columns = 512, 512
	generalised := denoise
	generalised.name = "generalised_variation"
	race(b, generalised, denoise)
}
