package linear

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/templates/term"
)

// Loss judges scores against targets.
type Loss struct {
	Name   string    `json:"loss"`                  // the term's type
	Arg    float64   `json:"loss_arg,omitempty"`    // its delta, quantile, epsilon or power
	Choice string    `json:"loss_choice,omitempty"` // its rule for ties
	Labels []float64 `json:"labels,omitempty"`      // of the classes, rising

	args []float64 // in place of Arg, if data gives one for each element
}

// declared returns what the term's file says of the loss, or nil.
func (l Loss) declared() *term.Loss {
	if d := term.Find(l.Name); d != nil {
		return d.Loss
	}
	return nil
}

func (l Loss) formula() *term.Loss { return cmp.Or(l.declared(), term.SquaredError()) }

// Caveat says that Mean is not the loss's own error, if so. Whoever shows that error must show this too.
func (l Loss) Caveat() string {
	if l.declared() != nil {
		return ""
	}
	return "proxgen does not know the held-out error of " + l.Name + ", so it scores by " + l.Metric() + ", which may not suit that loss"
}

func (l Loss) argAt(i int) float64 {
	if l.args != nil {
		return l.args[i]
	}
	return l.Arg
}

func (l Loss) joint(b, weights []float64) term.JointLoss {
	return l.formula().Joint(term.Samples{Target: b, Weights: weights, Arg: l.argAt, Choice: l.Choice})
}

func totalWeight(weights []float64, n int) float64 {
	if weights == nil {
		return float64(n)
	}
	return floats.Sum(weights)
}

// Censored reports whether the target is a time, and the scores are log relative risks.
func (l Loss) Censored() bool { return l.formula().Censored }

// LogLink reports whether the mean is exp of the score.
func (l Loss) LogLink() bool { return l.formula().LogLink }

// Links reports whether Response changes the scores.
func (l Loss) Links() bool { return l.formula().Mean != nil }

// WithEvents returns a censored loss for other rows, which have these events.
func (l Loss) WithEvents(events []float64) Loss {
	l.args = events
	return l
}

// JudgesNewRows reports whether Mean needs nothing that only the training rows had.
func (l Loss) JudgesNewRows() bool { return l.formula().Field == "" || l.Arg != 0 || l.args != nil }

// Metric names what Mean measures.
func (l Loss) Metric() string { return l.formula().Metric }

// Multinomial reports whether a sample has a score for each class.
func (l Loss) Multinomial() bool { return l.formula().RowError != nil }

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
	if f.Joint != nil {
		return l.joint(b, weights).Error(z) / totalWeight(weights, len(b))
	}
	var sum, total float64
	for i := range b {
		w := weightAt(weights, i)
		if total += w; w == 0 {
			continue
		}
		if !l.Multinomial() {
			sum += w * f.Error(z[i], l.coded(b[i]), l.argAt(i))
			continue
		}
		k, _ := l.Class(b[i])
		sum += w * f.RowError(z[i*width:][:width], k)
	}
	return sum / total
}

// Response turns scores in place into what they predict: means, or probabilities
// where the loss has them. It reports whether they are now probabilities.
func (l Loss) Response(z []float64) (probabilities bool) {
	f, width := l.formula(), 1
	if l.Multinomial() {
		width = len(l.Labels)
	}
	if f.Mean != nil {
		for sample := range slices.Chunk(z, width) {
			f.Mean(sample)
		}
	}
	return f.Probabilities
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
