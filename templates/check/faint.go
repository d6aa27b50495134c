package check

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// A linear term has no curvature, so the least slope that is left may lead any distance. No
// estimate from the size of x can see that, but a slope must be small beside the faintest cost.

// costNoise is the share of a cost below which a slope, or beside curved terms another cost, counts as rounding.
const costNoise = 1e-10

// pullRounding is the share of the duals' pull, as norms overstate it, below which a slope cannot be seen.
const pullRounding = 1e-19

func costs(t *term.Term) ir.Expr { return ir.Abs(ir.Mul(t.Weights, t.Each.Slope)) }

// leastCost returns the least coefficient of a linear term that is not 0, with its weight, for use in Tune.
func leastCost(b *ir.Builder, t *term.Term) ir.Expr {
	return ir.Mul(t.Scale, b.Min("leastCost", positive(costs(t))))
}

// positive returns e where that is above 0, and else +Inf.
func positive(e ir.Expr) ir.Expr { return ir.Select(ir.Less(ir.F(0), e), e, ir.Inf(1)) }

// faintSlopes tells the certificate of the steepest slope that is left, given the move from x that is slack times shorter.
func (c *checker) faintSlopes(move scope.Vector, slack, blur ir.Expr) {
	least, curved := ir.Inf(1), slices.ContainsFunc(c.F, func(t *term.Term) bool { return !t.Linear() })
	for _, t := range c.Terms {
		if !t.Linear() || !t.Direct() {
			continue
		}
		own := positive(leastCost(c.Tune, t))
		if curved {
			own = ir.Max(own, ir.Mul(ir.F(costNoise), t.Scale, c.Tune.Max("greatestCost", costs(t))))
		}
		least = ir.Min(least, own)
	}
	if least == ir.Inf(1) {
		return
	}
	c.set(c.Tune, "LeastCost", least)
	b, steepest := c.b, ir.F(0)
	harmless := b.Let("harmless", ir.Div(ir.Mul(ir.Method(c.Monitor, "Tolerance"), ir.Abs(c.objective)), ir.Mul(slack, move.Size())))
	for k, block := range move {
		slopes := block.Each(ir.Abs)
		for _, t := range problem.On(c.all, k) {
			if t.Direct() && t.Linear() { // what is rounding beside an element's own cost says nothing of the others
				slopes = zeroUnless(slopes, slopes.Times(slack), block.Like(ir.Mul(ir.F(costNoise), t.Scale, costs(t))))
			}
			if !t.Direct() || t.Lower == nil {
				continue
			}
			slopes = scope.Map(func(e ...ir.Expr) ir.Expr { // a bound that is near leaves little to gain
				return ir.Select(ir.LessEq(ir.Mul(e[0], room(e[1], e[2], e[3], e[4])), harmless), ir.F(0), e[0])
			}, slopes, block.Array, c.x[k].Array, block.Like(ir.Add(t.Lower, t.Offset)), block.Like(ir.Add(t.Upper, t.Offset)))
		}
		steepest = greater(steepest, slopes.Max(b, "steepest"))
	}
	pull := ir.F(0)
	for _, t := range c.H {
		for _, part := range t.Summands() {
			pull = ir.Add(pull, ir.Mul(norm(b, "slope", c.at[t].slope), ir.Sqrt(part.Operator.RoughSquaredNorm())))
		}
	}
	c.set(b, "Steepest", ir.Add(ir.Mul(slack, ir.Add(steepest, blur)), ir.Mul(ir.F(pullRounding), pull)))
}

// freeSlope returns the norm of g without the elements that press x against a bound. A huge cost
// on one of those would make the long step so short that the other elements do not move.
func (c *checker) freeSlope(g scope.Vector, whole ir.Expr) ir.Expr {
	if !slices.ContainsFunc(c.Terms, (*term.Term).Linear) {
		return whole
	}
	free := slices.Clone(g)
	for _, t := range c.R {
		if block := free[t.Block]; t.Lower != nil {
			free[t.Block].Array = scope.Map(func(e ...ir.Expr) ir.Expr {
				return ir.Select(ir.Less(ir.F(0), room(ir.Neg(e[0]), e[1], e[2], e[3])), e[0], ir.F(0))
			}, block.Array, c.x[t.Block].Array, block.Like(ir.Add(t.Lower, t.Offset)), block.Like(ir.Add(t.Upper, t.Offset)))
		}
	}
	return c.b.Let("freeNorm", ir.Sqrt(free.Dot(c.b, "freeSquares", free)))
}

// room returns how far x may go in a direction before it meets a bound.
func room(direction, x, lower, upper ir.Expr) ir.Expr {
	return ir.Select(ir.Less(direction, ir.F(0)), ir.Sub(x, lower), ir.Sub(upper, x))
}
