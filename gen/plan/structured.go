package plan

import (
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

// suitsDual reports whether a loss with kinks reads data on which factorisations would take long. Unless the
// data is known to be sparse, they must be out of reach, since dual steps mind how the columns are scaled.
func (o outline) suitsDual() bool {
	i := slices.IndexFunc(o.H, func(t *term.Term) bool { return t.Matrix() != nil })
	if i < 0 || !o.sized() {
		return false
	}
	work := o.factorWork()
	if m := o.H[i].Matrix(); m.Sparse && o.Hints.Nonzeros[m.Spec.Name] > 0 {
		return work > instantWork
	}
	return work > bearableWork
}
