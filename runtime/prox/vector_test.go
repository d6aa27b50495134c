package prox

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/num"
)

const longest = 700

// vectorProx is a prox with what is needed to judge it. Fenchel's inequality
// f(z) + f*(g) >= z'g is tight at g = v - z only if z is the prox.
type vectorProx[T num.Float] struct {
	name  string
	apply func(dst, v []T, t float64)
	// primal returns f(z) and dual f*(g), each with its distance from the domain.
	primal, dual func(x []float64, t float64) (value, violation float64)
}

func ramp(n int) []float64 {
	weights := make([]float64, n)
	for i := range weights {
		weights[i] = float64((n-i)/2) / float64(n)
	}
	return weights
}

func vectorProxes[T num.Float]() []vectorProx[T] {
	w := NewWorkspace(longest)
	slope, uneven, floor, caps := ramp(longest), make([]float64, longest), make([]float64, longest), make([]float64, longest)
	for i := range uneven {
		uneven[i], floor[i], caps[i] = float64(i*i%7)/3, math.Inf(-1), float64(i%3)/100
	}
	caps[0] = math.Inf(1)

	type part = func([]float64, float64) (float64, float64)
	times := func(f func([]float64) float64) part {
		return func(x []float64, t float64) (float64, float64) { return t * f(x), 0 }
	}
	within := func(f func([]float64, float64) float64) part {
		return func(x []float64, t float64) (float64, float64) { return 0, f(x, t) }
	}
	ball := func(f func([]float64) float64) part {
		return within(func(x []float64, t float64) float64 { return f(x) - t })
	}
	totalVariation := func(name string, weights []float64) vectorProx[T] {
		return vectorProx[T]{name, func(d, v []T, t float64) { TotalVariation(d, v, t, weights, w) },
			times(func(z []float64) float64 { return TotalVariationValue(z, weights) }),
			within(func(g []float64, t float64) float64 {
				worst := math.Abs(floats.Sum(g))
				for i, sum := range floats.CumSum(make([]float64, len(g)), g)[:len(g)-1] {
					worst = max(worst, math.Abs(sum)-t*weightAt(weights, i))
				}
				return worst
			})}
	}
	lower, upper := Bound[float64]{Each: floor}, Bound[float64]{Each: caps}
	return []vectorProx[T]{
		{"l2", L2[T, T], times(L2Value[float64]), ball(l2)},
		{"l2 ball", L2Ball[T, T], within(L2BallViolation[float64]), times(l2)},
		{"linf", func(d, v []T, t float64) { Linf(d, v, t, w) }, times(LinfValue[float64]), ball(l1)},
		{"l1 ball", func(d, v []T, t float64) { L1Ball(d, v, t, w) }, within(L1BallViolation[float64]), times(linf)},
		{"simplex", func(d, v []T, t float64) { Simplex(d, v, t, w) }, within(SimplexViolation[float64]), times(floats.Max)},
		{"simplex box", func(d, v []T, t float64) { SimplexBox(d, v, t, lower, upper, w) },
			within(func(z []float64, t float64) float64 { return SimplexBoxViolation(z, t, lower, upper) }),
			func(g []float64, t float64) (value, _ float64) { // a knapsack
				g, order := slices.Clone(g), make([]int, len(g))
				floats.Argsort(g, order)
				for k, i := range slices.Backward(order) {
					take := min(t, caps[i])
					value, t = value+take*g[k], t-take
				}
				return value, 0
			}},
		{"cone", func(d, v []T, _ float64) { SecondOrderCone(d, v) },
			within(func(z []float64, _ float64) float64 { return SecondOrderConeViolation(z) }),
			within(func(g []float64, _ float64) float64 { return l2(g[1:]) + g[0] })},
		{"monotone", func(d, v []T, _ float64) { Monotone(d, v, w) },
			within(func(z []float64, _ float64) float64 { return num.Select(MonotoneViolation(z) > 0, math.Inf(1), 0) }),
			within(func(g []float64, _ float64) float64 {
				return max(math.Abs(floats.Sum(g)), -floats.Min(floats.CumSum(make([]float64, len(g)), g)))
			})},
		{"sorted l1", func(d, v []T, t float64) { SortedL1(d, v, t, slope, w) },
			times(func(z []float64) float64 { return SortedL1Value(z, slope, w) }),
			within(func(g []float64, t float64) float64 {
				sizes := sortedMagnitudes(g)
				floats.AddScaled(sizes, -t, slope[:len(g)])
				return floats.Max(floats.CumSum(sizes, sizes))
			})},
		totalVariation("total variation", nil),
		totalVariation("weighted total variation", uneven),
	}
}

func TestVectorProxesAreOptimal(t *testing.T) {
	singles := vectorProxes[float32]()
	for k, p := range vectorProxes[float64]() {
		rng := newRand()
		for _, n := range []int{1, 2, 3, 4, 5, 7, 10, 33, 200, longest} {
			for kind, v := range samples(rng, n) {
				for _, step := range []float64{0, 1e-6, 0.01, 0.5, 1, 4, 300} {
					where := fmt.Sprintf("%s, n = %d, sample %d, t = %g", p.name, n, kind, step)
					z, g := normal(rng, n), make([]float64, n)
					p.apply(z, v, step)
					floats.SubTo(g, v, z)
					value, outside := p.primal(z, step)
					conjugate, dualOutside := p.dual(g, step)
					size := l1(v) + l1(z)
					near(t, where+": violation", max(outside, dualOutside, 0), 0, 1e-13*size)
					near(t, where+": gap", value+conjugate, floats.Dot(z, g), 1e-13*size*(linf(v)+step))

					inPlace := slices.Clone(v)
					p.apply(inPlace, inPlace, step)
					near(t, where+": in place", distance(inPlace, z), 0, 0)

					single := make([]float32, n)
					num.Convert(single, v)
					num.Convert(inPlace, single)
					p.apply(inPlace, inPlace, step)
					singles[k].apply(single, single, step)
					for i, x := range single {
						near(t, where+": float32", float64(x), float64(float32(inPlace[i])), 0)
					}
				}
			}
		}
	}
}

func TestVectorProxesSurviveBadInputAndDoNotAllocate(t *testing.T) {
	rng := newRand()
	bad := []float64{math.NaN(), math.Inf(1), math.Inf(-1), math.MaxFloat64, -1e306, 5e-324, 0}
	for _, p := range vectorProxes[float64]() {
		v, z := normal(rng, 100), make([]float64, 100)
		if allocs := testing.AllocsPerRun(3, func() { p.apply(z, v, 0.5) }); allocs != 0 {
			t.Errorf("%s: %g allocations", p.name, allocs)
		}
		p.apply(nil, nil, 1)
		for range 3000 {
			v := normal(rng, 1+rng.IntN(12))
			for range rng.IntN(4) {
				v[rng.IntN(len(v))] = bad[rng.IntN(len(bad))]
			}
			p.apply(v, v, num.Select(rng.IntN(3) == 0, bad[rng.IntN(len(bad))], 1))
		}
	}
}

// A projection on the simplex does not change when a constant is added.
func TestProjectionsFarFromTheSet(t *testing.T) {
	rng, w := newRand(), NewWorkspace(50)
	for name, project := range map[string]func(z, v []float64){
		"simplex": func(z, v []float64) { Simplex(z, v, 1, w) },
		"l1 ball": func(z, v []float64) { L1Ball(z, v, 1, w) },
		"simplex box": func(z, v []float64) {
			SimplexBox(z, v, 1, Bound[float64]{All: 0.001}, Bound[float32]{All: 0.1}, w)
		},
	} {
		for _, shift := range []float64{1e6, 1e12} {
			v, far, want, got := make([]float64, 50), make([]float64, 50), make([]float64, 50), make([]float64, 50)
			for i := range v {
				far[i] = shift + rng.Float64()
				v[i] = far[i] - shift
			}
			project(want, v)
			project(got, far)
			near(t, name, distance(got, want), 0, 1e-15)
			near(t, name+": sum", floats.Sum(got), 1, 1e-14)
		}
	}
}

func TestSimplexBoxAgainstBisection(t *testing.T) {
	rng, w := newRand(), NewWorkspace(40)
	for trial := range 300 {
		n := 1 + rng.IntN(40)
		lower, upper := normal(rng, n), normal(rng, n)
		for i := range lower {
			lower[i] = math.Round(lower[i]) / 8
			upper[i] = max(lower[i], 0) + math.Round(2*math.Abs(upper[i]))/4
		}
		radius := float64(rng.IntN(4*n)) / 8 // sometimes out of reach
		for _, v := range samples(rng, n) {
			want, got := make([]float64, n), make([]float64, n)
			lo, hi := -1e9, 1e9
			for range 100 {
				mid := (lo + hi) / 2
				for i, x := range v {
					want[i] = min(max(x-mid, lower[i], 0), upper[i])
				}
				if floats.Sum(want) > radius {
					lo = mid
				} else {
					hi = mid
				}
			}
			SimplexBox(got, v, radius, Bound[float64]{Each: lower}, Bound[float64]{Each: upper}, w)
			near(t, fmt.Sprint("trial ", trial), distance(got, want), 0, 1e-13*(1+linf(v)))
		}
	}
}

func TestTotalVariationFunnelMatchesScan(t *testing.T) {
	rng, w := newRand(), NewWorkspace(60)
	for trial := range 500 {
		n := 1 + rng.IntN(60)
		weights := normal(rng, n-1)
		for i, x := range weights {
			weights[i] = math.Round(math.Abs(2*x)) / 2
		}
		for _, v := range samples(rng, n) {
			want, got := make([]float64, n), slices.Clone(v)
			TotalVariation(want, v, 1, weights, w)
			s := tautString[float64, float64, float64]{dst: got, v: got, t: 1, weights: weights, widest: 100}
			s.funnel(w)
			near(t, fmt.Sprint("trial ", trial), distance(got, want), 0, 1e-13*(1+linf(v)))
		}
	}
}

func TestKnownAnswers(t *testing.T) {
	w := NewWorkspace(4)
	for name, c := range map[string]struct {
		apply func(v []float64)
		want  []float64
	}{
		"simplex":        {func(v []float64) { Simplex(v, v, 2, w) }, []float64{1.5, 0, 0.5, 0}},
		"l1 ball":        {func(v []float64) { L1Ball(v, v, 2, w) }, []float64{0.5, -1.5, 0, 0}},
		"linf":           {func(v []float64) { Linf(v, v, 2, w) }, []float64{2.5, -2.5, 2, -1}},
		"sorted l1":      {func(v []float64) { SortedL1(v, v, 1, []float32{3, 1, 1, 1}, w) }, []float64{1.5, -1.5, 1, 0}},
		"monotone":       {func(v []float64) { Monotone(v, v, w) }, []float64{-0.5, -0.5, 0.5, 0.5}},
		"infinite step":  {func(v []float64) { TotalVariation(v, v, math.Inf(1), unit, w) }, []float64{0, 0, 0, 0}},
		"uneven weights": {func(v []float64) { TotalVariation(v, v, 1, []float64{1e300, 0.5, 1e300}, w) }, []float64{-0.25, -0.25, 0.25, 0.25}},
	} {
		v := []float64{3, -4, 2, -1}
		if c.apply(v); !slices.Equal(v, c.want) {
			t.Errorf("%s: got %v, want %v", name, v, c.want)
		}
	}
}

func TestValues(t *testing.T) {
	v := []float32{3, -4, 2, -1}
	near(t, "l2 ball", L2BallViolation(v[:2], 1), 4, 0)
	near(t, "l1 ball", L1BallViolation(v, 1), 9, 0)
	near(t, "simplex sign", SimplexViolation(v, 1), 4, 0)
	near(t, "simplex sum", SimplexViolation(v, 7), 7, 0)
	near(t, "box", SimplexBoxViolation(v, 0, Bound[float32]{All: 1}, Bound[float32]{All: 2}), 5, 0)
	near(t, "cone", SecondOrderConeViolation(v[:2]), 1, 0)
	near(t, "monotone", MonotoneViolation([]float64{3, 2, 1, 5}), 2, 0)
	near(t, "huge l2", L2Value([]float64{3e200, 4e200}), 5e200, 1e185)
	near(t, "tiny l2", L2Value([]float64{3e-200, 4e-200}), 5e-200, 1e-215)
	if CheckSortedL1([]float64{2, 2, 0}) != nil || CheckSortedL1([]float64{1, 2}) == nil || CheckSortedL1([]float64{1, -1}) == nil {
		t.Error("CheckSortedL1 misjudges weights")
	}
}

func BenchmarkVector(b *testing.B) {
	// Several inputs, so that the processor cannot learn the branches.
	rng, z := newRand(), make([]float64, longest)
	var inputs [64][]float64
	for i := range inputs {
		inputs[i] = normal(rng, longest)
	}
	for _, p := range vectorProxes[float64]() {
		b.Run(p.name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				p.apply(z, inputs[i%len(inputs)], 1)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*longest), "ns/element")
		})
	}
}

// A slow ramp makes the scan alone quadratic.
func BenchmarkTotalVariationRamp(b *testing.B) {
	for _, n := range []int{1e4, 1e6} {
		v, z, w := floats.Span(make([]float64, n), 0, 1), make([]float64, n), NewWorkspace(n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				TotalVariation(z, v, float64(n)/100, unit, w)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*n), "ns/element")
		})
	}
}
