// Package spec turns a YAML spec into a checked model that remembers where each
// part was written.
package spec

// Spec is a checked problem description: names are resolved and shapes fit.
type Spec struct {
	File      string // as given to Parse
	Source    []byte // the text, decoded to UTF-8
	Name      string // an exported Go identifier
	Precision Precision
	Data      []*Data  // in the order written
	Params    []*Param // in the order written
	Variable  Variable
	Blocks    []*Block  // if there are any, they are the unknowns, and each term has Maps
	Duals     []*Dual   // in the order written
	Terms     []*Term   // the smooth list, then the prox list
	Formulas  *Formulas // set if the spec is written in formulas; gen.Parse makes its Terms from them
	Method    Method
	Stop      Stop
	Sizes     map[string]int // typical values of named sizes; a hint only
	Fits      []Fit          // what only the data can confirm
}

// Pos is a place in the spec; lines and columns count from 1.
type Pos struct{ Line, Column int }

// Precision is the storage type of data and vectors.
type Precision uint8

// The precisions.
const (
	Float64 Precision = iota
	Float32
)

// DataType is the form of one input.
type DataType uint8

// The data types.
const (
	VectorData DataType = iota
	DenseData
	SparseData
	GroupsData
	GraphData
)

// Data is one input of the constructor. The shape of groups and graphs has one
// axis: the number of groups or edges, a size of its own unless the spec names it.
type Data struct {
	Pos    Pos
	Name   string
	GoName string // exported, and distinct among the data
	Type   DataType
	Shape  Shape
}

// Param is a number that may change between solves.
type Param struct {
	Pos     Pos
	Name    string
	GoName  string // exported, and distinct among the params
	Default float64
}

// Variable describes x.
type Variable struct {
	Pos       Pos
	Shape     Shape
	Intercept bool
}

// Term is Weight * f(Operator x - Offset).
type Term struct {
	Pos      Pos
	Kind     *TermKind
	Smooth   bool        // listed under smooth, not under prox
	Operator []*Operator // a product in the order applied; empty for the identity
	Maps     []Map       // in a spec with Blocks, their sum stands for Operator x
	Shape    Shape       // of the argument z
	Weight   Number      // the literal 1 if not given
	Offset   *Number
	Target   *Number
	Weights  *Number // data with one value for each summand
	Mean     bool    // has a target and no reduce: sum
	Args     Args    // the fields of its Kind
	AtMost   *Bound  // if set, the term is the constraint that its value is at most this
}

// Operator is one factor of a product, at one place of use: a named operator
// that is used twice gives two values.
type Operator struct {
	Pos     Pos
	Name    string        // under data or operators; empty if inline
	Matrix  *Data         // set for matrix data, which acts on the first axis
	Kind    *OperatorKind // set for all others
	Args    Args
	In, Out Shape
}

// Number is the value of a numeric field: Param or Data if one is set, else Literal.
type Number struct {
	Pos     Pos
	Literal float64
	Param   *Param
	Data    *Data
}

// Args holds the fields of a term or operator by name, defaults filled in. An
// optional field that was left out and has no default is absent.
type Args map[string]*Arg

// Arg is the value of one field. Its FieldType says which member is set.
type Arg struct {
	Pos       Pos
	Number    Number        // ScalarField, ElementField
	Int       int           // IntField
	Ints      []int         // IndicesField, when written as a list
	Data      *Data         // MatrixField, ArrayField, GraphField; IndicesField, when it names data
	Groups    Groups        // GroupsField
	Operators [][]*Operator // OperatorsField: a product for each entry; OperatorField: one product
	Func      string        // FuncField: a Go identifier
	Numbers   []Number      // ArgumentsField
	Shape     Shape         // ShapeField
	Word      string        // WordField
}

// GroupsForm is one of the ways to write groups.
type GroupsForm uint8

// The forms of groups.
const (
	ListedGroups GroupsForm = iota // Data
	WindowGroups                   // Size and Overlap
	AxisGroups                     // Axis
	GridGroups                     // Grid
	AxesGroups                     // Axes
)

// Groups says which elements of a term's argument belong together.
type Groups struct {
	Form          GroupsForm
	Data          *Data
	Size, Overlap int
	Axis          int
	Grid          Shape // two axes
	Axes          []int // at least two, rising
}

// Fit is a condition on sizes that is checked when the data is bound: the
// product of Left equals that of Right or, with AtLeast, is no smaller.
type Fit struct {
	Left, Right Shape
	AtLeast     bool
	What        string // names the place, as in "the argument of diff"
}
