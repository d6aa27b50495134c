// Package cones holds the geometry that an interior-point method needs of each
// cone. A slack s lies in the cone and its multiplier z in the dual cone. Nothing
// allocates after a constructor.
package cones

// Cone is what every cone can do.
type Cone interface {
	// Degree returns s'z over mu on the central path.
	Degree() int
	// Centre sets e to the point where s = z = e lies on that path, at mu = 1.
	Centre(e []float64)
	// Scale linearises at s and z, which must not change while that is in use. It
	// fails unless they are inside their cones, and not too far from the path at mu.
	Scale(s, z []float64, mu float64) bool
	// Aim sets the right-hand side of the linearised condition of the path.
	Aim(dst []float64, t Target, ds, dz []float64)
	// ReachBeyond returns the inverses of the steps along ds and dz that meet a boundary,
	// or those given if they are larger. They may be estimates, and below 1/2 be left out.
	ReachBeyond(ds, dz []float64, primal, dual float64) (float64, float64)
	// Contains reports whether v is in the closed cone, or its dual, once each entry
	// may move by its give. It may clear the entries that are within their give of zero.
	Contains(v, give []float64, dual bool) bool
}

// Target asks a step to change the product of s and z by Mu - Drop s z - Weight ds dz,
// where ds and dz are an earlier step. They are not read if Weight is 0.
type Target struct{ Drop, Mu, Weight float64 }

// Explicit is a cone whose rows stay in the Newton system. Its linearised condition
// is ds + H dz = aim, and the system holds -H.
//
// H is a diagonal matrix, plus one outer product and less another. Each of those
// takes a helper node of the system, with the diagonal 1 or -1 and an entry for
// every row. So a cone of any size stays sparse, and H keeps its least eigenvalue,
// which near a solution lies below the rounding of its entries.
type Explicit interface {
	Cone
	// Entries sets minus the diagonal part of H, and the entries of the positive and then the negative helper.
	Entries(diagonal, others []float64)
	// Gains returns how much an error of 1 would change s'z: in the equation of a row, and in those of the helpers.
	Gains() (row, positive, negative float64)
}
