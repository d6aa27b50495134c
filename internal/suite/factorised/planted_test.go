package factorised

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/naive"
	"github.com/proxgen/proxgen/internal/solvertest"
)

// A planted problem is scale loss(A x - offset) + penalty(x), with a solution that
// is chosen first. Each side names a subgradient there, and A is changed by a
// matrix of rank one so that the two cancel.
type planting struct {
	solvertest.Random
	x, slope []float64 // the solution, and a subgradient of the penalty there
	weight   float64   // of the penalty
	spread   float64   // the size of the subgradients that are free to choose
	columns  []float64 // their scales
	data     map[string]any
}

// A loss gives one sample's target, its argument at the solution and its slope there.
type loss struct {
	term   string
	sample func(r solvertest.Random) (target, z, slope float64)
}

// A penalty gives x its structure, and sets the slope and its own data.
type penalty struct {
	terms string
	plant func(p *planting)
}

func sign(r solvertest.Random) float64 { return float64(2*r.IntN(2) - 1) }

// kink returns an error and its slope, for a loss that has the given slopes on the two sides of 0.
func kink(r solvertest.Random, below, above float64) (e, slope float64) {
	switch r.IntN(3) {
	case 0:
		return -r.Float64() - 0.1, below
	case 1:
		return r.Float64() + 0.1, above
	}
	return 0, below + (above-below)*r.Float64()
}

func losses() map[string]loss {
	type rand = solvertest.Random
	return map[string]loss{
		"least_squares": {"least_squares", func(r rand) (b, z, u float64) { b, u = r.NormFloat64(), r.NormFloat64(); return b, b + u, u }},
		"huber": {"huber, delta: 0.5", func(r rand) (b, z, u float64) {
			b, z = r.NormFloat64(), r.NormFloat64()
			return b, z, min(max(z-b, -0.5), 0.5)
		}},
		"logistic": {"logistic", func(r rand) (b, z, u float64) {
			b, z = sign(r), 3*r.NormFloat64()
			return b, z, -b / (1 + math.Exp(b*z))
		}},
		"poisson": {"poisson", func(r rand) (b, z, u float64) {
			b, z = float64(r.IntN(40)), 2+r.NormFloat64()
			return b, z, math.Exp(z) - b
		}},
		"squared_hinge": {"squared_hinge", func(r rand) (b, z, u float64) {
			b, z = sign(r), 2*r.NormFloat64()
			return b, z, -2 * b * max(1-b*z, 0)
		}},
		"hinge": {"hinge", func(r rand) (b, z, u float64) {
			e, slope := kink(r, -1, 0)
			b = sign(r)
			return b, b * (1 + e), b * slope
		}},
		"pinball": {"pinball, quantile: 0.8", func(r rand) (b, z, u float64) {
			e, slope := kink(r, -0.8, 0.2)
			b = r.NormFloat64()
			return b, b + e, slope
		}},
		"epsilon_insensitive": {"epsilon_insensitive, epsilon: 1.5", func(r rand) (b, z, u float64) {
			e, slope := kink(r, 0, 1)
			b, side := r.NormFloat64(), sign(r)
			return b, b + side*(1.5+e), side * slope
		}},
	}
}

func vector(v []float64) naive.Array { return naive.Array{Shape: []int{len(v)}, Data: v} }

func array(a *mat.Dense) naive.Array {
	rows, cols := a.Dims()
	return naive.Array{Shape: []int{rows, cols}, Data: a.RawMatrix().Data}
}

// signOf returns a subgradient of weight |v|.
func (p *planting) signOf(v float64) float64 {
	if v == 0 {
		return min(p.weight, p.spread) * (2*p.Float64() - 1)
	}
	return math.Copysign(p.weight, v)
}

func (p *planting) sparse() {
	for j := range p.x {
		if j > 0 && p.IntN(3) > 0 {
			p.x[j] = 0
		}
		p.slope[j] += p.signOf(p.x[j])
	}
}

// steps makes x constant in runs, and adds the adjoint differences of a dual that depends on each difference.
func (p *planting) steps(rising bool, dual func(difference float64) float64) {
	for j := 1; j < len(p.x); j++ {
		if p.IntN(3) > 0 {
			p.x[j] = p.x[j-1]
		} else if rising {
			p.x[j] = p.x[j-1] + math.Abs(p.x[j])
		}
		y := dual(p.x[j] - p.x[j-1])
		p.slope[j], p.slope[j-1] = p.slope[j]+y, p.slope[j-1]-y
	}
}

// normal returns a multiplier for a constraint that holds with equality, or 0.
func (p *planting) normal(active bool) float64 {
	if !active {
		return 0
	}
	return min(p.weight, p.spread) * p.Float64()
}

// norm sets a subgradient of weight times the l2 norm of the elements from first up to end.
func (p *planting) norm(first, end int) {
	x, slope := p.x[first:end], p.slope[first:end]
	for j, length := 0, floats.Norm(x, 2); j < len(x); j++ {
		if slope[j] = p.weight * x[j] / length; length == 0 {
			slope[j] = p.signOf(0) / math.Sqrt(float64(len(x)))
		}
	}
}

// rows plants C x - c, with rows that repeat. Equalities have multipliers of any sign; half of the inequalities are slack.
func (p *planting) rows(equal bool) {
	const m = 4
	c, values := p.Matrix(m, len(p.x), 1), make([]float64, m)
	c.SetRow(m-1, c.RawRowView(0))
	for i := range m {
		row := c.RawRowView(i)
		floats.Mul(row, p.columns)
		values[i] = floats.Dot(row, p.x)
		y := p.normal(equal || i%2 == 0)
		if equal {
			y *= sign(p.Random)
		} else if y == 0 {
			values[i]++
		}
		floats.AddScaled(p.slope, y, row)
	}
	p.data["C"], p.data["c"] = array(c), vector(values)
}

func penalties() map[string]penalty {
	return map[string]penalty{
		"ridge": {"{type: squared_l2, weight: w}", func(p *planting) { floats.ScaleTo(p.slope, p.weight, p.x) }},
		"l1":    {"{type: l1, weight: w}", (*planting).sparse},
		"fused": {"{type: l1, weight: w}, {type: l1, operator: {type: diff}, weight: w}", func(p *planting) {
			clear(p.x[:len(p.x)/3])
			p.steps(false, p.signOf)
			for j, v := range p.x {
				p.slope[j] += p.signOf(v)
			}
		}},
		"groups": {"{type: group_l2, groups: {size: 4}, weight: w}", func(p *planting) {
			for first := 0; first < len(p.x); first += 4 {
				if first%8 > 0 {
					clear(p.x[first : first+4])
				}
				p.norm(first, first+4)
			}
		}},
		"l2": {"{type: l2, weight: w}", func(p *planting) { p.norm(0, len(p.x)) }},
		"linf": {"{type: linf, weight: w}", func(p *planting) {
			top := floats.Norm(p.x, math.Inf(1))
			p.x[0], p.x[1], p.slope[0], p.slope[1] = top, -top, 0.3*p.signOf(top), 0.7*p.signOf(-top)
		}},
		"box": {"{type: box, lower: lower, upper: upper}", func(p *planting) {
			lower, upper := slices.Repeat([]float64{math.Inf(-1)}, len(p.x)), slices.Repeat([]float64{math.Inf(1)}, len(p.x))
			for j, v := range p.x {
				switch width := 1 / p.columns[j]; p.IntN(4) {
				case 0:
					lower[j], p.slope[j] = v, -p.normal(true)*p.columns[j]
				case 1:
					lower[j], upper[j], p.slope[j] = v-width*float64(p.IntN(2)), v, p.normal(true)*p.columns[j]
				case 2:
					lower[j], upper[j] = v-width, v+1e6*width
				}
			}
			p.data["lower"], p.data["upper"] = vector(lower), vector(upper)
		}},
		"simplex": {"{type: simplex, radius: r}", func(p *planting) {
			for j, v := range p.x {
				p.x[j] = max(v, 0)
				p.slope[j] = min(p.weight, p.spread) - p.normal(p.x[j] == 0)
			}
			p.x[0], p.slope[0] = 1/p.columns[0], min(p.weight, p.spread)
			p.data["r"] = floats.Sum(p.x)
		}},
		"l1_ball": {"{type: l1_ball, radius: r}", func(p *planting) { p.sparse(); p.data["r"] = floats.Norm(p.x, 1) }},
		"l2_ball": {"{type: l2_ball, radius: r}", func(p *planting) { p.norm(0, len(p.x)); p.data["r"] = floats.Norm(p.x, 2) }},
		"cone": {"{type: second_order_cone}", func(p *planting) {
			p.norm(1, len(p.x))
			if p.x[0] = floats.Norm(p.x[1:], 2); p.x[0] > 0 {
				p.slope[0] = -p.weight
			} else {
				p.slope[0] = -p.spread
			}
		}},
		"monotone": {"{type: monotone}", func(p *planting) {
			p.steps(true, func(difference float64) float64 { return -p.normal(difference == 0) })
		}},
		"equal":      {"{type: equal, operator: C, value: c}", func(p *planting) { p.rows(true) }},
		"less_equal": {"{type: less_equal, operator: C, value: c}", func(p *planting) { p.rows(false) }},
	}
}

// regime is one way to make a problem awkward.
type regime struct {
	name             string
	rows, cols, rank int
	decades          float64 // of the column scales, either way
	scale, weight    float64 // of the objective, and of the penalty beside the loss
	zero             bool    // the solution is 0
}

func regimes() []regime {
	return []regime{
		{"plain", 60, 12, 12, 0, 1, 0.1, false},
		{"columns", 60, 12, 12, 3, 1, 1e-3, false},
		{"tiny", 60, 12, 12, 0, 1e-6, 0.1, false},
		{"huge", 60, 12, 12, 0, 1e6, 0.1, false},
		{"weak", 60, 12, 12, 0, 1, 1e-8, false},
		{"zeroed", 60, 12, 12, 0, 1, 1e3, true},
		{"tall", 600, 4, 4, 1, 1, 0.01, false},
		{"wide", 12, 200, 12, 0, 1, 0.1, false},
		{"deficient", 40, 20, 5, 1, 1, 0.01, false},
	}
}

// plant returns the data and params of a problem, and its solution.
func plant(l loss, pen penalty, g regime, seed uint64) (data map[string]any, params map[string]float64, x []float64) {
	r := solvertest.NewRandom(seed)
	p := &planting{Random: r, x: r.Vector(g.cols), slope: make([]float64, g.cols), weight: g.weight, spread: 1, data: map[string]any{}}
	var a mat.Dense
	if a.CloneFrom(r.Matrix(g.rows, g.cols, 1)); g.rank < min(g.rows, g.cols) {
		a.Mul(r.Matrix(g.rows, g.rank, 1), r.Matrix(g.rank, g.cols, 1))
	}
	for j := range p.x {
		p.columns = append(p.columns, math.Pow(10, g.decades*(2*r.Float64()-1)))
		p.x[j] /= p.columns[j] * math.Sqrt(float64(g.cols))
	}
	if g.zero {
		clear(p.x)
	}
	pen.plant(p)

	targets, z, slopes := make([]float64, g.rows), make([]float64, g.rows), make([]float64, g.rows)
	for i := range targets {
		targets[i], z[i], slopes[i] = l.sample(r)
		for i == 1 && targets[1] == targets[0] { // two-class losses need both
			targets[i], z[i], slopes[i] = l.sample(r)
		}
		slopes[i] /= float64(g.rows)
		floats.Mul(a.RawRowView(i), p.columns)
	}
	u, excess := mat.NewVecDense(g.rows, slopes), mat.NewVecDense(g.cols, nil)
	excess.MulVec(a.T(), u)
	excess.AddVec(excess, mat.NewVecDense(g.cols, p.slope))
	a.RankOne(&a, -1/mat.Dot(u, u), u, excess)
	for i := range z {
		z[i] = floats.Dot(a.RawRowView(i), p.x) - z[i]
	}
	p.data["A"], p.data["b"], p.data["offset"] = array(&a), vector(targets), vector(z)
	params = map[string]float64{"s": g.scale, "w": g.scale * g.weight}
	if radius, ok := p.data["r"].(float64); ok {
		params["r"] = radius
		delete(p.data, "r")
	}
	return p.data, params, p.x
}
