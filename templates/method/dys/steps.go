package dys

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// deriveSteps sets gamma, tau and rho, and has Tune hold those that the spec gives against their conditions.
func (s *splitting) deriveSteps(m spec.Method) {
	b, one := s.Tune, ir.F(1)
	given := func(n *spec.Number, what string) ir.Expr {
		if n == nil {
			return nil
		}
		s.rules = append(s.rules, what+" = "+scope.Describe(*n))
		return s.Number(*n, spec.Positive, what)
	}
	s.gamma, s.tau, s.rho = given(m.Step, "gamma"), given(m.DualStep, "tau"), given(m.Relaxation, "rho")
	hasDual := s.preconditioner.dualStep && len(s.H) > 0

	if s.rho == nil {
		s.rho = one
	}
	s.Require(b, m.At("relaxation"), ir.Less(s.rho, ir.F(2)), "the relaxation is %g, but must be below 2", s.rho)

	nu, norm := s.estimator.Smoothness, ir.F(0)
	if nu == nil {
		nu = ir.F(0) // the user's step is taken on trust
	}
	if hasDual {
		bound := s.preconditioner.norm
		if bound == nil {
			bound = (*problem.Problem).LSquaredNorm
		}
		norm = s.Derive(b, "lNorm", "a bound on the squared norm of L", bound(s.Problem))
	}
	allowance := ir.Min(one, ir.Sub(ir.F(2), s.rho)) // over-relaxation needs shorter steps
	if s.gamma == nil {
		s.gamma = s.Derive(b, "gamma", "the primal step", s.primalStep(nu, norm, allowance))
	}
	if s.tau == nil && hasDual {
		s.tau = s.Derive(b, "tau", "the dual step", s.dualStep(nu, norm))
	}
	if m.Step != nil || m.DualStep != nil {
		s.checkSteps(m, nu, norm, hasDual)
	}
}

func (s *splitting) primalStep(nu, norm, allowance ir.Expr) ir.Expr {
	one, inverse, rule := ir.F(1), s.estimator.InverseStep, s.estimator.Rule
	if !s.estimator.Stochastic && len(s.H) == 0 && !s.relaxed() {
		inverse, rule = ir.Div(inverse, ir.F(1.9)), "1.9 / nu"
	}
	// Without curvature any step converges; this one makes gamma and tau equal.
	gamma := ir.Ratio(allowance, inverse, ir.Ratio(one, ir.Sqrt(norm), one))
	if ir.Is(nu, 0) {
		rule = "1 / |L|"
	}
	if s.relaxed() {
		rule = "min(1, 2 - rho) times " + rule
	}
	if s.tau != nil {
		limit := ir.Ratio(ir.F(0.99), ir.Mul(s.tau, norm), ir.Inf(1))
		if s.preconditioner.coupled {
			limit = ir.Mul(ir.F(0.5), limit)
		}
		gamma, rule = ir.Min(gamma, limit), rule+", or less if tau needs it"
	}
	s.rules = append(s.rules, "gamma = "+rule)
	return gamma
}

func (s *splitting) dualStep(nu, norm ir.Expr) ir.Expr {
	share, rule := ir.F(0.99), "tau = 0.99 / (gamma |L|²)"
	if s.preconditioner.coupled && !ir.Is(nu, 0) {
		// The condition leaves 1 - gamma nu / (2 (2 - rho)), which is 1/2 at the longest derived step.
		left := ir.Sub(ir.F(1), ir.Div(ir.Mul(s.gamma, nu), ir.Mul(ir.F(2), ir.Min(ir.F(1), ir.Sub(ir.F(2), s.rho)))))
		share, rule = ir.Mul(share, ir.Min(ir.F(0.5), left)), "tau = 0.495 / (gamma |L|²), or less if gamma needs it"
	}
	s.rules = append(s.rules, rule)
	return ir.Ratio(share, ir.Mul(s.gamma, norm), ir.F(1))
}

func (s *splitting) checkSteps(m spec.Method, nu, norm ir.Expr, hasDual bool) {
	b, one, two := s.Tune, ir.F(1), ir.F(2)
	limit := ir.Mul(two, ir.Min(one, ir.Sub(two, s.rho)))
	if m.Step != nil && !ir.Is(nu, 0) {
		s.Require(b, m.At("step"), ir.Less(ir.Mul(s.gamma, nu), limit),
			"the step is %g, but must be below %g, as the smooth part's gradient has the Lipschitz constant %g", s.gamma, ir.Div(limit, nu), nu)
	}
	if m.DualStep == nil || !hasDual {
		return
	}
	allowance := one
	if s.preconditioner.coupled {
		allowance = ir.Sub(one, ir.Div(ir.Mul(s.gamma, nu), limit))
	}
	s.Require(b, m.At("dual_step"), ir.LessEq(ir.Mul(s.gamma, s.tau, norm), allowance),
		"the dual step is %g, but with the step %g and |L|² = %g it must be below %g", s.tau, s.gamma, norm, ir.Div(allowance, ir.Mul(s.gamma, norm)))
}
