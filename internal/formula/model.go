package formula

// Model is the checked formulas of a spec.
type Model struct {
	Builder
	Settings    []Setting
	Variables   []Unknown
	Lets        []Let
	Maximize    bool
	Summands    []*Node // of the objective; each is a scalar
	Constraints []Constraint
	Assumptions []Assumption
	Lowered     *Lowered // set once the spec has terms
}

// Setting is a size that no data binds, with the place and the text of its value.
type Setting struct {
	Name  string
	Value int
	Source
}

// Unknown is a variable that the spec declares.
type Unknown struct {
	*Node
	Pos       Pos
	Symmetric bool
}

// Let is an expression with a name.
type Let struct {
	Name   string
	Source *Source
}

// Relation says what a constraint asks of its sides.
type Relation uint8

// The relations.
const (
	Rising       Relation = iota // each side is at most the next
	Equal                        // each side equals the next
	Semidefinite                 // the symmetric part of the one side is positive semidefinite
	Member                       // the one side is a Term that is a constraint
)

// Constraint is one entry under subject_to. Its sides have one shape.
type Constraint struct {
	Name     string // empty if it has none
	Source   *Source
	Relation Relation
	Sides    []*Node
}

// Assumption is a range that a constant must lie in for the model to be convex, or to have a meaning.
// The solver checks it.
type Assumption struct {
	Node         *Node
	Lower, Upper float64
	Pos          Pos
	Rule         string // as in "q * x**2 is convex only if q is at least 0"
}

// Lowered is what the terms of a spec need to know of the formulas that they were made from.
type Lowered struct {
	Derived  []Derived
	Constant *Node           // of the objective, which is minimised
	Infinite map[string]bool // the data that may hold infinities, as it only gives bounds
	Indirect bool            // the terms equal the objective only where the added unknowns are tight
	Origins  []Origin        // one for each term
}

// Derived is an expression of data and params that terms refer to by a name, as they would to data or a param.
type Derived struct {
	Name     string
	Node     *Node
	Array    bool // it is stored as data, even if it has one element
	Operator bool // it is a part of an operator
}

// Origin says where a term comes from.
type Origin struct {
	Source *Source
	Why    string // empty if that is plain

	Argument, Bound string // without the constants that the term holds itself
}
