package scope

import "github.com/proxgen/proxgen/gen/ir"

// Within returns the vector of v's shapes whose blocks lie end to end in the View flat.
func (v Vector) Within(flat ir.Expr) Vector {
	end := ir.I(0)
	return v.Each(func(_ int, a Array) Array {
		start := end
		if end = ir.Add(start, a.Size()); a.Shape == nil {
			return a.Like(ir.At(flat, start))
		}
		return a.Like(ir.Slice(flat, start, a.Size()))
	})
}
