package structured

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

var spectralSpecs = solvertest.Specs{
	"weighted_completion": `
data: {y: {type: dense, shape: [h, w]}, seen: {type: dense, shape: [h, w]}}
params: {lam: 8}
variable: {shape: [h, w]}
objective:
  smooth: [{type: least_squares, target: y, weights: seen, reduce: sum}]
  prox: [{type: nuclear, weight: lam}]
`,
	"one_bit_completion": `
data: {signs: {type: vector, shape: [m]}, places: {type: vector, shape: [m]}}
variable: {shape: [50, 35]}
objective:
  smooth: [{type: logistic, operator: {type: select, indices: places}, target: signs, reduce: sum}]
  prox: [{type: nuclear, weight: 2}]
`,
	"graphical_lasso": `
data: {S: {type: dense, shape: [d, d]}, W: {type: dense, shape: [d, d]}}
params: {lam: 0.2}
variables: {x: {shape: [d, d], symmetric: true}}
minimize: sum(S * x) - log_det(x) + lam * sum(abs(W * x))
`,
}

func lowRank(r solvertest.Random, h, w int) *mat.Dense {
	var y mat.Dense
	y.Mul(r.Matrix(h, 3, 1), r.Matrix(3, w, 1))
	y.Add(&y, r.Matrix(h, w, 1))
	return &y
}

// subgradientOfNuclear fails the test unless -g is one of weight times the nuclear norm, at x.
func subgradientOfNuclear(t *testing.T, x, g *mat.Dense, weight float64) {
	t.Helper()
	var ofX, ofG mat.SVD
	ofX.Factorize(x, mat.SVDNone)
	ofG.Factorize(g, mat.SVDNone)
	var product mat.Dense
	product.MulElem(x, g)
	norm := weight * mat.Sum(mat.NewVecDense(len(ofX.Values(nil)), ofX.Values(nil)))
	if steepest := ofG.Values(nil)[0]; steepest > weight*(1+1e-4) || math.Abs(mat.Sum(&product)+norm) > 1e-4*norm {
		t.Errorf("at the weight %g the gradient has the norm %g, and its product with x is %g, not %g", weight, steepest, mat.Sum(&product), -norm)
	}
}

func TestCompletionMeetsItsOptimalityConditions(t *testing.T) {
	for _, shape := range [][2]int{{40, 60}, {7, 3}, {1, 5}} {
		r, h, w := solvertest.NewRandom(1), shape[0], shape[1]
		y, seen := lowRank(r, h, w), r.Matrix(h, w, 0.4)
		seen.MulElem(seen, seen)
		data := solvertest.Data{"y": y, "seen": seen}
		s := solvertest.New(t, "weighted_completion", data)
		for _, lam := range []float64{8, 0.5, 1000, 15} {
			s.Set("lam", lam)
			x := mat.NewDense(h, w, proven(t, s, "low_rank").X)
			var g mat.Dense
			g.Sub(x, y)
			g.MulElem(&g, seen)
			subgradientOfNuclear(t, x, &g, lam)
		}
		if h > 10 {
			keepsPromises(t, "weighted_completion", data)
		}
	}
}

func TestCompletionTakesAnyLossOfListedEntries(t *testing.T) {
	const h, w, m = 50, 35, 900
	r := solvertest.NewRandom(2)
	y, signs, places := lowRank(r, h, w).RawMatrix().Data, make([]float64, m), make([]float64, m)
	for k := range places {
		at := r.IntN(h * w) // some repeat
		places[k], signs[k] = float64(at), math.Copysign(1, y[at])
	}
	x := proven(t, solvertest.New(t, "one_bit_completion", solvertest.Data{"signs": signs, "places": places}), "low_rank").X
	g := make([]float64, h*w)
	for k, at := range places {
		g[int(at)] -= signs[k] / (1 + math.Exp(signs[k]*x[int(at)]))
	}
	subgradientOfNuclear(t, mat.NewDense(h, w, x), mat.NewDense(h, w, g), 2)
}

func TestGraphicalLassoMeetsItsOptimalityConditions(t *testing.T) {
	const samples, d = 15, 30 // the covariance is singular
	r := solvertest.NewRandom(3)
	a := lowRank(r, samples, d)
	var covariance mat.Dense
	covariance.Mul(a.T(), a)
	covariance.Scale(1.0/samples, &covariance)
	penalties := mat.NewDense(d, d, weights(r, d*d, d*d+1)) // which are not symmetric
	for i := range d {
		penalties.Set(i, i, 0)
	}
	data := solvertest.Data{"S": &covariance, "W": penalties}
	s, usual := solvertest.New(t, "graphical_lasso", data), solvertest.New(t, "graphical_lasso", data)
	s.Options.Tolerance = 1e-10 // the conditions hold to about its root
	for _, lam := range []float64{0.2, 0.02, 3, 100, 0.5} {
		s.Set("lam", lam)
		result := s.Converge(t)
		x := mat.NewDense(d, d, result.X)
		var inverse mat.Dense
		if err := inverse.Inverse(x); err != nil || result.Method != "inverse_covariance" || !mat.Equal(x, x.T()) {
			t.Fatalf("%s gave no symmetric matrix with an inverse: %v", result.Method, err)
		}
		usual.Set("lam", lam)
		if r := usual.Converge(t); !r.Proven() || r.Objective-r.Gap > result.Objective+1e-13*math.Abs(result.Objective) {
			t.Errorf("at %g, the objective %.14g has the gap %g, but the optimum is %.14g", lam, r.Objective, r.Gap, result.Objective)
		}
		for i := range d {
			for j := range d {
				pull, limit := inverse.At(i, j)-covariance.At(i, j), lam*(penalties.At(i, j)+penalties.At(j, i))/2
				want := min(max(pull, -limit), limit)
				if x.At(i, j) != 0 {
					want = math.Copysign(limit, x.At(i, j))
				}
				if math.Abs(pull-want) > 1e-4 {
					t.Fatalf("at %g, entry %d, %d is %g, with the pull %g and the limit %g", lam, i, j, x.At(i, j), pull, limit)
				}
			}
		}
	}
	keepsPromises(t, "graphical_lasso", data)
}
