// Package proof judges a point on a program as it was given: unscaled, and knowing
// nothing of how the point was found. Nothing allocates after NewJudge.
package proof

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/cones"
	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// Judge checks claims about one program.
type Judge struct {
	program    *model.Program
	cones      []cones.Cone
	sum, size  []float64 // of the terms that each variable's optimality condition balances
	rows, give []float64 // on the rows of the cones
}

// NewJudge returns a judge of p, whose values may change later.
func NewJudge(p *model.Program, k []cones.Cone) *Judge {
	n, c := len(p.Q), len(p.H)
	all := make([]float64, 2*n+2*c)
	return &Judge{program: p, cones: k, sum: all[:n], size: all[n : 2*n], rows: all[2*n : 2*n+c], give: all[2*n+c:]}
}

// Units are what counts as ordinary in a program. They decide what is negligible
// where a sum and all its terms vanish together. Without the slices, the largest
// terms stand in.
type Units struct {
	PerRow    []float64 // the inverse of an ordinary value of each row; 0 if it has none
	X         []float64 // an ordinary value of each variable; 0 if it is fixed
	Objective float64   // an ordinary change of the objective
	Cost      float64   // without X, an ordinary reduced cost
	Faintest  float64   // the least cost, as a share of an ordinary one
}

// Verdict is how far a point is from optimal.
type Verdict struct {
	Objective, Violation float64
	// Error is the largest of the relative errors in the objective, the constraints and
	// the optimality conditions. Within the tolerance, the point is a solution.
	Error float64
	// Settled says that the point also passes far stricter tests of the optimality
	// conditions and of an objective near zero, so that no more work is called for.
	Settled bool
	// Remote says that x is so far beyond the data that rounding might hide a conflict.
	Remote bool
}

// Shares of a sum's terms.
const (
	rounding  = 4e-16 // what one evaluation may be off by
	exactness = 1e-11 // what a violation may have beside the tolerance, since x is rounded too
	noise     = 1e-13 // a reduced cost that no factorisation can tell from zero
)

// flatness is how much smaller than the tolerance a reduced cost must be to settle a
// point, if no bound holds it: it is multiplied by an unknown distance.
const flatness = 1e-4

// strictness is the step from an ordinary objective to one that may count as zero,
// and from there to one that surely does.
const strictness = 1e-3

// farthest is how many ordinary values the terms of a row may measure before exactness is too lax.
const farthest = 1e7

// nearby is how many ordinary values of x excuse the rounding of the objective. Further out, x may only have strayed.
const nearby = 1e4

// product returns row i of a times x, and the size of its terms.
func product(a *matrix.Sparse[float64], i int, x []float64) (sum, size float64) {
	col, val := a.Row(i)
	for k, v := range val[:len(col)] {
		t := v * x[col[k]]
		sum, size = sum+t, size+math.Abs(t)
	}
	return sum, size
}

// weigh adds A'y to the sums, and its terms to the sizes.
func (j *Judge) weigh(y []float64) {
	sum, size := j.sum, j.size[:len(j.sum)]
	for i, t := range y {
		if t != 0 {
			col, val := j.program.A.Row(i)
			for k, v := range val[:len(col)] {
				sum[col[k]] += t * v
				size[col[k]] += math.Abs(t * v)
			}
		}
	}
}

// held returns the bound that a multiplier's sign selects.
func held(multiplier, lower, upper float64) float64 {
	if multiplier > 0 {
		return upper
	}
	return lower
}

// Optimal judges p.X and p.Y. Slack is a point in the cones near A x + H, and -p.Y
// must be in their duals. It moves X within its bounds, clears multipliers that no
// bound holds, and sets W. Without costs it asks only for a feasible point.
func (j *Judge) Optimal(p model.Point, slack []float64, u *Units, tolerance float64, costs bool) Verdict {
	g := j.program
	for k, x := range p.X {
		if x < g.Lower[k] {
			p.X[k] = g.Lower[k]
		} else if x > g.Upper[k] {
			p.X[k] = g.Upper[k]
		}
	}
	v, gap := j.constraints(p, slack, u, tolerance, costs)
	terms, pull := math.Abs(g.Constant), 0.0
	v.Objective = g.Constant
	for k, q := range g.Q {
		px, size := product(&g.P, k, p.X)
		j.sum[k], j.size[k] = px+q, size+math.Abs(q)
		v.Objective += p.X[k] * (px/2 + q)
		x := math.Abs(p.X[k])
		if terms += x * j.size[k]; u.X != nil && u.X[k] != 0 && x > nearby*u.X[k] {
			x = nearby * u.X[k]
		}
		pull += x * math.Abs(q)
	}
	if !costs {
		clear(p.Y)
		clear(p.W)
		v.Settled = v.Error <= tolerance
		return v
	}
	j.weigh(p.Y)
	loose, strict, columnGap, far := j.reducedCosts(p, u)
	gap += columnGap

	// An objective counts as zero far below an ordinary change, and far below 1.
	size, zero := math.Abs(v.Objective)-rounding*terms, strictness*min(1, u.Objective)
	v.Error = max(v.Error, loose, gap/max(size, zero))
	if pull > 0 {
		// Far out along a flat direction of P, or beside huge multipliers, rounding hides the linear costs.
		balanced := 0.0
		for k, x := range p.X {
			balanced += math.Abs(x) * j.size[k]
		}
		v.Error = max(v.Error, rounding*balanced/max(size, zero, pull+math.Abs(g.Constant)))
	}
	zero = strictness * min(zero, u.Objective*u.Faintest)
	v.Settled = v.Error <= tolerance && strict <= flatness*tolerance && gap+far <= tolerance*max(size, zero)
	return v
}

// constraints returns the violation with its error, and the rows' share of the gap.
// That takes each row's size, so that a violation cannot hide a slack.
func (j *Judge) constraints(p model.Point, slack []float64, u *Units, tolerance float64, costs bool) (v Verdict, gap float64) {
	g := j.program
	violated := func(row int, by, size, data float64) {
		v.Remote = v.Remote || u.PerRow != nil && (size-data)*u.PerRow[row] > 100*farthest
		if v.Violation = max(v.Violation, by); !costs { // no gap would show that x has run off until rounding hides a conflict
			by += rounding * size
		}
		if by <= 0 {
			return
		}
		terms := size
		scale := 1.0
		if u.PerRow == nil {
			if col, _ := g.A.Row(row); len(col) == 0 && row < len(g.RowLower) {
				scale = noise / tolerance // it has no size, and nothing can move it
			}
		} else {
			scale = min(1, size+1/u.PerRow[row])
			if near := farthest/u.PerRow[row] + data; size > near {
				if size = near; costs { // without them, only a point near by counts
					size = max(near, terms*10*rounding/exactness)
				}
			}
		}
		v.Error = max(v.Error, by/(scale+size*min(1, exactness/tolerance)))
	}
	for i, lower := range g.RowLower {
		value, size := product(&g.A, i, p.X)
		if !(lower <= value && value <= g.RowUpper[i]) || !costs || u.PerRow != nil && size*u.PerRow[i] > farthest {
			violated(i, max(lower-value, value-g.RowUpper[i]), size, math.Abs(value))
		}
		if bound := held(p.Y[i], lower, g.RowUpper[i]); math.IsInf(bound, 0) {
			p.Y[i] = 0
		} else if miss := math.Abs(bound-value) - rounding*size; !(miss <= 0) {
			gap += math.Abs(p.Y[i]) * miss
		}
	}
	row := len(g.RowLower)
	for _, c := range g.Cones {
		var squares, most, data, inner, drift, terms float64
		for end := row + c.Rows; row < end; row++ {
			k := row - len(g.RowLower)
			value, size := product(&g.A, row, p.X)
			miss := value + g.H[k] - slack[k]
			size += math.Abs(g.H[k])
			squares, most, data = squares+miss*miss, max(most, size), max(data, math.Abs(g.H[k]))
			inner, drift, terms = inner-p.Y[row]*slack[k], drift+p.Y[row]*miss, terms+math.Abs(p.Y[row])*size
		}
		violated(row-1, math.Sqrt(squares), most, data)
		gap += max(0, math.Abs(inner)+math.Abs(drift)-rounding*terms)
	}
	return v, gap
}
