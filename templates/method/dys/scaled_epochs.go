package dys

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// shortestEpoch is in iterations of the full gradient.
const shortestEpoch = 8

func (v pair) set(b *ir.Builder, w pair) {
	v.x.Set(b, w.x)
	v.y.Set(b, w.y)
}

func (s *scaled) helper(name, doc string) *ir.Builder {
	b := s.Func(name, doc)
	b.Func.Threads = s.SweepsDominate()
	return b
}

// writeBegin returns the function that starts an epoch at the mean.
func (s *scaled) writeBegin() *ir.Func {
	b := s.helper("begin", "starts an epoch.")
	s.anchor.set(b, s.mean)
	if s.averages {
		s.point.set(b, s.mean)
	}
	if s.ahead != nil {
		s.ahead.Set(b, s.mean.x)
	}
	if s.convexity != nil {
		b.Set(s.boost, ir.F(1))
	}
	if s.backtracks {
		s.z.Set(b, s.arguments(b, s.mean.x)) // anew, since sums of changes drift
		s.zMean.Set(b, s.z)
		b.Set(s.met, ir.F(0))
		s.Spend(b, ir.F(0.5))
	}
	return b.Func
}

func (s *scaled) writeRestart(begin *ir.Func) {
	b, shortest := s.Restart, ir.I(shortestEpoch)
	if s.averages || s.frame.Term != nil {
		s.mean.set(b, pair{s.frame.Centred(b, s.X), s.Y})
	}
	if s.backtracks {
		b.Set(s.nu, ir.F(1))
	}
	if s.averages && s.SweepsDominate() { // a review passes through memory, and iterations do not, so it costs as several do
		shortest = ir.I(2 * shortestEpoch)
	}
	if e := s.estimator; e != nil {
		shortest = ir.ToInt(ir.Max(ir.Div(ir.F(0.25), e.Passes), ir.F(shortestEpoch)))
		if e.Restart != nil {
			e.Restart(b, s.X)
		}
	}
	b.Do(ir.Method(s.epochs, "Reset", shortest))
	s.firstDualSteps(b)
	b.Invoke(begin)
}

// firstDualSteps shares the primal step between F and H, or else goes by the
// terms' weights, so that the iterates do not depend on the objective's unit.
func (s *scaled) firstDualSteps(b *ir.Builder) {
	if len(s.H) == 0 {
		return
	}
	weights := ir.F(0)
	for _, t := range slices.Concat(s.F, s.R, s.H) {
		if !t.Constraint() {
			weights = ir.Add(weights, t.Scale)
		}
	}
	curvature := s.Variables(s.simpleBound.Plus(s.smoothBound)).Sum(b, "curvature")
	for i, d := range s.duals {
		columns := s.Variables(d.columns).Sum(b, "columns")
		tau := ir.Ratio(curvature, columns, ir.F(0))
		guess := ir.Ratio(weights, ir.Sqrt(ir.Div(columns, s.Variables(s.X).Size())), ir.F(0))
		if t := s.H[i]; !t.Constraint() {
			guess = t.Scale
		}
		b.Set(d.tau, ir.Select(ir.Less(ir.F(0), tau), tau, ir.Select(ir.Less(ir.F(0), guess), guess, ir.F(1))))
	}
}

// distances returns the squared distance between two duals of each term, in its rows' scaling.
func (s *scaled) distances(b *ir.Builder, name string, y scope.Vector) (squares []ir.Expr) {
	for i, d := range s.duals {
		squares = append(squares, y[i].Each(ir.Square).Times(ir.Div(ir.F(1), d.rows)).Sum(b, name+y[i].Suffix))
	}
	return squares
}

// residual returns the length of a step, in the metric that epochs begin with.
func (s *scaled) residual(b *ir.Builder, from, to pair) ir.Expr {
	move := to.x.Minus(from.x)
	sum := move.Dot(b, "primal", move.Hadamard(s.stiffness(ir.F(1), ir.F(1))))
	for i, square := range s.distances(b, "dual", to.y.Minus(from.y)) {
		sum = ir.Add(sum, ir.Div(square, s.duals[i].tau))
	}
	return ir.Sqrt(ir.Mul(s.nu, sum))
}

// writeProbe returns the function that takes the step which a restart would
// take first. A mean has no exact zeros, so that step also gives the answer.
func (s *scaled) writeProbe() *ir.Func {
	b, one := s.helper("probe", "returns the length of one plain step from the epoch's result."), ir.F(1)
	x := s.mean.x
	d := s.dualAscent(b, x, s.mean.y, one)
	gradient := s.X.Zero()
	if s.backtracks {
		for i, slope := range s.slopes(b, s.zMean) {
			gradient = gradient.Plus(s.Pullback(b, "grad", s.smooth[i], slope.Array))
		}
	} else {
		gradient = s.Gradient(b, s.smooth, x)
	}
	u := s.primalDescent(b, x, s.force(b, x, d, gradient), s.steps(b, one, one))
	residual := b.Let("residual", s.residual(b, s.mean, pair{u, d}))
	if s.averages {
		pair{s.X, s.Y}.set(b, pair{s.frame.Uncentred(b, u), d})
		s.Extract.Invoke(b.Func)
	}
	s.Spend(b, ir.F(1))
	b.Return(residual)
	return b.Func
}

// writeReview returns the function that ends an epoch when its time has come.
func (s *scaled) writeReview(begin *ir.Func) *ir.Func {
	b := s.helper("review", "restarts, with steps that are balanced anew, if this epoch has done its work.")
	over := ir.Method(s.epochs, "Long")
	if s.estimator == nil {
		probe, residual := s.writeProbe(), b.Let("residual", ir.F(0))
		over = ir.Method(s.epochs, "Over", residual)
		b.IfElse(ir.Equal(s.epochField("Age"), ir.I(1)),
			func() { b.Set(residual, s.residual(b, s.anchor, s.mean)) },
			func() { b.Set(residual, b.Invoke(probe)[0]) })
	}
	if !s.averages && s.frame.Term != nil {
		pair{s.X, s.Y}.set(s.Extract, pair{s.frame.Uncentred(s.Extract, s.point.x), s.point.y})
	}
	age := b.Let("age", ir.ToFloat(s.epochField("Age")))
	b.If(b.Get("over", over.Returning(ir.Bool)), func() {
		s.balance(b, age)
		if s.backtracks {
			b.Set(s.nu, ir.Max(ir.Min(s.nu, ir.Mul(ir.F(1.25), s.met)), ir.Mul(ir.F(0.25), s.nu), ir.F(1e-100)))
		}
		b.Invoke(begin)
	})
	return b.Func
}

// balance sets the dual steps from how far the epoch went. What rounding alone
// would move is added, so that noise cannot drive them once the point is still.
func (s *scaled) balance(b *ir.Builder, age ir.Expr) {
	rounding := ir.F(0x1p-44)
	if s.Elem == ir.Float32 {
		rounding = ir.F(0x1p-23)
	}
	noise := b.Let("noise", ir.Square(ir.Mul(rounding, age)))
	move := s.mean.x.Minus(s.anchor.x)
	moved := move.Hadamard(move).Plus(s.mean.x.Hadamard(s.mean.x).Times(noise))
	dual, size := s.distances(b, "dual", s.mean.y.Minus(s.anchor.y)), s.distances(b, "dualSize", s.mean.y)
	curvature := s.simpleBound.Plus(s.smoothBound.Times(ir.Mul(s.alpha(age), s.nu)))
	for i, d := range s.duals {
		// A dual step below this would not lengthen any primal step.
		least := ir.Inf(1)
		for _, part := range s.H[i].Summands() {
			least = ir.Min(least, b.Min("least", ir.Div(curvature[part.Block].Parts[0], d.columns[part.Block].Parts[0])))
		}
		least = ir.Mul(ir.F(0.25/float64(len(s.duals))), least)
		primal, gone := b.Let("primal", moved.Dot(b, "primal", d.columns)), ir.Add(dual[i], ir.Mul(noise, size[i]))
		if s.averages && s.SweepsDominate() {
			even := ir.Mul(primal, ir.Square(d.tau), s.gapRatio(b, i))
			blend := ir.Sqrt(ir.Mul(gone, even))
			if len(s.Variables(s.X)) > 1 { // blocks have their own units, so their distances say little
				blend = even
			}
			gone = ir.Select(ir.Less(ir.F(0), even), blend, gone)
		}
		b.Set(d.tau, ir.Method(s.epochs, "Balance", d.tau, primal, gone, least))
	}
}

// gapRatio returns what the dual residual of a term adds to the duality gap, over
// what the primal residual adds. Distances alone leave these far apart on images,
// whose duals are not unique. It reads the step that the probe has just left in X and Y.
func (s *scaled) gapRatio(b *ir.Builder, i int) ir.Expr {
	part := func(name string, residual, point scope.Array) ir.Expr {
		typical := ir.Sqrt(ir.Div(point.SquaredNorm(b, name+"Squares"), point.Size()))
		return ir.Mul(typical, residual.Each(ir.Abs).Sum(b, name+"Residual"))
	}
	primal, y, stiffness := ir.F(0), s.mean.y[i].Array, s.stiffness(ir.F(1), ir.F(1))
	for _, own := range s.H[i].Summands() {
		x := s.mean.x[own.Block].Array
		residual := s.X[own.Block].Minus(x).Hadamard(stiffness[own.Block].Array)
		share := part("x", residual, x)
		if mu := problem.BlockConvexity(s.F, own.Block); !ir.Is(mu, 0) { // then it adds only its square
			share = ir.Min(share, ir.Ratio(residual.SquaredNorm(b, "xResidualSquares"), ir.Mul(ir.F(2), mu), share))
		}
		primal = ir.Add(primal, share)
	}
	return ir.Ratio(part("y", s.Y[i].Minus(y), y), ir.Mul(s.duals[i].tau, primal), ir.F(0))
}
