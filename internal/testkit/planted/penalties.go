package planted

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// planting is a solution under construction.
type planting struct {
	solvertest.Random
	x, slope []float64 // the solution, and a subgradient of the penalty there
	weight   float64   // of the penalty
	spread   float64   // the size of the subgradients that are free to choose
	columns  []float64 // their scales
	data     map[string]any
}

// A penalty gives x its structure, and sets the slope and its own data.
type penalty struct {
	terms string
	plant func(p *planting)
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

func (p *planting) nonnegative() {
	for j, v := range p.x {
		p.x[j] = max(v, 0)
		p.slope[j] = -p.normal(v <= 0) * p.columns[j]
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

// norm adds a subgradient of weight times the l2 norm of the elements from first up to end.
func (p *planting) norm(first, end int) {
	x, slope := p.x[first:end], p.slope[first:end]
	for j, length := 0, floats.Norm(x, 2); j < len(x); j++ {
		if length == 0 {
			slope[j] += p.signOf(0) / math.Sqrt(float64(len(x)))
		} else {
			slope[j] += p.weight * x[j] / length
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
		"elastic": {"{type: l1, weight: w}, {type: squared_l2, weight: w}", func(p *planting) { p.sparse(); floats.AddScaled(p.slope, p.weight, p.x) }},
		"steps":   {"{type: l1, operator: {type: diff}, weight: w}", func(p *planting) { p.steps(false, p.signOf) }},
		"trend": {"{type: l1, operator: {type: diff, order: 2}, weight: w}", func(p *planting) {
			for j := 2; j < len(p.x); j++ {
				bend := p.x[j] * float64(p.IntN(5)/4)
				p.x[j] = 2*p.x[j-1] - p.x[j-2] + bend
				floats.AddScaled(p.slope[j-2:j+1], p.signOf(bend), []float64{1, -2, 1})
			}
		}},
		"overlap": {"{type: group_l2, groups: {size: 4, overlap: 1}, weight: w}", func(p *planting) {
			clear(p.x[len(p.x)/2:])
			for first := 0; first+1 < len(p.x); first += 3 {
				p.norm(first, min(first+4, len(p.x)))
			}
		}},
		"sparse_groups": {"{type: l1, weight: w}, {type: group_l2, groups: {size: 4}, weight: w}", func(p *planting) {
			p.sparse()
			for first := 0; first < len(p.x); first += 4 {
				p.norm(first, first+4)
			}
		}},
		"nonnegative": {"{type: nonnegative}", (*planting).nonnegative},
		"cost": {"{type: linear, coefficients: cost, weight: w}, {type: nonnegative}", func(p *planting) {
			p.nonnegative()
			cost := slices.Clone(p.columns)
			for j := range cost {
				cost[j] *= 0.1 + p.Float64()
			}
			floats.AddScaled(p.slope, p.weight, cost)
			p.data["cost"] = vector(cost)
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
