package curvature

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

const (
	scaledProxColumns = 500  // up to which coordinate descent finds the scaled prox
	scaledProxSweeps  = 100  // of coordinate descent, at most
	scaledProxSteps   = 5000 // of FISTA, at most
	scaledProxError   = 0.01 // in the squared norm of H, beside the move itself
)

func (c *curvature) separable() bool {
	return !slices.ContainsFunc(c.R, func(t *term.Term) bool { return t.Each == nil })
}

func (c *curvature) innerSolvers() string {
	switch {
	case len(c.R) == 0:
		return "which is that point"
	case c.separable():
		return fmt.Sprintf("by coordinate descent, or FISTA beyond %d columns of like scale", scaledProxColumns)
	}
	return "by FISTA"
}

// scaledProx sets x to the prox in the norm of H, nearly.
func (s *scaledSVRG) scaledProx(b *ir.Builder) {
	x := s.X[0].View()
	if len(s.R) == 0 {
		move := b.Temp("move", s.Matrix.Cols)
		b.Do(ir.Method(s.hessian, "Solve", ir.Out(move), s.pull))
		b.Set(x, ir.Sub(s.origin, move))
		return
	}
	descend := s.descendFunc()
	few, skewed := ir.LessEq(s.Matrix.Cols, ir.I(scaledProxColumns)), ir.Member{Of: s.hessian, Name: "Skewed", Type: ir.Bool}
	b.IfElse(ir.And(ir.B(s.separable()), ir.Or(few, skewed)), func() { b.Invoke(s.coordinateFunc()) }, func() { b.Invoke(s.fistaFunc(descend)) })
	b.Set(x, s.start)
	b.Comment("One more step on this prox is the warm start of the next.")
	b.Invoke(descend, b.Let("from", s.start))
}

func (s *scaledSVRG) descendFunc() *ir.Func {
	b := s.precise("descend", "sets the inner iterate to a proximal gradient step from w, and returns the squared norm of w - y in H.")
	w, step := b.VectorParam("w", ir.Float, s.Matrix.Cols), b.Let("step", ir.Div(ir.F(1), s.trait("Top")))
	move, bent := b.Let("move", ir.Sub(w, s.origin)), b.Temp("bent", s.Matrix.Cols)
	b.Do(ir.Method(s.hessian, "Mul", ir.Out(bent), move))
	size := b.Sum("size", ir.Mul(move, bent))
	v := scope.Vector{{Array: s.X[0].Like(ir.Sub(w, ir.Mul(step, ir.Add(s.pull, bent))))}}
	s.X[0].Like(s.start).Set(b, s.ProxR(b, v, ir.Mul(step, s.eta))[0].Array)
	b.Return(size)
	return b.Func
}

// solved reports whether a residual of the given squared norm leaves an error that is small beside the move.
func (s *scaledSVRG) solved(residual, size ir.Expr) ir.Expr {
	return ir.LessEq(residual, ir.Mul(ir.F(scaledProxError), s.trait("Base"), size))
}

func (s *scaledSVRG) fistaFunc(descend *ir.Func) *ir.Func {
	b, one := s.precise("proxByFISTA", "moves the inner iterate to the scaled prox."), ir.F(1)
	root := b.Let("root", ir.Sqrt(ir.Div(s.trait("Top"), s.trait("Base"))))
	momentum := b.Let("momentum", ir.Div(ir.Sub(root, one), ir.Add(root, one)))
	limit := b.Let("limit", ir.ToInt(ir.Min(ir.Add(ir.Mul(ir.F(2), root, ir.Log(root)), ir.F(2)), ir.F(scaledProxSteps))))
	w, previous := b.Let("w", s.start), b.Let("previous", s.start)
	b.For("k", ir.I(0), limit, func(ir.Expr) {
		size := b.Invoke(descend, w)[0]
		change := b.Sum("change", ir.Square(ir.Sub(s.start, w)))
		b.Set(w, ir.Add(s.start, ir.Mul(momentum, ir.Sub(s.start, previous))))
		b.Set(previous, s.start)
		b.If(s.solved(ir.Mul(ir.Square(s.trait("Top")), change), size), b.Break)
	})
	return b.Func
}

func (s *scaledSVRG) coordinateFunc() *ir.Func {
	b, d := s.precise("proxByCoordinates", "moves the inner iterate to the scaled prox."), s.Matrix.Cols
	diagonal := b.Alias("diagonal", ir.Float, d, s.hessian, "Diagonal")
	b.Do(ir.Method(s.hessian, "Track", b.Let("move", ir.Sub(s.start, s.origin))))
	b.For("sweep", ir.I(0), ir.I(scaledProxSweeps), func(ir.Expr) {
		residual := b.Let("residual", ir.F(0))
		b.For("j", ir.I(0), d, func(j ir.Expr) {
			step := b.Let("step", ir.Div(ir.F(1), ir.At(diagonal, j)))
			slope := ir.Add(ir.At(s.pull, j), b.Get("bent", ir.Method(s.hessian, "Entry", j)))
			next := b.Let("next", ir.Sub(ir.At(s.start, j), ir.Mul(step, slope)))
			for _, t := range s.R {
				b.Set(next, t.At(j).Prox(next, ir.Mul(step, s.eta)))
			}
			change := b.Let("change", ir.Sub(next, ir.At(s.start, j)))
			b.If(ir.Equal(change, ir.F(0)), b.Continue)
			b.Set(ir.At(s.start, j), next)
			b.Do(ir.Method(s.hessian, "Move", j, change))
			b.Add(residual, ir.Mul(ir.At(diagonal, j), ir.Square(change)))
		})
		b.If(ir.LessEq(residual, ir.Mul(ir.F(scaledProxError), ir.Method(s.hessian, "SquaredNorm"))), b.Break)
	})
	return b.Func
}
