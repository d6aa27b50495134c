package spec

// Block is one array of unknowns, in a spec that has several or names them.
type Block struct {
	Pos    Pos
	Name   string // empty for one that the compiler added
	GoName string // exported, and distinct among the blocks
	Shape  Shape  // empty for a scalar, which operators take as [1]
}

// Map is one summand of a term's argument: a product applied to a block.
type Map struct {
	Block    *Block
	Operator []*Operator // in the order applied; empty for the identity
}

// Dual gives a name to the multipliers of one constraint, as the user wrote it.
type Dual struct {
	Pos    Pos
	Name   string
	GoName string     // exported, and distinct among the duals
	Shape  Shape      // empty for a scalar, but nil to keep that of the term's multipliers
	Sum    []DualPart // of equal sizes
}

// DualPart is a product applied to the multipliers of a term.
type DualPart struct {
	Term     *Term
	Side     Side
	Operator []*Operator
}

// Side picks some of a term's multipliers.
type Side uint8

// The sides.
const (
	WholeTerm Side = iota // as the term defines them
	LowerSide             // of a box's lower bounds, or of the signs of a simplex; at least 0
	UpperSide             // of a box's upper bounds; at least 0
)
