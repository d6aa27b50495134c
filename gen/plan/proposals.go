package plan

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method/conic"
	"github.com/proxgen/proxgen/templates/term"
)

// proposal is a method, and why it would suit a problem. The method itself says whether it can solve it.
type proposal struct {
	method  spec.Method
	reasons []string
	cones   *conic.Limits // within which conic runs first; nil if never
}

// Limits on the flops of one factorisation, of which an interior-point method takes some twenty.
const (
	cheapWork    = 2e10 // beyond it, a method that suits the problem is likely to be faster
	bearableWork = 1e11 // beyond it, even one that may stall is worth a try
)

// mostIterated is the most entries of data for which conjugate gradients within each step beat plain splitting.
const mostIterated = 4e6

// proposals returns what an expert would try, in order. The last ones take any problem.
func proposals(o outline) (list []proposal) {
	var cones *conic.Limits
	add := func(when bool, m spec.Method, reasons ...string) {
		if cones != nil {
			reasons = append([]string{conesReason(cones)}, reasons...)
		}
		if when {
			list = append(list, proposal{m, append(reasons, o.sizes()), cones})
		}
	}
	named := func(a spec.Algorithm) spec.Method { return spec.Method{Algorithm: a} }
	oneProx := len(o.H) == 0 && len(o.F) > 0
	coupled := o.loss != nil || o.hasQuadratic()
	elementwise := !slices.ContainsFunc(o.F, func(t *term.Term) bool { return len(t.Operator) > 0 || t.Couples() || t.Each == nil })
	work := o.factorWork()
	factorising := fmt.Sprintf("one factorisation takes at most about %.0e flops", work)
	// On a grid, a graph or a sequence, nothing but a factorisation carries a change far in one step.
	local := o.rows == 0 && !o.hasQuadratic() && o.sequential()
	const kinks = "first-order methods crawl where kinks or constraints meet coupled unknowns, and Newton steps on a central path do not"

	add(o.quadraticProgram() && o.staged(), named(spec.ActiveSet),
		"it is a quadratic program over stages, so one banded factorisation serves every solve, and a warm one takes a few steps")
	add(o.quadraticProgram() && o.small(), named(spec.ActiveSet),
		"it is a small quadratic program, so one inverse serves every solve, and a warm one takes a few steps")
	add(oneProx && o.loss != nil && len(o.R) > 0, named(spec.Coordinate),
		"least squares with a separable penalty needs only the coordinates that are not zero")
	add(oneProx && o.loss != nil && o.separable(), named(spec.Newton),
		"the objective is a smooth loss of the data and at most a separable penalty, and Newton steps do not mind how the columns are scaled")
	add(oneProx && o.loss != nil && o.round() && o.rows >= o.unknowns, named(spec.Newton),
		"the one prox has no kinks but at 0 or on a round boundary, and there are no fewer rows than unknowns, so a few Newton steps do")
	add(o.completes(), named(spec.LowRank),
		"the loss reads some entries of a matrix whose rank the penalty keeps low, so factors and those entries are all that a step needs")
	add(true, named(spec.InverseCovariance), "the dual bounds each entry of the inverse of x, and each column of that is a small lasso")
	add(o.suitsDual(), named(spec.DualCoordinate),
		"the loss has kinks and the penalty is strongly convex, so most rows' duals soon rest at a bound, and a step on one of the others costs a row")
	add(oneProx && elementwise, named(spec.FISTA),
		"all nonsmooth terms merge into one prox, and the smooth ones act on each element alone")
	add(o.banded(), named(spec.InteriorPoint), kinks, "every term couples near neighbours only, so a factorisation is linear in the size")
	add(oneProx && !coupled && o.unknowns > 200, named(spec.FISTA),
		"all nonsmooth terms merge into one prox, and a gradient costs a few sweeps")
	affordable := work <= cheapWork || work <= bearableWork && (o.kinkedData() || local)
	add(affordable && (!o.suitsCones() || o.conesFirst() == nil), named(spec.InteriorPoint), kinks, factorising)

	cones = o.conesFirst()
	add(oneProx && o.hasQuadratic(), named(spec.Coordinate), "the smooth part is a quadratic, and the penalty is separable")
	add(oneProx && coupled, named(spec.Newton),
		"the objective is smooth but for one prox, and Newton steps read the data a few times only")
	add(o.rows > 0 && work <= cheapWork, named(spec.ADMM), "a cached factorisation takes the data's conditioning out", factorising)
	add(o.kinkedData() && o.entries <= mostIterated || (o.kinkedData() || coupled) && !o.sized(), named(spec.ADMM),
		"solving with the matrix data takes its scales out, and conjugate gradients stand in where no factorisation fits")
	add(oneProx, named(spec.FISTA), "all nonsmooth terms merge into one prox")

	sparse := o.loss != nil && o.loss.Sparse
	add(sparse, spec.Method{Algorithm: spec.VRTOS, Estimator: spec.SAGA, Blocks: spec.SweptBlocks, Sampling: spec.Shuffle},
		"the data is sparse and too large to factorise, and the penalties split into blocks, which occasional sweeps update")
	add(sparse, spec.Method{Algorithm: spec.VRTOS, Estimator: spec.SAGA},
		"the data is sparse and the penalties split into blocks, so a step need only touch one row's support")
	add(o.loss != nil && o.sized() && o.rows >= 10*o.unknowns, spec.Method{Algorithm: spec.DavisYin, Scaling: spec.AutoScaling, Estimator: spec.SAGA, Batch: 16},
		"there are at least ten rows for each unknown, so sampling them saves passes")
	add(true, spec.Method{Algorithm: spec.DavisYin, Scaling: spec.AutoScaling},
		"primal-dual splitting takes any sum of terms at any size, and scales, balances and restarts itself")
	add(true, named(spec.DavisYin), "the method block's fields ask for plain splitting")

	cones = nil
	add(o.conesFirst() != nil, named(spec.Conic), "every term has a cone form")
	return list
}

// alternatives returns methods that are worth a race wherever they apply.
func alternatives() (list []proposal) {
	for _, m := range []spec.Method{
		{Algorithm: spec.Coordinate},
		{Algorithm: spec.Newton},
		{Algorithm: spec.FISTA},
		{Algorithm: spec.DualCoordinate},
		{Algorithm: spec.LowRank},
		{Algorithm: spec.ADMM},
		{Algorithm: spec.VRTOS, Estimator: spec.SAGA},
		{Algorithm: spec.Curvature},
		{Algorithm: spec.ActiveSet},
		{Algorithm: spec.DavisYin, Scaling: spec.AutoScaling, Estimator: spec.SAGA, Batch: 16},
		{Algorithm: spec.DavisYin, Preconditioner: spec.PDDY, Estimator: spec.SAGA, Batch: 16},
		{Algorithm: spec.DavisYin, Preconditioner: spec.PDDY, Acceleration: spec.Anderson},
	} {
		list = append(list, proposal{method: m})
	}
	return list
}
