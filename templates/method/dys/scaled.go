package dys

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/estimator"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

var scaledVariant = variant{
	field:    "scaling",
	selected: func(m spec.Method) bool { return m.Scaling == spec.AutoScaling },
	accepts: func(p *problem.Problem, m spec.Method) error {
		return cmp.Or(refuseFixedSteps(m), acceptRows(p, m), estimator.Accepts(p, m))
	},
	build: func(p *problem.Problem, m spec.Method) *method.Description {
		s := newScaled(p, m)
		s.write()
		return s.describe()
	},
}

// scaled is Condat-Vũ in a diagonal metric, with the smooth part's gradient taken
// at a running mean (Chen, Lan and Ouyang). Without H that is an accelerated
// proximal gradient method, and without F it is averaged PDHG.
type scaled struct {
	*metric
	simple    []*term.Term // quadratics in x itself: a shorter step makes their gradient their prox
	smooth    []*term.Term // the rest of F
	estimator *estimator.Estimator

	simpleBound, smoothBound scope.Vector // diagonals above their Hessians; smoothBound is still to be multiplied by nu
	duals                    []dualTerm
	convexity                ir.Expr // of the simple terms and R, where the steps use it; else nil
	averages, backtracks     bool

	epochs              ir.Expr
	nu, met             ir.Expr // the bound on the scaled curvature, and the most that this epoch met
	boost               ir.Expr // what strong convexity has multiplied the dual steps by in this epoch
	point, mean, anchor pair    // the iterate, its mean over the epoch, and where the epoch began
	ahead               scope.Vector
	z, zMean            scope.Vector // the smooth terms' arguments at point and mean, if it backtracks
}

// dualTerm is a term of H with its step.
type dualTerm struct {
	diagonal
	tau ir.Expr
}

func newScaled(p *problem.Problem, m spec.Method) *scaled {
	s := &scaled{metric: newMetric(p), nu: ir.F(1), boost: ir.F(1), simpleBound: p.X.Zero(), smoothBound: p.X.Zero()}
	for _, t := range p.F {
		if s.isSimple(t) {
			s.simple = append(s.simple, t)
			s.simpleBound[t.Block].Array = s.simpleBound[t.Block].Plus(s.X[t.Block].Like(s.curvature(t)))
		} else {
			s.smooth = append(s.smooth, t)
		}
	}
	if cmp.Or(m.Estimator, spec.Full) != spec.Full {
		s.sample(m)
	} else {
		s.backtracks = slices.ContainsFunc(s.smooth, func(t *term.Term) bool {
			return t.Smoothness == nil || t.Hessian != nil || t.HasMatrix()
		})
		for _, t := range s.smooth {
			s.smoothBound = s.smoothBound.Plus(s.ofSmooth(t, !s.backtracks))
		}
	}
	for i, t := range p.H {
		s.duals = append(s.duals, dualTerm{s.ofDual(t), s.State("tau"+p.Y[i].Suffix, "the dual step of "+t.String(), nil)})
	}
	s.chooseAcceleration()
	return s
}

func refuseFixedSteps(m spec.Method) error {
	switch {
	case m.Preconditioner != "" && m.Preconditioner != spec.CondatVu:
		return problem.Refuse("preconditioner", "automatic scaling works in the metric of condat_vu")
	case m.Step != nil:
		return problem.Refuse("step", "automatic scaling sets the step itself")
	case m.DualStep != nil:
		return problem.Refuse("dual_step", "automatic scaling sets the dual steps itself")
	case m.Relaxation != nil:
		return problem.Refuse("relaxation", "automatic scaling takes no relaxation")
	case m.Memory != 0:
		return problem.Refuse("memory", "automatic scaling keeps no past steps")
	}
	return nil
}

func (s *scaled) isSimple(t *term.Term) bool {
	if !t.Direct() || t.Each == nil || t.Smoothness == nil {
		return false
	}
	return ir.Is(t.Smoothness, 0) || t.Convexity == t.Smoothness && (t.Spec.Weights == nil || s.separable(t.Block))
}

func (s *scaled) curvature(t *term.Term) ir.Expr { return ir.Mul(t.Scale, t.Smoothness, t.Weights) }

// chooseAcceleration lets strong convexity shrink the steps where nothing else
// limits them. Where it is always there, the last iterate needs no mean.
func (s *scaled) chooseAcceleration() {
	direct := slices.Concat(s.simple, s.R)
	convexity := s.Convexity(direct)
	s.averages = s.estimator == nil && len(s.smooth)+len(s.H) > 0
	if len(s.smooth) > 0 || len(s.H) == 0 || !s.SweepsDominate() || len(s.X) > 1 || ir.Is(convexity, 0) {
		return
	}
	s.convexity = s.Derive(s.Tune, "mu", "the strong convexity", convexity)
	s.boost = s.State("boost", "what this epoch has multiplied the dual steps by", nil)
	s.averages = !slices.ContainsFunc(direct, func(t *term.Term) bool {
		return t.Convexity != nil && t.Spec.Weights == nil && t.Spec.Target != nil
	})
}

func (s *scaled) declare() {
	s.epochs = scope.Object(ir.State, scalingPkg.Type("Epochs"), "epochs", "")
	state := func(name, doc string) pair {
		return pair{s.StateLike(s.X, name, doc), s.StateLike(s.Y, name+"Dual", "")}
	}
	s.point = pair{s.X, s.Y}
	if s.averages || s.frame.Term != nil {
		s.point = state("point", "the iterate")
	}
	s.mean = s.point
	if s.averages {
		s.mean = state("mean", "the weighted mean of this epoch's iterates")
	}
	s.anchor = state("anchor", "where this epoch began")
	if len(s.H) > 0 {
		s.ahead = s.StateLike(s.X, "ahead", "the extrapolated iterate")
	}
	if s.backtracks {
		s.declareBacktracking()
	}
	s.smoothBound = s.smoothBound.Each(func(i int, a scope.Array) scope.Array {
		if _, formula := a.Parts[0].(ir.Op); !formula {
			return a
		}
		field := scope.Field(ir.Derived, ir.Float, "curvature"+s.X[i].Suffix, "a diagonal for the Hessian of F", ir.LenOf(a.Parts[0]))
		s.Tune.Set(field, a.Parts[0])
		return a.Like(field)
	})
}

func (s *scaled) write() {
	s.declare()
	begin := s.writeBegin()
	s.writeRestart(begin)
	review := s.writeReview(begin)
	b, passes := s.Iterate, ir.F(1)
	pace := passes
	if e := s.estimator; e != nil {
		passes, pace = e.Passes, ir.Add(e.Passes, e.Refreshes)
	}
	s.Tune.Do(ir.Method(s.Monitor, "Pace", pace))
	b.Func.Threads = s.SweepsDominate()
	b.For("k", ir.I(0), s.Count, func(ir.Expr) {
		s.iterate(b)
		s.Spend(b, passes)
		b.If(b.Get("due", ir.Method(s.epochs, "Tick").Returning(ir.Bool)), func() { b.Invoke(review) })
	})
}

func (s *scaled) describe() *method.Description {
	d := &method.Description{Name: "scaled splitting", Cost: "one full gradient an iteration"}
	gradient, bound := "g(x)", "nu D"
	if s.estimator != nil {
		d.Name, d.Cost = d.Name+" with "+string(s.estimator.Name), s.estimator.Cost
	} else if len(s.smooth) > 0 {
		gradient, bound = "g(mean + alpha (x - mean))", "alpha nu D"
	}
	if len(s.H) > 0 {
		d.Iteration = []string{
			"y = prox of tau H* at y + tau L ahead",
			"u = prox of gamma R at x - gamma (" + gradient + " + L'y)",
			"ahead = u + theta (u - x); x = u",
		}
		bound += " + the sum of tau C"
		if s.relaxes() {
			d.Iteration = []string{
				"d = prox of tau H* at y + tau L ahead",
				"u = prox of gamma R at x - gamma (" + gradient + " + L'y), after y += rho (d - y)",
				fmt.Sprintf("ahead = 2u - x; x += rho (u - x), with rho = %g", overRelaxation),
			}
		}
		d.Cost += "; one product with L and one with L'"
	} else {
		d.Iteration = []string{"x = prox of gamma R at x - gamma " + gradient}
	}
	d.Steps = []string{"gamma = 1 / (" + bound + "), with diagonal bounds on each term's Hessian or operator"}
	note := func(applies bool, line string) {
		if applies {
			d.Steps = append(d.Steps, line)
		}
	}
	if s.averages {
		latest := "x"
		if s.relaxes() {
			latest = "u"
		}
		d.Iteration = append(d.Iteration, "mean += alpha ("+latest+" - mean), with alpha = 2 / (k + 2)")
	}
	note(len(s.simple) > 0, "quadratics in x itself are taken by their prox")
	note(s.frame.Term != nil, "the columns are centred implicitly")
	note(s.backtracks, "nu is found by backtracking")
	note(s.convexity != nil, "tau grows by 1 / theta = sqrt(1 + mu gamma), for the strong convexity mu")
	note(s.estimator == nil, "k restarts from 0 when the residual has fallen fivefold, or the epoch has grown long")
	note(len(s.H) > 0, "between epochs, each tau moves towards the ratio of the dual to the primal distance gone")
	return d
}
