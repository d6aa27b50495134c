package operator

import "github.com/proxgen/proxgen/spec"

// The orthonormal bases, and their inverses, which make an array from its coefficients.
var (
	DCT         = basis("dct", "the orthonormal DCT-II along every axis", "NewDCT", "Forward", "Inverse")
	InverseDCT  = basis("inverse_dct", "the array whose dct is x", "NewDCT", "Inverse", "Forward")
	Haar        = basis("haar", "the orthonormal Haar wavelet transform, to full depth along every axis; the mean comes first, the finest details last", "NewHaar", "Forward", "Inverse")
	InverseHaar = basis("inverse_haar", "the array whose haar is x", "NewHaar", "Inverse", "Forward")
)

func basis(name, meaning, constructor, forward, backward string) *Definition {
	return register(Definition{
		OperatorKind: spec.OperatorKind{Name: name, Meaning: meaning, Shape: sameShape},
		Define: func(c *Context) Linear {
			object := c.Workspace(transformPkg.Pointer("Basis"), "basis", transformPkg.Call(constructor, ints(c.In...)))
			return orthogonal(transformed(forward, object), transformed(backward, object))
		},
	})
}
