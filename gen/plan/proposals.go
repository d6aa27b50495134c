package plan

import (
	"math"

	"github.com/proxgen/proxgen/spec"
)

// proposal is a method, and why it would suit a problem. The method itself says whether it can solve it.
type proposal struct {
	method  spec.Method
	reasons []string
}

// proposals returns what an expert would try, in order. The last ones take any problem.
func proposals(o outline) (list []proposal) {
	add := func(when bool, m spec.Method, reasons ...string) {
		if when {
			list = append(list, proposal{m, reasons})
		}
	}
	named := func(a spec.Algorithm) spec.Method { return spec.Method{Algorithm: a} }
	oneProx := len(o.H) == 0 && len(o.F) > 0
	tall := o.loss != nil && !math.IsInf(o.rows, 1) && o.rows >= 10*o.unknowns

	add(oneProx && o.loss != nil && len(o.R) > 0, named(spec.Coordinate),
		"least squares with a separable penalty needs only the coordinates that are not zero")
	add(oneProx && o.loss != nil, named(spec.Newton),
		"the objective is a smooth loss of the data and one prox, and Newton steps do not mind how the columns are scaled")
	add(oneProx && o.rows == 0 && o.SweepsDominate() && o.unknowns > 200, named(spec.FISTA),
		"all nonsmooth terms merge into one prox, and a gradient costs a few sweeps")
	add(o.factorisable(), named(spec.InteriorPoint),
		"the terms are piecewise linear or smooth, where first-order methods stall, and the Newton systems are cheap to factor")
	add(o.factorisable() && o.rows > 0, named(spec.ADMM), "the linear systems are cheap to factor, which takes the data's conditioning out")
	add(oneProx && o.rows == 0, named(spec.FISTA), "all nonsmooth terms merge into one prox")
	add(o.loss != nil && o.loss.Sparse, spec.Method{Algorithm: spec.VRTOS, Estimator: spec.SAGA, Blocks: spec.SweptBlocks},
		"the data is sparse and the penalties split into blocks, which occasional sweeps update")
	add(o.loss != nil && o.loss.Sparse, spec.Method{Algorithm: spec.VRTOS, Estimator: spec.SAGA},
		"the data is sparse and the penalties split into blocks, so a step need only touch one row's support")
	add(tall, spec.Method{Algorithm: spec.DavisYin, Scaling: spec.AutoScaling, Estimator: spec.SAGA, Batch: 16},
		"there are many more rows than unknowns, so sampling them saves passes")
	add(true, spec.Method{Algorithm: spec.DavisYin, Scaling: spec.AutoScaling},
		"primal-dual splitting takes any sum of terms at any size, and scales, balances and restarts itself")
	add(true, spec.Method{Algorithm: spec.DavisYin}, "the method block's fields ask for plain splitting")
	return list
}

// alternatives returns methods that are worth a race wherever they apply.
func alternatives() (list []proposal) {
	for _, m := range []spec.Method{
		{Algorithm: spec.Coordinate},
		{Algorithm: spec.Newton},
		{Algorithm: spec.FISTA},
		{Algorithm: spec.ADMM},
		{Algorithm: spec.VRTOS, Estimator: spec.SAGA},
		{Algorithm: spec.Curvature},
		{Algorithm: spec.DavisYin, Scaling: spec.AutoScaling, Estimator: spec.SAGA, Batch: 16},
		{Algorithm: spec.DavisYin, Preconditioner: spec.PDDY, Estimator: spec.SAGA, Batch: 16},
		{Algorithm: spec.DavisYin, Preconditioner: spec.PDDY, Acceleration: spec.Anderson},
	} {
		list = append(list, proposal{method: m})
	}
	return list
}
