// Package vector is the half of vector code that knows no processor.
//
// A kernel is lowered to a graph of operations on one vector of elements (lower.go),
// in which products are fused with sums (graph.go). What does not change from
// element to element leaves the loop and is given a place (layout.go). A back end
// prints the rest once for each copy that its loops need, and is given registers
// on the way (registers.go).
package vector

// Machine is what the shared half needs to know of a set of vector instructions.
type Machine struct {
	Lanes     int   // float64 elements in a register
	Registers int   // for vectors
	Masks     []int // the registers for booleans; without any, a boolean is a vector of all ones or all zeros
	Tail      Tail
	Signs     bool // it has Neg, Abs and Not, which otherwise take a constant each
	Exponents bool // it has Scale, Mantissa, Exponent and RootEstimate
	KeepsNaN  bool // Min and Max give NaN if either operand is; otherwise they give the right one
}

// Tail is a way to treat the elements that do not fill a vector.
type Tail uint8

// The ways.
const (
	MaskOperand Tail = iota // loads and stores take the LaneMask
	MaskFlag                // loads, stores and reductions are marked as Masked
	OneByOne                // the body for whole vectors runs on one element at a time
)

// Op is what a node does. An operation on two values holds the right one first, as
// Go's assemblers write them: Sub gives Args[1] - Args[0].
type Op uint8

// Values that no instruction of the body computes.
const (
	Literal Op = iota // the Constant, which lies in memory
	Element           // whole float64 elements of a vector, which lie in memory
	Carried           // it goes from one round of the loop to the next
	Scalar            // a scalar of the kernel, in every lane
)

// Arithmetic.
const (
	Add Op = iota + Scalar + 1
	Sub
	Mul
	Div
	Min
	Max
	Sqrt
	Neg
	Abs
	Round // to the nearest whole number
	Floor
	MulAdd       // Args[0]*Args[1] + Args[2], rounded once
	MulSub       // Args[0]*Args[1] - Args[2]
	SubMul       // Args[2] - Args[0]*Args[1]
	Scale        // left * 2^right
	Mantissa     // in [3/4, 3/2), and NaN for a negative number
	Exponent     // floor(log2 |x|)
	RootEstimate // 1/√x, to 14 bits
	Widen        // from float32
	Narrow       // to float32
)

// Comparisons. All but NotAtLeast and Always fail on NaN.
const (
	Equal Op = iota + Narrow + 1
	Less
	LessEq
	NotAtLeast
	NonZero // of the left operand; the right one is 0
	Never   // both operands are 0
	Always  // likewise
)

// Operations on booleans and bits.
const (
	And Op = iota + Always + 1
	Or
	Xor
	Not
	Unless     // the right operand where the left one is false, else 0
	Select     // Args[1] where Args[0] holds, else Args[2]
	Blend      // Args[0] where the mask Args[2] holds, else Args[1]
	AddBits    // as integers
	ToExponent // shifts left by FractionBits
	ToInteger  // shifts right by FractionBits
)

// Memory.
const (
	LaneMask Op = iota + ToInteger + 1 // true in the lanes of the tail
	Load                               // widens float32, unless Args[0] is a mask
	Store                              // Args[0], under the mask Args[1] if there is one
	Prefetch
)

// FractionBits is the number of bits of a float64 below its exponent.
const FractionBits = 52

// Bank is a kind of register.
type Bank uint8

// The banks.
const (
	VectorBank Bank = iota
	MaskBank
)
