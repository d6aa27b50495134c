package spec

// Catalogue lists the terms and operators of the language. The checks, the
// suggestions, the JSON Schema and the reference tables all come from it.
type Catalogue struct {
	Terms     []*TermKind
	Operators []*OperatorKind
}

// TermKind describes how one type of term is written.
type TermKind struct {
	Name       string
	Formula    string // f(z), in plain notation
	Smooth     bool   // may stand under smooth
	Prox       bool   // may stand under prox
	Constraint bool   // f is 0 on a set and infinite outside
	Target     TargetUse
	Summands   Summands
	Fields     []Field

	// Implies, if set, names an operator that is applied after the term's own. It shares the term's fields.
	Implies string
	// Check, if set, reports what the types of the fields cannot. It runs on a
	// term that is otherwise sound.
	Check func(t *Term, c Checker)
}

// TargetUse says what a term does with a target. All but NoTarget require one,
// and allow reduce.
type TargetUse uint8

// The uses of a target.
const (
	NoTarget    TargetUse = iota
	RealTarget            // a number for each element
	TwoClasses            // data with any two values, one for each element
	ManyClasses           // data with a class for each row of a matrix argument
)

// Summands says what a term sums over, and so the shape of its weights.
type Summands uint8

// The kinds of summand.
const (
	NoSummands Summands = iota // takes no weights
	Elements                   // the argument's shape or, with a target, one for each row
	Rows                       // one for each row
	EachGroup                  // a vector whose length is checked against the groups at run time
)

// OperatorKind describes how one type of operator is written.
type OperatorKind struct {
	Name    string
	Meaning string
	Fields  []Field
	// Shape returns the shape of the result, given op.In and op.Args. It returns
	// nil after it has reported an error.
	Shape func(op *Operator, c Checker) Shape
}

// Checker takes the findings of a kind's own checks.
type Checker interface {
	// Errorf reports an error.
	Errorf(pos Pos, format string, args ...any)
	// Require reports an error if fit cannot hold, and notes it in Spec.Fits if
	// that depends on the data.
	Require(pos Pos, fit Fit)
}

// Field describes one field of a term or operator.
type Field struct {
	Name     string
	Type     FieldType
	Doc      string
	Required bool
	Default  *float64 // for ScalarField, ElementField and IntField
	Range    Range    // for the same; literals and params' defaults are checked against it
	Words    string   // for WordField: the choices, parted by spaces; the first is the default
}

// FieldType says what may be written in a field.
type FieldType uint8

// The types of field.
const (
	ScalarField    FieldType = iota // a literal or a param
	ElementField                    // those, or vector or dense data of the argument's shape
	IntField                        // an integer
	IndicesField                    // a list of integers from 0, or vector data that holds them
	MatrixField                     // dense or sparse data of two axes
	ArrayField                      // vector or dense data of any shape
	GraphField                      // graph data
	GroupsField                     // groups, in any of their forms
	OperatorField                   // an operator that acts on the same argument
	OperatorsField                  // a list of those
	FuncField                       // the name of a Go function
	ArgumentsField                  // a list of literals, params, and vector or dense data
	ShapeField                      // a shape
	WordField                       // one of the field's Words
)

// Range is a set of allowed numbers. None holds NaN, and only Extended holds infinities.
type Range uint8

// The ranges.
const (
	Real        Range = iota
	Extended          // with both infinities
	NonNegative       // at least 0
	Positive          // above 0
	Fraction          // between 0 and 1, both included
)
