package proof

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/model"
)

// reducedCosts sets W. It returns two measures of the reduced costs that no bound
// holds, and the variables' share of the gap. Far is a further share, from reduced
// costs so faint that only a distant bound makes them matter.
func (j *Judge) reducedCosts(p model.Point, u *Units) (loose, strict, gap, far float64) {
	g := j.program
	largest, drift, squares := u.Cost, 0.0, 0.0
	if u.X == nil {
		for _, size := range j.size {
			largest = max(largest, size)
		}
	}
	for k, sum := range j.sum {
		cost, size, x := math.Abs(sum), j.size[k], p.X[k]
		distance := math.Abs(held(-sum, g.Lower[k], g.Upper[k]) - x)
		// Rounding may have given the cost its sign, and then, without curvature, x might move by an ordinary value.
		if u.X != nil && cost <= rounding*size && g.P.RowStart[k] == g.P.RowStart[k+1] {
			t := rounding * size * min(u.X[k], g.Upper[k]-g.Lower[k])
			squares += t * t
		}
		if p.W[k] = -sum; cost == 0 || distance == 0 {
			continue
		}
		ordinary, beyond := largest, cost-rounding*size
		if beyond < 0 {
			beyond = 0
		}
		if distance <= math.Abs(x) {
			gap += beyond * distance
			continue
		}
		if u.X != nil && u.X[k] != 0 {
			ordinary = u.Objective / u.X[k]
		}
		if share := cost / (size + ordinary*u.Faintest); distance <= math.MaxFloat64 {
			if share > perturbation {
				gap += beyond * distance
				continue
			}
			if share > noise {
				far += cost * distance
			}
		}
		// The optimum is taken to be as far from x as x is from 0, or an ordinary value away.
		p.W[k] = 0
		t := math.Copysign(beyond, sum) * x
		if drift, squares = drift+t, squares+t*t; u.X != nil {
			squares += beyond * u.X[k] * beyond * u.X[k]
		}
		loose, strict = max(loose, cost/(size+ordinary*max(u.Faintest, strictness))), max(strict, cost/(size+ordinary*u.Faintest))
	}
	return loose, strict, gap + max(math.Abs(drift), math.Sqrt(squares)), far
}
