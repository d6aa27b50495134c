package linear

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Loss judges scores against targets.
type Loss struct {
	Name   string    `json:"loss"`               // the term's type
	Arg    float64   `json:"loss_arg,omitempty"` // its delta, quantile or epsilon
	Labels []float64 `json:"labels,omitempty"`   // of the classes, rising

	args []float64 // in place of Arg, if data gives one for each element
}

// formula holds a loss as functions of a score z, a target b, and the loss's own field.
type formula struct {
	metric, field string
	error         func(z, b, arg float64) float64 // on held-out samples; 0 at best
	slope         func(z, b, arg float64) float64 // of the term's f; nil if it is not smooth
}

const multinomial = "multinomial"

func (l Loss) formula() formula {
	squared := func(z, b, _ float64) float64 { return (z - b) * (z - b) }
	switch l.Name {
	case "least_squares":
		return formula{"mean squared error", "", squared, func(z, b, _ float64) float64 { return z - b }}
	case "logistic":
		return formula{"log loss", "",
			func(z, b, _ float64) float64 { return max(-b*z, 0) + math.Log1p(math.Exp(-math.Abs(z))) },
			func(z, b, _ float64) float64 { return -b * sigmoid(-b*z) }}
	case multinomial:
		return formula{metric: "log loss"}
	case "huber":
		return formula{"Huber loss", "delta",
			func(z, b, delta float64) float64 {
				r := math.Abs(z - b)
				return min(r, delta) * (r - min(r, delta)/2)
			},
			func(z, b, delta float64) float64 { return max(-delta, min(z-b, delta)) }}
	case "squared_hinge":
		return formula{"squared hinge loss", "",
			func(z, b, _ float64) float64 { return max(0, 1-b*z) * max(0, 1-b*z) },
			func(z, b, _ float64) float64 { return -2 * b * max(0, 1-b*z) }}
	case "poisson":
		return formula{"Poisson deviance", "",
			func(z, b, _ float64) float64 {
				if b == 0 {
					return 2 * math.Exp(z)
				}
				return 2 * (math.Exp(z) - b + b*(math.Log(b)-z))
			},
			func(z, b, _ float64) float64 { return math.Exp(z) - b }}
	case "hinge":
		return formula{"hinge loss", "", func(z, b, _ float64) float64 { return max(0, 1-b*z) }, nil}
	case "pinball":
		return formula{"pinball loss", "quantile", func(z, b, q float64) float64 { return max(q*(b-z), (q-1)*(b-z)) }, nil}
	case "epsilon_insensitive":
		return formula{"epsilon-insensitive loss", "epsilon", func(z, b, e float64) float64 { return max(0, math.Abs(z-b)-e) }, nil}
	}
	return formula{"mean squared error", "", squared, nil}
}

func (l Loss) argAt(i int) float64 {
	if l.args != nil {
		return l.args[i]
	}
	return l.Arg
}

// JudgesNewRows reports whether Mean needs nothing that only the training rows had.
func (l Loss) JudgesNewRows() bool { return l.formula().field == "" || l.Arg != 0 }

func sigmoid(z float64) float64 { return 1 / (1 + math.Exp(-z)) }

// Metric names what Mean measures.
func (l Loss) Metric() string { return l.formula().metric }

// Multinomial reports whether a sample has a score for each class.
func (l Loss) Multinomial() bool { return l.Name == multinomial }

// coded gives the target that the formulas take: -1 or +1 for two classes.
func (l Loss) coded(b float64) float64 {
	switch {
	case l.Labels == nil:
		return b
	case b == l.Labels[len(l.Labels)-1]:
		return 1
	}
	return -1
}

// Class returns the place of a label among the classes.
func (l Loss) Class(label float64) (k int, known bool) { return slices.BinarySearch(l.Labels, label) }

// Mean returns the mean error of the scores z. Labels must be known, and weights may be nil.
func (l Loss) Mean(z, b, weights []float64) float64 {
	f, width := l.formula(), len(z)/len(b)
	var sum, total float64
	for i := range b {
		w := weightAt(weights, i)
		if total += w; w == 0 {
			continue
		}
		if !l.Multinomial() {
			sum += w * f.error(z[i], l.coded(b[i]), l.argAt(i))
			continue
		}
		k, _ := l.Class(b[i])
		row := z[i*width:][:width]
		sum += w * (floats.LogSumExp(row) - row[k])
	}
	return sum / total
}

// Response turns scores in place into what they predict: means, or probabilities
// where the loss has them. It reports whether they are now probabilities.
func (l Loss) Response(z []float64) (probabilities bool) {
	switch l.Name {
	case "logistic":
		for i := range z {
			z[i] = sigmoid(z[i])
		}
		return true
	case multinomial:
		for row := range slices.Chunk(z, len(l.Labels)) {
			normalizer := floats.LogSumExp(row)
			for k := range row {
				row[k] = math.Exp(row[k] - normalizer)
			}
		}
		return true
	case "poisson":
		for i := range z {
			z[i] = math.Exp(z[i])
		}
	}
	return false
}

// Classify returns the class that the scores choose for each sample.
func (l Loss) Classify(z []float64) []int {
	var classes []int
	if l.Multinomial() {
		for row := range slices.Chunk(z, len(l.Labels)) {
			classes = append(classes, floats.MaxIdx(row))
		}
		return classes
	}
	classes = make([]int, len(z))
	for i, score := range z {
		if score > 0 {
			classes[i] = 1
		}
	}
	return classes
}
