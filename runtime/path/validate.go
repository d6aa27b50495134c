package path

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// Fold parts the samples into those to fit on and those held out. Both lists rise.
type Fold struct{ Train, Test []int }

// Folds deals n samples into k folds at random. If classes is not nil it holds
// each sample's class, and every class is spread evenly over the folds.
func Folds(n, k int, seed uint64, classes []float64) ([]Fold, error) {
	if k < 2 || k > n {
		return nil, fmt.Errorf("the number of folds must be from 2 to the %d samples, but is %d", n, k)
	}
	if classes != nil && len(classes) != n {
		return nil, fmt.Errorf("there are %d classes for %d samples", len(classes), n)
	}
	order := rand.New(rand.NewPCG(seed, 0)).Perm(n)
	if classes != nil {
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(classes[i], classes[j]) })
	}
	home := make([]int, n)
	for turn, i := range order {
		home[i] = turn % k
	}
	folds := make([]Fold, k)
	for f := range folds {
		for i := range n {
			if home[i] == f {
				folds[f].Test = append(folds[f].Test, i)
			} else {
				folds[f].Train = append(folds[f].Train, i)
			}
		}
	}
	return folds, nil
}

// Validation is the held-out error along a path.
type Validation struct {
	Mean, StandardError []float64 // for each value

	Best             int // the place of the least mean
	OneStandardError int // that of the largest value whose mean is within one standard error of the least
}

// CrossValidate calls score for each fold, which sweeps the values on the fold's
// training samples and returns the mean error on the others at each value.
// Folds count in proportion to their held-out samples.
func CrossValidate(values []float64, folds []Fold, score func(Fold) ([]float64, error)) (*Validation, error) {
	return CrossValidateWeighted(values, folds, nil, score)
}

// CrossValidateWeighted is CrossValidate for samples with weights, which may be nil.
// Folds count in proportion to the weight that they hold out.
func CrossValidateWeighted(values []float64, folds []Fold, weights []float64, score func(Fold) ([]float64, error)) (*Validation, error) {
	heldOut := func(f Fold) (sum float64) {
		if weights == nil {
			return float64(len(f.Test))
		}
		for _, i := range f.Test {
			sum += weights[i]
		}
		return sum
	}
	if weights != nil {
		folds = slices.DeleteFunc(slices.Clone(folds), func(f Fold) bool { return heldOut(f) == 0 })
	}
	if len(values) == 0 || len(folds) < 2 {
		return nil, errors.New("cross-validation needs a value and two folds")
	}
	shares := make([]float64, len(folds))
	scores, samples := make([][]float64, len(folds)), 0.0
	for f, fold := range folds {
		var err error
		if scores[f], err = score(fold); err != nil {
			return nil, fmt.Errorf("fold %d: %w", f+1, err)
		}
		if len(scores[f]) != len(values) {
			return nil, fmt.Errorf("fold %d has %d scores for %d values", f+1, len(scores[f]), len(values))
		}
		shares[f] = heldOut(fold)
		samples += shares[f]
	}
	v := &Validation{Mean: make([]float64, len(values)), StandardError: make([]float64, len(values)), Best: -1}
	for k := range values {
		var mean, variance float64
		for f, share := range shares {
			mean += share / samples * scores[f][k]
		}
		for f, share := range shares {
			variance += share / samples * (scores[f][k] - mean) * (scores[f][k] - mean)
		}
		v.Mean[k], v.StandardError[k] = mean, math.Sqrt(variance/float64(len(folds)-1))
		if num.Finite(mean) && (v.Best < 0 || mean < v.Mean[v.Best]) {
			v.Best = k
		}
	}
	if v.Best < 0 {
		return nil, errors.New("the held-out error is not finite at any value")
	}
	v.OneStandardError = v.Best
	for k, value := range values {
		if v.Mean[k] <= v.Mean[v.Best]+v.StandardError[v.Best] && value > values[v.OneStandardError] {
			v.OneStandardError = k
		}
	}
	return v, nil
}

// Rows copies the given rows of a row-major array whose rows have width elements.
func Rows[T num.Float](data []T, width int, rows []int) []T {
	part := make([]T, 0, len(rows)*width)
	for _, i := range rows {
		part = append(part, data[i*width:][:width]...)
	}
	return part
}

// SparseRows copies the given rows of a.
func SparseRows[T num.Float](a *matrix.Sparse[T], rows []int) *matrix.Sparse[T] {
	part := &matrix.Sparse[T]{Rows: len(rows), Cols: a.Cols, RowStart: make([]int, len(rows)+1)}
	for k, i := range rows {
		part.RowStart[k+1] = part.RowStart[k] + a.RowStart[i+1] - a.RowStart[i]
	}
	part.Col, part.Val = make([]int32, 0, part.RowStart[len(rows)]), make([]T, 0, part.RowStart[len(rows)])
	for _, i := range rows {
		cols, values := a.Row(i)
		part.Col, part.Val = append(part.Col, cols...), append(part.Val, values...)
	}
	return part
}
