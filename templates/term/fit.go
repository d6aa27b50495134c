package term

import (
	"math"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/spec"
)

// Loss is what path and predict need of a term with a target.
type Loss struct {
	Metric string // names the mean of Error
	Field  string // the term's own field, whose value is arg; may be empty
	Choice string // likewise, a field that holds a word

	// Error judges the score z of a held-out sample, and is 0 at best. With two classes, b is -1 or +1.
	Error func(z, b, arg float64) float64
	// RowError stands for Error where a sample has a score for each class.
	RowError func(z []float64, class int) float64
	// Slope is the derivative of f, or nil if f is not smooth.
	Slope func(z, b, arg float64) float64

	// Joint stands for Error and Slope where the samples are judged together.
	Joint func(Samples) JointLoss

	// Mean turns one sample's scores, in place, into what they predict. It is nil if that is the scores themselves.
	Mean          func(z []float64)
	Probabilities bool // is what Mean gives
	LogLink       bool // Mean is exp, and an exposure may multiply it
	Censored      bool // the target is a time, Field marks the events, and only differences of scores count
}

// Samples are the data of a loss.
type Samples struct {
	Target, Weights []float64 // Weights may be nil
	Arg             func(i int) float64
	Choice          string
}

// JointLoss is a loss on given samples. Both functions count the weights, and take sums, not means.
type JointLoss struct {
	Error  func(z []float64) float64
	Slopes func(dst, z []float64)
}

// SquaredError judges scores by their squared distance from the targets.
func SquaredError() *Loss {
	return &Loss{Metric: "mean squared error", Error: func(z, b, _ float64) float64 { return (z - b) * (z - b) }}
}

// each is the Mean that applies the inverse of a link to each score.
func each(inverseLink func(float64) float64) func([]float64) {
	return func(z []float64) {
		for i, score := range z {
			z[i] = inverseLink(score)
		}
	}
}

// Origin describes the subgradients of f at 0, from which path finds the weight that makes x zero.
type Origin struct {
	Shape OriginShape
	// DualNorm returns the least multiple of a norm that has g as a subgradient at 0, if a formula gives it.
	DualNorm func(g []float64, use Use) (value float64, ok bool)
}

// OriginShape is the kind of set that the subgradients at 0 form.
type OriginShape uint8

// The shapes.
const (
	UnknownOrigin OriginShape = iota
	Flat                      // the gradient is 0
	Orthant                   // f is the constraint z >= 0
	Norm                      // a ball around 0, so that a large enough weight makes z zero
)

// Use is a term with the values of its data.
type Use struct {
	Term    *spec.Term
	Shape   []int                            // of the argument
	Weights []float64                        // nil if it has none
	Groups  func(d *spec.Data) matrix.Groups // looks up listed groups
}

// greatestBlock is the DualNorm of a weighted sum of the l2 norms of count blocks that part the elements.
func (u Use) greatestBlock(g []float64, count int, blockOf func(element int) int) (value float64, ok bool) {
	if u.Weights != nil && len(u.Weights) != count {
		return 0, false
	}
	squares := make([]float64, count)
	for i, e := range g {
		squares[blockOf(i)] += e * e
	}
	for k, sum := range squares {
		if u.Weights != nil {
			sum /= u.Weights[k] * u.Weights[k]
		}
		value = max(value, math.Sqrt(sum))
	}
	return value, true
}
