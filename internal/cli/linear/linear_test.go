package linear_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/internal/cli/linear"
	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/runtime/solver"
	"github.com/proxgen/proxgen/spec"
)

const rows, cols = 30, 4

// sample is a small weighted problem. The last column is constant.
type sample struct {
	a, b, w []float64
	outputs int
}

func newSample(classes, outputs int) sample {
	random, s := rand.New(rand.NewPCG(1, 2)), sample{outputs: outputs}
	for i := range rows {
		s.a = append(s.a, 100+random.NormFloat64(), float64(random.IntN(3))*-7, random.NormFloat64(), 2)
		s.b, s.w = append(s.b, float64(i*i%7%classes)), append(s.w, 3*random.Float64())
	}
	return s
}

func (s sample) model(t *testing.T, kind spec.DataType, intercept bool, loss, penalties string) *linear.Model {
	t.Helper()
	shape := map[int]string{1: "[d]", 3: "[d, 3]"}[s.outputs]
	parsed, err := gen.Parse("model.yaml", fmt.Appendf(nil, `
data: {A: {type: %s, shape: [n, d]}, b: {type: vector, shape: [n]}, w: {type: vector, shape: [n]}}
params: {l: 1}
variable: {shape: %s, intercept: %v}
objective: {smooth: [{type: %s, operator: A, target: b, weights: w, weight: 2}], prox: [%s]}`, kind, shape, intercept, loss, penalties))
	if err != nil {
		t.Fatal(err)
	}
	items := map[*spec.Data]*dataset.Item{}
	for i, values := range [][]float64{s.a, s.b, s.w} {
		d, table := parsed.Data[i], &dataio.Table{Array: &matrix.Array[float64]{Shape: []int{rows, len(values) / rows}, Data: slices.Clone(values)}}
		if items[d], err = dataset.FromTable(table, d.Type, len(d.Shape)); err != nil {
			t.Fatal(err)
		}
	}
	set, err := dataset.New(parsed, items)
	if err != nil {
		t.Fatal(err)
	}
	return linear.Find(set, nil)
}

func (s sample) scores(x, intercept []float64) (z []float64) {
	for i := range rows {
		for c := range s.outputs {
			sum := intercept[c]
			for j := range cols {
				sum += s.a[i*cols+j] * x[j*s.outputs+c]
			}
			z = append(z, sum)
		}
	}
	return z
}

// The expected gradient comes from the loss's values alone.
func TestThresholdIsTheDualNormOfTheGradient(t *testing.T) {
	losses := map[string]struct {
		sample
		f func(z []float64, b float64) float64
	}{
		"least_squares": {newSample(5, 1), func(z []float64, b float64) float64 { return (z[0] - b) * (z[0] - b) / 2 }},
		"poisson":       {newSample(5, 1), func(z []float64, b float64) float64 { return math.Exp(z[0]) - b*z[0] }},
		"logistic":      {newSample(2, 1), func(z []float64, b float64) float64 { return math.Log(1 + math.Exp((1-2*b)*z[0])) }},
		"squared_hinge": {newSample(2, 1), func(z []float64, b float64) float64 { return math.Pow(max(0, 1-(2*b-1)*z[0]), 2) }},
		"multinomial":   {newSample(3, 3), func(z []float64, b float64) float64 { return floats.LogSumExp(z) - z[int(b)] }},
		"huber, delta: 1.3": {newSample(5, 1), func(z []float64, b float64) float64 {
			return (math.Pow(z[0]-b, 2) - math.Pow(max(math.Abs(z[0]-b)-1.3, 0), 2)) / 2
		}},
	}
	dualNorms := map[string]func(g []float64) float64{
		"{type: l1, weight: l}":                      func(g []float64) float64 { return floats.Norm(g, math.Inf(1)) },
		"{type: l1, weight: l}, {type: nonnegative}": func(g []float64) float64 { return -floats.Min(g) },
		"{type: group_l2, groups: {size: 3}, weight: l}": func(g []float64) (norm float64) {
			for group := range slices.Chunk(g, 3) {
				norm = max(norm, floats.Norm(group, 2))
			}
			return norm
		},
	}
	for loss, c := range losses {
		value := func(x, intercept []float64) (sum float64) {
			z := c.scores(x, intercept)
			for i, b := range c.b {
				sum += c.w[i] * c.f(z[i*c.outputs:][:c.outputs], b)
			}
			return 2 * sum / floats.Sum(c.w)
		}
		zero := make([]float64, cols*c.outputs)
		best, err := optimize.Minimize(optimize.Problem{Func: func(intercept []float64) float64 { return value(zero, intercept) }}, zero[:c.outputs], nil, nil)
		if err != nil {
			t.Fatal(err)
		}
		for intercept, at := range map[bool][]float64{true: best.X, false: zero} {
			gradient := fd.Gradient(nil, func(x []float64) float64 { return value(x, at) }, zero, &fd.Settings{Formula: fd.Central, Step: 1e-8})
			for penalty, dualNorm := range dualNorms {
				for _, kind := range []spec.DataType{spec.DenseData, spec.SparseData} {
					m := c.model(t, kind, intercept, loss, penalty)
					got, ok := m.Threshold(m.Set().Spec.Params[0])
					if want := dualNorm(gradient); ok != (want > 1e-5) || ok && math.Abs(got-want) > 1e-4*want+1e-5 {
						t.Errorf("%s, %s, %s, intercept %v: got %g (%v), want %g", loss, penalty, kind, intercept, got, ok, want)
					}
				}
			}
		}
	}
}

func TestThresholdKnowsWhereItHasNoFormula(t *testing.T) {
	for _, penalty := range []string{
		"{type: linf, weight: l}",
		"{type: group_l2, groups: {size: 3, overlap: 1}, weight: l}",
		"{type: l1, weight: l, offset: 1}",
		"{type: l1, weight: l}, {type: group_l2, groups: {size: 2}}",
	} {
		m := newSample(5, 1).model(t, spec.DenseData, true, "least_squares", penalty)
		if got, ok := m.Threshold(m.Set().Spec.Params[0]); ok {
			t.Errorf("%s: got %g", penalty, got)
		}
	}
}

func TestStandardizingKeepsThePredictions(t *testing.T) {
	s := newSample(3, 3)
	for _, kind := range []spec.DataType{spec.DenseData, spec.SparseData} {
		for _, intercept := range []bool{true, false} {
			m := s.model(t, kind, intercept, "multinomial", "{type: l1, weight: l}")
			scaling := m.Standardize()
			for j := range cols - 1 {
				var column []float64
				for i := range rows {
					column = append(column, s.a[i*cols+j])
				}
				mean, want := stat.PopMeanStdDev(column, s.w)
				if !intercept {
					want = math.Hypot(mean, want)
				}
				if math.Abs(scaling.Scale[j]/want-1) > 1e-9 {
					t.Errorf("%s, intercept %v: column %d has the scale %g, want %g", kind, intercept, j, scaling.Scale[j], want)
				}
			}
			r := solver.Result[float64]{X: []float64{1, 0, -2, 0, 0, 0, 3, 4, 0, 0, 5, 0}}
			if intercept {
				r.Intercept = []float64{1, 2, 3}
			}
			p := path.NewPoint(0, r)
			want := m.Scores(&p)
			scaling.Restore(&p)
			if got := s.scores(p.X(), append(p.Intercept, 0, 0, 0)); !floats.EqualApprox(got, want, 1e-9) {
				t.Errorf("%s, intercept %v: the scores are %v, want %v", kind, intercept, got[:3], want[:3])
			}
		}
	}
}

func TestMeanErrors(t *testing.T) {
	z, weights := []float64{0, 3}, []float64{3, 1}
	for _, c := range []struct {
		linear.Loss
		b    []float64
		want float64
	}{
		{linear.Loss{Name: "least_squares"}, []float64{1, 0}, (3 + 9) / 4.0},
		{linear.Loss{Name: "huber", Arg: 2}, []float64{1, 0}, (3*0.5 + 4) / 4},
		{linear.Loss{Name: "pinball", Arg: 0.9}, []float64{1, 0}, (3*0.9 + 0.3) / 4},
		{linear.Loss{Name: "epsilon_insensitive", Arg: 2}, []float64{1, 0}, 1 / 4.0},
		{linear.Loss{Name: "poisson"}, []float64{2, 0}, (3*2*(2*math.Ln2-1) + 2*math.Exp(3)) / 4},
		{linear.Loss{Name: "hinge", Labels: []float64{4, 7}}, []float64{7, 4}, (3 + 4) / 4.0},
		{linear.Loss{Name: "squared_hinge", Labels: []float64{4, 7}}, []float64{7, 4}, (3 + 16) / 4.0},
		{linear.Loss{Name: "logistic", Labels: []float64{4, 7}}, []float64{7, 4}, (3*math.Ln2 + math.Log(1+math.Exp(3))) / 4},
		{linear.Loss{Name: "multinomial", Labels: []float64{4, 7}}, []float64{7}, math.Log(1 + math.Exp(-3))},
	} {
		if got := c.Mean(z, c.b, weights); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%s: got %g, want %g", c.Name, got, c.want)
		}
	}
}

// Class 0 lies apart from the other two, which overlap.
func TestOneSeparatedClassOfThree(t *testing.T) {
	s := newSample(3, 3)
	for i, class := range s.b {
		s.a[i*cols+2] = math.Abs(s.a[i*cols+2]) + 1
		if class == 0 {
			s.a[i*cols+2] *= -1
		}
	}
	x := make([]float64, cols*3)
	x[2*3], x[2*3+1] = -20, 0.1
	p := path.NewPoint(0, solver.Result[float64]{X: x, Intercept: make([]float64, 3)})
	if places, separable := s.model(t, spec.DenseData, true, "multinomial", "").Separation(&p); !separable || places[0]/3 != 2 {
		t.Errorf("got %v by the places %v, want column 2", separable, places)
	}
	s.b[slices.Index(s.b, 1)] = 0 // one stray row of the class is enough
	s.b[slices.Index(s.b, 0)] = 2
	if places, separable := s.model(t, spec.DenseData, true, "multinomial", "").Separation(&p); separable {
		t.Errorf("overlapping classes are said to be separated, by %v", places)
	}
}
