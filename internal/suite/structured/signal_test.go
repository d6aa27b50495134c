package structured

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
)

func weightedFit(prox, more string) string {
	return `
data: {y: {type: vector, shape: [n]}, w: {type: vector, shape: [n]}` + more + `}
variable: {shape: [n]}
objective:
  smooth: [{type: least_squares, target: y, weights: w, reduce: sum}]
  prox: [` + prox + "]\n"
}

var signalSpecs = solvertest.Specs{
	"isotonic":      weightedFit("{type: monotone}, {type: box, lower: -1, upper: 2}", ""),
	"sparse_groups": weightedFit("{type: l1, weight: 0.2}, {type: group_l2, groups: {size: 3}, weight: 2}", ""),
	"graph": weightedFit("{type: l1, operator: {type: incidence, graph: g}, weight: 3}", ", g: {type: graph}") +
		"method: {algorithm: dys, scaling: auto}\n",
}

func signal(n, zeroEvery int) (y, w []float64) {
	r := solvertest.NewRandom(4)
	y = r.Vector(n)
	for i := range y {
		y[i] += float64(6*i/n) - 2
	}
	return y, weights(r, n, zeroEvery)
}

func TestAWeightedFitWithOneProxTakesOneStep(t *testing.T) {
	y, w := signal(90, 91)
	for _, name := range []string{"isotonic", "sparse_groups"} {
		if r := proven(t, solvertest.New(t, name, solvertest.Data{"y": y, "w": w}), "fista"); r.Iterations != 1 {
			t.Errorf("%s took %d iterations", name, r.Iterations)
		}
	}
}

func TestIsotonicFitPassesOverWeightsOfZero(t *testing.T) {
	y, w := signal(40, 3)
	x := solvertest.New(t, "isotonic", solvertest.Data{"y": y, "w": w}).Converge(t).X
	for i := range x {
		want := math.Inf(-1) // the greatest, over where a run starts, of the least mean
		for first := range i + 1 {
			least := math.Inf(1)
			for end := i + 1; end <= len(x); end++ {
				least = min(least, floats.Dot(w[first:end], y[first:end])/floats.Sum(w[first:end]))
			}
			want = max(want, least)
		}
		if want = min(max(want, -1), 2); w[i] > 0 && math.Abs(x[i]-want) > 1e-5 {
			t.Errorf("element %d is %g, want %g", i, x[i], want)
		}
	}
}

func TestTotalVariationOnAGraphIsExactlyConstantOnItsRegions(t *testing.T) {
	const n = 400
	y, w := signal(n, n+1)
	var edges matrix.Graph
	for i := range n {
		edges = append(edges, [2]int{i, min(i+1, n-1)}, [2]int{max(i-7, 0), i})
	}
	levels := map[float64]bool{}
	for _, x := range proven(t, solvertest.New(t, "graph", solvertest.Data{"y": y, "w": w, "g": edges}), "scaled splitting").X {
		levels[x] = true
	}
	if len(levels) > n/8 {
		t.Errorf("x takes %d values", len(levels))
	}
}
