package term

import "github.com/proxgen/proxgen/gen/ir"

// Geometry is a set of properties of a function, from which the planner learns
// which proxes compose.
type Geometry uint16

// The properties.
const (
	Conic     Geometry = 1 << iota // f(a z) = a f(z) for a > 0: a norm or a cone
	Unsigned                       // the signs of the elements do not matter
	Symmetric                      // nor does their order; found for Formulas without being stated
	Radial                         // only the l2 norm matters
	Ordinal                        // the subgradients depend only on which neighbours rise, fall or tie

	// Functions of a matrix that are known by their spectrum.
	SumsSingularValues // it is the sum of the singular values
	LogDeterminant     // it is minus the sum of the logarithms of the eigenvalues
	Semidefinite       // it says that the matrix is symmetric, and has no negative eigenvalue
)

// Has reports whether the term has all of the properties, with its weights and offset.
func (t *Term) Has(wanted Geometry) bool {
	g := t.Geometry
	if t.Each != nil && ir.LenOf(t.Each.Prox) == nil {
		g |= Symmetric
	}
	if ir.LenOf(t.Weights) != nil {
		g &^= Symmetric | Radial
	}
	if ir.LenOf(t.Offset) != nil {
		g = 0
	} else if !ir.Is(t.Offset, 0) {
		g &= Symmetric | Ordinal
	}
	return g&wanted == wanted
}

// Symmetrises reports whether t asks no more of a positive definite x than that it be symmetric.
func (t *Term) Symmetrises() bool {
	return t.Direct() && t.Has(Semidefinite) ||
		t.Equality() && ir.Is(t.Lower, 0) && ir.Is(t.Offset, 0) && len(t.Operator) == 1 && t.Operator[0].Skew
}
