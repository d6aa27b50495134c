package newton

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// loss is a mean loss, written plainly.
type loss struct {
	// draw returns arguments and targets at which the slopes of each column sum to zero.
	draw func(r solvertest.Random, n, width int) (z, b []float64)
	at   func(z, b []float64, width int) (value float64, slopes []float64)
}

// paired is a sum over elements, whose rows come in pairs of opposite slopes.
func paired(pair func(r solvertest.Random, sign float64) (z, b float64), f func(z, b float64) (value, slope float64)) loss {
	return loss{
		draw: func(r solvertest.Random, n, width int) (z, b []float64) {
			z, b = make([]float64, n*width), make([]float64, n*width)
			for i := range n / 2 * width {
				seed := r.Uint64()
				z[i], b[i] = pair(solvertest.NewRandom(seed), 1)
				z[i+n/2*width], b[i+n/2*width] = pair(solvertest.NewRandom(seed), -1)
			}
			return z, b
		},
		at: func(z, b []float64, _ int) (sum float64, slopes []float64) {
			n := float64(len(z))
			for i := range z {
				value, slope := f(z[i], b[i])
				sum, slopes = sum+value/n, append(slopes, slope/n)
			}
			return sum, slopes
		},
	}
}

func noisy(r solvertest.Random, sign float64) (z, b float64) {
	z = r.NormFloat64()
	return z, z + sign*r.NormFloat64()
}

func labelled(r solvertest.Random, sign float64) (z, b float64) {
	return sign * (0.9 - 2*math.Abs(r.NormFloat64())*math.Copysign(1, r.Float64()-0.3)), sign
}

var losses = map[string]loss{
	"least_squares": paired(noisy, func(z, b float64) (float64, float64) { return (z - b) * (z - b) / 2, z - b }),
	"huber": paired(noisy, func(z, b float64) (float64, float64) {
		if r := z - b; math.Abs(r) > 1 {
			return math.Abs(r) - 0.5, math.Copysign(1, r)
		}
		return (z - b) * (z - b) / 2, z - b
	}),
	"logistic": paired(labelled, func(z, b float64) (float64, float64) {
		return floats.LogSumExp([]float64{0, -b * z}), -b / (1 + math.Exp(b*z))
	}),
	"squared_hinge": paired(labelled, func(z, b float64) (float64, float64) {
		short := max(0, 1-b*z)
		return short * short, -2 * b * short
	}),
	"poisson": paired(func(r solvertest.Random, sign float64) (z, b float64) {
		z = r.NormFloat64()
		return z, math.Exp(z) * (1 + sign*r.Float64())
	}, func(z, b float64) (float64, float64) { return math.Exp(z) - b*z, math.Exp(z) - b }),
	"multinomial": {
		draw: func(r solvertest.Random, n, width int) (z, b []float64) {
			for range n / width {
				row := r.Vector(width)
				for class := range width {
					z, b = append(append(z, row[width-class:]...), row[:width-class]...), append(b, float64(class))
				}
			}
			return z, b
		},
		at: func(z, b []float64, width int) (sum float64, slopes []float64) {
			n := float64(len(b))
			for i, class := range b {
				row := z[i*width:][:width]
				total := floats.LogSumExp(row)
				for _, v := range row {
					slopes = append(slopes, math.Exp(v-total)/n)
				}
				slopes[i*width+int(class)] -= 1 / n
				sum += (total - row[int(class)]) / n
			}
			return sum, slopes
		},
	},
}

// penalty is R with the weight lambda, plus a ridge of so many times that weight.
type penalty struct {
	prox      string
	ridge     float64
	separable bool
	// draw returns a solution that suits the columns, with about so many nonzeros at
	// most, and a subgradient of R there that stays one if the solution is scaled.
	draw  func(r solvertest.Random, pulls, scales []float64, lambda float64, most int) (x, sub []float64)
	value func(x []float64, width int) float64
}

// grouped draws for a sum of norms of runs of the given size.
func grouped(size int, nonnegative bool, shrink float64) func(solvertest.Random, []float64, []float64, float64, int) (x, sub []float64) {
	return func(r solvertest.Random, pulls, scales []float64, lambda float64, most int) (x, sub []float64) {
		x, sub = make([]float64, len(pulls)), make([]float64, len(pulls))
		for first := 0; first < len(x); first += size {
			end := min(first+size, len(x))
			pull := floats.Norm(pulls[first:end], 2)
			if pull <= lambda || most <= 0 {
				floats.ScaleTo(sub[first:end], shrink*min(1, 0.95*r.Float64()*lambda/pull), pulls[first:end])
				continue
			}
			most -= size
			for j := first; j < end; j++ {
				if x[j] = math.Copysign(0.1+r.Float64(), pulls[j]) / scales[j]; nonnegative && x[j] < 0 {
					x[j], sub[j] = 0, pulls[j]
				}
			}
			if length := floats.Norm(x[first:end], 2); length > 0 {
				floats.AddScaled(sub[first:end], shrink*lambda/length, x[first:end])
			}
		}
		return x, sub
	}
}

func runs(size int) func(x []float64, width int) float64 {
	return func(x []float64, _ int) (sum float64) {
		for ; len(x) > 0; x = x[min(size, len(x)):] {
			sum += floats.Norm(x[:min(size, len(x))], 2)
		}
		return sum
	}
}

func unpenalised(r solvertest.Random, pulls, scales []float64, lambda float64, _ int) (x, sub []float64) {
	x = r.Vector(len(pulls))
	for j := range x {
		x[j] *= min(1/scales[j], math.Abs(pulls[j])/lambda)
	}
	return x, make([]float64, len(x))
}

func fused(r solvertest.Random, pulls, scales []float64, lambda float64, _ int) (x, sub []float64) {
	x, sub = make([]float64, len(pulls)), make([]float64, len(pulls))
	for first := 0; first < len(x); first += 3 {
		run := scales[first:min(first+3, len(x))]
		floats.AddConst(r.NormFloat64()/max(floats.Max(run), lambda), x[first:first+len(run)])
	}
	for j := range len(x) - 1 {
		dual := lambda * (2*r.Float64() - 1)
		if x[j+1] != x[j] {
			dual = math.Copysign(lambda, x[j+1]-x[j])
		}
		sub[j], sub[j+1] = sub[j]-dual, dual
	}
	return x, sub
}

func nothing([]float64, int) float64 { return 0 }

var penalties = map[string]penalty{
	"none":        {separable: true, draw: unpenalised, value: nothing},
	"ridge":       {ridge: 1, separable: true, draw: unpenalised, value: nothing},
	"l1":          {prox: "{type: l1, weight: lambda}", separable: true, draw: grouped(1, false, 1), value: runs(1)},
	"elastic":     {prox: "{type: l1, weight: lambda}", ridge: 0.1, separable: true, draw: grouped(1, false, 1), value: runs(1)},
	"positive_l1": {prox: "{type: l1, weight: lambda}, {type: nonnegative}", separable: true, draw: grouped(1, true, 1), value: runs(1)},
	"groups":      {prox: "{type: group_l2, groups: {size: 4}, weight: lambda}", draw: grouped(4, false, 1), value: runs(4)},
	"positive_groups": {
		prox: "{type: group_l2, groups: {size: 4}, weight: lambda}, {type: nonnegative}", draw: grouped(4, true, 1), value: runs(4),
	},
	"rows": {prox: "{type: group_l2, groups: {axis: 1}, weight: lambda}", separable: true, draw: grouped(1, false, math.Sqrt2/2), value: runs(3)},
	"fused": {prox: "{type: l1, operator: {type: diff}, weight: lambda}", draw: fused, value: func(x []float64, _ int) float64 {
		return floats.Distance(x[1:], x[:len(x)-1], 1)
	}},
}
