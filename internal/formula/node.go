// Package formula turns the formulas of a spec into a graph of array operations with
// symbolic shapes, and holds it against the rules of disciplined convex programming
// (Grant, Boyd and Ye, 2006).
//
// The many functions of the language come down to the few operations here, so that
// two spellings of a model meet in one graph.
package formula

import "cmp"

// Op is an operation. X stands for a node's last argument.
type Op uint8

// The leaves.
const (
	Number   Op = iota // Value
	List               // Values, in row-major order
	SizeOf             // Size
	Param              // Name
	Data               // Name
	Variable           // Name
	Dual               // the multipliers of term number Use, once it is solved
)

// The operations that are linear in X. All their other arguments are constant, but for Add.
const (
	Add         Op = iota + Dual + 1
	Mul            // Args[0] is a scalar, or has the shape of X
	Product        // the matrix Args[0] acts on the first axis of X
	Convolution    // with the kernel Args[0]
	Broadcast      // X is a scalar, or has as many axes as the result
	Reshape
	Transpose // axis i of the result is axis Axes[i] of X
	Slice     // along Axis, from Start in strides of Step
	Place     // the adjoint of Slice: X among zeros
	Take      // the slices along Axis that the vector Args[0] lists
	Sum       // along Axes
	Cumsum    // along Axis
	Diff      // along the first axis, Use times
	Gradient  // along Axes
	Symmetric // (X + X.T) / 2
	Asymmetry // the elements of X - X.T above the diagonal, by rows
	Operator  // the catalogue's, number Use of the spec
)

// The functions. Their first argument is the one that varies; Maximum, RelEntr, KLDiv and QuadOverLin have more.
const (
	Abs   Op = iota + Operator + 1
	Power    // Args[1] is the exponent, a constant scalar unless the base is constant too
	Exp
	Log
	Logistic
	Entr
	Huber // Args[1] is the threshold
	Maximum
	RelEntr
	KLDiv
	Reciprocal // of a constant
	Dense      // a sparse constant, with its zeros written out
	Wrap       // constant indices, with Args[1] added to the negative ones
	Norm       // along Axes; Args[1] is p, neither 1 nor infinite
	Max        // along Axes
	SumLargest // along Axes; Args[1] says how many
	LogSumExp  // along Axes
	GeoMean    // along Axes
	QuadForm   // Args[1] is the matrix
	QuadOverLin
	LambdaMax
	SigmaMax
	Nuclear
	LogDet
	Term // the catalogue's, number Use of the spec
)

// Linear reports whether op is linear in its last argument.
func (op Op) Linear() bool { return op >= Add && op <= Operator }

// ByElement reports whether op is a function that acts on each element alone.
func (op Op) ByElement() bool { return op >= Abs && op <= Wrap }

// Node is an array. Nodes never change.
type Node struct {
	Op    Op
	Args  []*Node
	Shape Shape

	Name        string
	Value       float64 // of a Number; of any other scalar, its value at the params' defaults, or NaN
	Values      []float64
	Size        Size
	Start, Step Size
	Axis, Use   int
	Axes        []int

	ID       int  // the same for nodes that are the same array
	Constant bool // no variable occurs in it
	Affine   bool
	Tuned    bool    // a param occurs in it
	Sparse   bool    // it is sparse data, or the transpose of that
	Source   *Source // nil if the compiler made it
}

// Pos is a place in the spec; lines and columns count from 1.
type Pos struct{ Line, Column int }

// Compare orders places as they come in the file.
func (p Pos) Compare(q Pos) int { return cmp.Or(p.Line-q.Line, p.Column-q.Column) }

// Source is a part of a formula as it was written.
type Source struct {
	Pos  Pos
	Text string
}

// X returns the last argument.
func (n *Node) X() *Node { return n.Args[len(n.Args)-1] }

// Scalar reports whether n has no axes.
func (n *Node) Scalar() bool { return len(n.Shape) == 0 }

// Uniform returns the constant scalar that every element of n is, or nil.
func (n *Node) Uniform() *Node {
	if n.Op == Broadcast {
		n = n.X()
	}
	if n.Constant && n.Scalar() {
		return n
	}
	return nil
}

// Is reports whether every element of n is the literal v.
func (n *Node) Is(v float64) bool {
	u := n.Uniform()
	return u != nil && u.Op == Number && u.Value == v
}

// Walk calls visit once on each array that the roots depend on, arguments first.
func Walk(visit func(*Node), roots ...*Node) {
	seen := map[int]bool{}
	var walk func(*Node)
	walk = func(n *Node) {
		if !seen[n.ID] {
			seen[n.ID] = true
			for _, arg := range n.Args {
				walk(arg)
			}
			visit(n)
		}
	}
	for _, root := range roots {
		walk(root)
	}
}

// Reads reports whether the param, data or variable of that name occurs in n.
func (n *Node) Reads(name string) (found bool) {
	Walk(func(leaf *Node) { found = found || len(leaf.Args) == 0 && leaf.Name == name }, n)
	return found
}

// AsSize returns n as a size, if it is whole arithmetic on sizes.
func (n *Node) AsSize() (Size, bool) {
	if n.Op == Number && n.Value == float64(saturated(n.Value)) {
		return Fixed(int(n.Value)), true
	}
	return n.Size, n.Op == SizeOf
}
