package dys

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// L reads neighbours, so its argument must be complete before it starts. As Davis-Yin is written, that
// takes a sweep of its own. These forms have the same iterates, but each leaves that argument ready for the next.

// streams reports whether the sweeps are the cost, and the state is one that the forms here hold for.
func (s *splitting) streams() bool {
	return s.preconditioner.streamed != nil && len(s.H) > 0 && s.SweepsDominate() && !s.relaxed() && !s.estimator.Stochastic
}

// streamedPDDY uses that p - gamma L'y is the last output of R's prox.
func streamedPDDY(s *splitting) iteration {
	it, _ := s.withRLast(func(b *ir.Builder, v pair) pair {
		d := s.ascend(b, s.X, v.y)
		return pair{v.x.Minus(s.LAdjoint(b, d).Times(s.gamma)), d}
	}, s.Y)
	return it
}

// streamedPD3O keeps x in place of p. With w = x - gamma g(x), the argument of L is x plus the last change in w.
func streamedPD3O(s *splitting) iteration {
	if slices.ContainsFunc(s.F, func(t *term.Term) bool { return !t.Direct() || t.Each == nil }) {
		return s.preconditioner.iterate(s) // it takes each gradient twice, which must be cheaper than storing it
	}
	ahead := s.StateLike(s.X, "ahead", "the argument of L in the next iteration")
	forward := func(b *ir.Builder, x scope.Vector) scope.Vector {
		return x.Minus(s.Gradient(b, s.F, x).Times(s.gamma)).Let(b, "w")
	}
	advance := func(b *ir.Builder, p, w scope.Vector) {
		x := s.ProxR(b, p, s.gamma).Let(b, "x")
		ahead.Set(b, x.Plus(forward(b, x).Minus(w)))
		s.X.Set(b, x)
	}
	return iteration{
		restart: func(b *ir.Builder) { advance(b, s.X, s.X.Plus(s.LAdjoint(b, s.Y).Times(s.gamma)).Let(b, "w")) },
		step: func(b *ir.Builder) {
			s.Y.Set(b, s.ascend(b, ahead, s.Y))
			pull := s.LAdjoint(b, s.Y)
			w := forward(b, s.X)
			advance(b, w.Minus(pull.Times(s.gamma)), w)
		},
	}
}
