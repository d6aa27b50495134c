package audit

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// program is: minimise q'x, with l <= A x <= u and lo <= x <= hi.
type program struct {
	a               *mat.Dense
	q, l, u, lo, hi []float64
}

func filled(n int, v float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = v
	}
	return values
}

func newProgram(rows, cols int) program {
	inf := math.Inf(1)
	return program{mat.NewDense(rows, cols, nil), filled(cols, 0), filled(rows, -inf), filled(rows, inf), filled(cols, 0), filled(cols, inf)}
}

func (p program) instance(optimum float64) instance {
	return instance{
		data: solvertest.Data{"A": p.a, "q": p.q, "l": p.l, "u": p.u, "lo": p.lo, "hi": p.hi}, optimum: optimum,
		objective: func(x []float64) float64 { return rounded(dot(exactly(p.q), exactly(x))) },
	}
}

// chain compounds a sum by up to 1e12 in all. Either the least or the greatest end is sought.
func chain(r solvertest.Random, _ family) instance {
	steps := 3 + r.IntN(30)
	rate, deposit := math.Pow(10, (2+10*r.Float64())/float64(steps)), float64(r.IntN(2))
	p, end, least := newProgram(steps, steps+1), exact(1), r.IntN(2) == 0
	for i := range steps {
		p.a.Set(i, i, -rate)
		p.a.Set(i, i+1, 1)
		end = add(mul(end, exact(rate)), exact(deposit))
	}
	if least {
		p.q[steps], p.lo[0], p.l = 1, 1, filled(steps, deposit)
		return p.instance(rounded(end))
	}
	p.q[steps], p.hi[0], p.u = -1, 1, filled(steps, deposit)
	return p.instance(-rounded(end))
}

// small is a program of small whole numbers, whose objective is multiplied by scale.
func small(r solvertest.Random, scale float64) program {
	p := newProgram(2, 3)
	for j := range p.q {
		if p.q[j] = scale * float64((1+r.IntN(5))*(1-2*(r.IntN(3)/2))); r.IntN(2) == 0 {
			p.hi[j] = float64(2 + r.IntN(8))
		}
		for i := range p.l {
			p.a.Set(i, j, float64(r.IntN(6)-2))
		}
	}
	p.l[0], p.u[1] = float64(1+r.IntN(10)), float64(1+r.IntN(10))
	return p
}

// extreme gives a small program a cost, a bound or both of any size from 1e-12 to 1e30.
func extreme(r solvertest.Random, _ family) instance {
	p, kind := small(r, 1), r.IntN(3)
	if kind != 0 {
		p.q[r.IntN(3)] *= math.Pow(10, float64(r.IntN(43)-12))
	}
	if bound := math.Pow(10, float64(r.IntN(43)-12)); kind != 1 && r.IntN(2) == 0 {
		p.hi[r.IntN(3)] = bound
	} else if kind != 1 {
		p.u[1] = bound
	}
	return p.solved()
}

// solved finds the optimum among the vertices. Where its terms cancel, no x of float64 comes
// closer to it than a few units in their last place.
func (p program) solved() instance {
	const places = 4 * 0x1p-52
	optimum, terms := p.bestVertex()
	solved := p.instance(optimum)
	solved.rounding = places * terms
	return solved
}

// bestVertex returns the optimum: +Inf if there is no feasible point, and -Inf if there is no least.
// It also returns the least sum of the terms' sizes at a vertex that attains it.
func (p program) bestVertex() (optimum, terms float64) {
	const horizon = 1e100 // stands for a missing upper bound
	var normals [][]number
	var limits []number // normal'x <= limit
	face := func(normal []float64, sign, limit float64) {
		if !math.IsInf(limit, 0) {
			row := exactly(normal)
			for j := range row {
				row[j] = mul(row[j], exact(sign))
			}
			normals, limits = append(normals, row), append(limits, exact(sign*limit))
		}
	}
	for i := range p.l {
		face(p.a.RawRowView(i), -1, p.l[i])
		face(p.a.RawRowView(i), 1, p.u[i])
	}
	for j := range p.q {
		unit := filled(len(p.q), 0)
		unit[j] = 1
		face(unit, -1, p.lo[j])
		face(unit, 1, min(p.hi[j], horizon))
	}
	best := math.Inf(1)
	subsets(len(normals), len(p.q), func(active []int) {
		x := solve(pick(normals, active), pick(limits, active))
		for k := 0; x != nil && k < len(normals); k++ {
			if rounded(sub(dot(normals[k], x), limits[k])) > 1e-80 {
				x = nil
			}
		}
		if x == nil {
			return
		}
		value, size := rounded(dot(exactly(p.q), x)), 0.0
		for j, q := range p.q {
			size += math.Abs(q * rounded(x[j]))
		}
		if value < best || value == best && size < terms {
			best, terms = value, size
		}
	})
	if best < -horizon*1e-20 {
		return math.Inf(-1), 0
	}
	if rounded(abs(exact(best))) < 1e-50 {
		return 0, terms
	}
	return best, terms
}
