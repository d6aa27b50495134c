package plan

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

const (
	// smallMatrix is the shorter side up to which a full singular value decomposition costs no more than a few sweeps.
	smallMatrix = 32
	// instantWork is the flops of a factorisation up to which an interior-point solve is over in about a tenth of a second.
	// It does not mind how the columns are scaled, as dual steps do.
	instantWork = 2e7
)

// completes reports whether x is a matrix that may be large, and the loss is more than its plain distance from another.
func (o outline) completes() bool {
	if len(o.F) != 1 || len(o.X[0].Shape) != 2 || min(o.size(o.X[0].Shape[0]), o.size(o.X[0].Shape[1])) <= smallMatrix {
		return false
	}
	t := o.F[0]
	return !t.SquaredDistance() || t.Spec.Weights != nil || scope.Product(t.Shape) != o.X[0].Size()
}

// suitsDual reports whether a loss with kinks reads data on which factorisations would take long.
func (o outline) suitsDual() bool {
	i := slices.IndexFunc(o.H, func(t *term.Term) bool { return t.Matrix() != nil })
	if i < 0 {
		return false
	}
	work := o.factorWork()
	if o.H[i].Matrix().Sparse {
		return work > instantWork
	}
	return work > cheapWork && !math.IsInf(work, 1)
}
