package kkt

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// Balance finds a scale for each unknown and each row, from the present weights.
// The scales follow any rescaling of the columns, the rows or the objective.
//
// The metric is the diagonal of the matrix. Where that is 0, the blocks' entries
// are equilibrated instead. Balance reports whether any of it was not 0: if none
// was, the common factor of the scales is arbitrary.
func (s *System) Balance(metric []float64) (curved bool) {
	s.Diagonal(metric)
	copy(s.metric, metric)
	curved = slices.Max(metric) > 0
	if slices.Min(metric) <= 0 {
		s.fillMetric(metric)
	} else {
		s.setNatural()
	}
	copy(metric, s.metric)
	return curved
}

// Diagonal sets dst to the diagonal of the matrix. A map with no explicit form counts as the identity.
func (s *System) Diagonal(dst []float64) {
	clear(dst)
	for i := range s.blocks {
		b := &s.blocks[i]
		if b.role == Symmetric && !isOpaque(b.Form) {
			for r := range b.rows {
				col, val := b.row(r)
				if e, found := slices.BinarySearch(col, int32(r)); found {
					dst[r] += b.factor * max(val[e], 0)
				}
			}
		} else if gram := s.quadraticGram(i); gram != nil {
			for j := range gram.Rows {
				dst[j] += b.factor * gram.Row(j)[j]
			}
		} else {
			addColumnSquares(dst, b.Form, b.factor, b.weights)
		}
	}
}

func addColumnSquares(dst []float64, f Form, factor float64, weights []float64) {
	switch f := f.(type) {
	case *stencil:
		for k := 0; k < len(f.taps) && f.rows > 0; k++ {
			kernel.Axpy(dst[k*f.stride:], factor*f.taps[k]*f.taps[k], weights)
		}
	case opaque:
		mean := 0.0
		for _, w := range weights {
			mean += factor * w / float64(f.rows)
		}
		for j := range f.cols {
			dst[j] += mean
		}
	default:
		for r, w := range weights {
			if w *= factor; w != 0 {
				col, val := f.row(r)
				for e, j := range col {
					dst[j] += w * val[e] * val[e]
				}
			}
		}
	}
}

// fillMetric gives a scale to the unknowns whose diagonal is 0, by scaling columns
// and rows in turn. Columns come first, so that their units leave no trace.
func (s *System) fillMetric(diagonal []float64) {
	sums := s.residual[:s.n]
	for round := range 3 {
		clear(sums)
		rows := 0
		for i := range s.blocks {
			if b := &s.blocks[i]; b.role == Model && !isIdentity(b.Form) {
				for r := 0; round == 0 && r < b.rows; r++ {
					b.natural[r] = 1
				}
				addColumnSquares(sums, b.Form, 1, b.natural)
				rows += b.rows
			}
		}
		factor := float64(s.n) / float64(max(rows, 1))
		if round == 0 {
			factor = GeometricMean(diagonal) / GeometricMean(sums)
		}
		for j, d := range diagonal {
			if d <= 0 {
				s.metric[j] = factor * sums[j]
			}
		}
		typical := GeometricMean(s.metric)
		for j, m := range s.metric {
			if m <= 0 {
				s.metric[j] = typical
			}
		}
		s.setNatural()
	}
}

// GeometricMean returns that of the positive elements of v, or 1 if there are none.
func GeometricMean(v []float64) float64 {
	fraction, exponent, count := 1.0, 0, 0.0
	for _, x := range v {
		if x > 0 {
			f, e := math.Frexp(fraction * x)
			fraction, exponent, count = f, exponent+e, count+1
		}
	}
	return math.Exp2((float64(exponent) + math.Log2(fraction)) / max(count, 1))
}

func (s *System) setNatural() {
	inverse, mean := s.solution[:s.n], 0.0
	for j, m := range s.metric {
		inverse[j] = 1 / m
		mean += inverse[j] / float64(s.n)
	}
	for i := range s.blocks {
		b := &s.blocks[i]
		switch {
		case isIdentity(b.Form):
			copy(b.natural, s.metric)
		case b.role != Model:
			kernel.Scale(b.natural, b.factor, b.weights)
		default:
			for r := range b.natural {
				col, val := b.row(r)
				sum := 0.0
				for e, j := range col {
					sum += val[e] * val[e] * inverse[j]
				}
				if !(sum > 1e-290) {
					sum = mean
				}
				b.natural[r] = 1 / sum
			}
		}
	}
}

// Rescale multiplies the scales that Balance found, and its argument, by factor.
func (s *System) Rescale(metric []float64, factor float64) {
	kernel.Scale(s.metric, factor, s.metric)
	copy(metric, s.metric)
	for i := range s.blocks {
		kernel.Scale(s.blocks[i].natural, factor, s.blocks[i].natural)
	}
}

// Natural sets dst to the weight at which each row of block i counts as much as the metric does.
func (s *System) Natural(dst []float64, i int) { copy(dst, s.blocks[i].natural) }
