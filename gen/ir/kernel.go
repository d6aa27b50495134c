package ir

// Kernel is a fused element-wise loop as a function of its own. It is printed as
// plain Go and as vector code, and acts on the elements from lo up to hi.
//
// Body is straight-line code for one element, and holds only:
//   - Assign to a Ref: a Float or Bool local, assigned once;
//   - Assign to a View: a store to one of Vectors;
//   - Reduce to a Ref of one of Results, with OpAdd, OpMax or OpMin, starting from
//     0, -Inf or +Inf; each result is reduced once;
//   - Prefetch of one of Vectors.
//
// Its expressions hold only Const, Position (the index, counted from 0 and not
// from lo), Refs of Scalars and locals, Views of Vectors at offset 0, and Ops on
// floats and booleans. Shared subexpressions are already locals, though a View
// may be read several times. A vector is never read after it was stored, and one
// that is stored overlaps no other. Arithmetic is in float64.
type Kernel struct {
	Name    string // distinct within its package
	Len     int    // if not 0, every call has lo = 0 and hi = Len
	Vectors []*Var // stored as Float or Float32
	Scalars []*Var // Float
	Results []*Var // Float
	Body    Block
}

// Start returns the value that a reduction of the given kind starts from.
func Start(kind OpKind) Expr {
	switch kind {
	case OpMax:
		return Inf(-1)
	case OpMin:
		return Inf(1)
	}
	return F(0)
}

// Cost estimates the work for one element, in units of one load and add.
func (k *Kernel) Cost() int {
	cost := len(k.Vectors)
	k.Body.Visit(func(e Expr) bool {
		if op, ok := e.(Op); ok {
			switch op.Kind {
			case OpDiv, OpSqrt:
				cost += 2
			case OpExp, OpLog, OpLog1p:
				cost += 6
			}
		}
		return true
	})
	return cost
}
