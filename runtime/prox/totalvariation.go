package prox

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
)

// TotalVariation sets dst to the prox of t times the sum of weights[i] times
// |z[i+1] - z[i]|. Nil weights mean 1. It is direct and takes linear time in the
// worst case, and the elements of a flat piece are exactly equal.
//
// The running sum of the answer is a string pulled taut through a tube around the
// running sum of v, whose half-width after element i is t weights[i].
func TotalVariation[D, S, W num.Float](dst []D, v []S, t float64, weights []W, w *Workspace) {
	TotalVariationInMetric(dst, v, t, weights, nil, w)
}

// TotalVariationInMetric is TotalVariation for the distance whose square is the sum
// of metric[i] (z[i] - v[i])². The metric must be positive; nil means ones. Element i then
// takes up a length of metric[i] along the tube.
func TotalVariationInMetric[D, S, W num.Float](dst []D, v []S, t float64, weights []W, metric []float64, w *Workspace) {
	norm, largest := magnitudes(v)
	if metric != nil {
		total, _ := magnitudes(metric)
		norm = total * largest
	}
	if t == 0 || norm == 0 || !num.Finite(norm) {
		scale(dst, 1, v)
		return
	}
	s := tautString[D, S, W]{dst: dst[:len(v)], v: v, t: t, weights: weights, metric: metric, widest: 2 * norm}
	s.scan()
	if s.done < len(v) {
		s.funnel(w)
	}
}

// TotalVariationValue returns the sum of weights[i] times |v[i+1] - v[i]|.
func TotalVariationValue[S, W num.Float](v []S, weights []W) float64 {
	sum := 0.0
	for i := 1; i < len(v); i++ {
		sum += weightAt(weights, i-1) * math.Abs(float64(v[i])-float64(v[i-1]))
	}
	return sum
}

type tautString[D, S, W num.Float] struct {
	dst     []D
	v       []S
	t       float64
	weights []W
	metric  []float64
	widest  float64 // the string never touches a wider tube, which would only cost digits

	done   int     // elements written so far
	height float64 // of the string above the tube's centre at that point
}

// width returns the half-width of the tube after element i.
func (s *tautString[D, S, W]) width(i int) float64 {
	if i == len(s.v)-1 {
		return 0
	}
	width := s.t
	if s.weights != nil {
		width *= float64(s.weights[i])
	}
	if width > s.widest {
		return s.widest
	}
	return width
}

// emit writes the elements up to end as one flat piece that ends on the tube's
// ceiling (side 1) or floor (side -1).
func (s *tautString[D, S, W]) emit(end int, side float64) {
	height := side * s.width(end-1)
	rise, run := height-s.height, 0.0
	for i := s.done; i < end; i++ {
		m := weightAt(s.metric, i)
		rise, run = rise+m*float64(s.v[i]), run+m
	}
	fill(s.dst[s.done:end], rise/run)
	s.done, s.height = end, height
}

// scan narrows the range of slopes that stay in the tube until it is empty, emits
// a piece and starts again from there. That is fastest on noisy data but
// quadratic on smooth data, so it gives up when it has read too much twice.
func (s *tautString[D, S, W]) scan() {
	for reread := 0; s.done < len(s.v) && reread <= 3*s.done+len(s.v)/4; {
		// Slopes are kept as a rise and a run, to spare divisions.
		lowRise, lowRun, highRise, highRun := -1.0, 0.0, 1.0, 0.0
		centre, run, lowEnd, highEnd := -s.height, 0.0, 0, 0
		for i := s.done; ; i++ {
			if i == len(s.v) {
				s.emit(i, 0)
				return
			}
			m := weightAt(s.metric, i)
			centre, run = centre+m*float64(s.v[i]), run+m
			width := s.width(i)
			floor, ceiling := centre-width, centre+width
			if ceiling*lowRun < lowRise*run {
				s.emit(lowEnd, -1)
				reread += i - s.done
				break
			}
			if floor*highRun > highRise*run {
				s.emit(highEnd, 1)
				reread += i - s.done
				break
			}
			if floor*lowRun >= lowRise*run {
				lowRise, lowRun, lowEnd = floor, run, i+1
			}
			if ceiling*highRun <= highRise*run {
				highRise, highRun, highEnd = ceiling, run, i+1
			}
		}
	}
}

// funnel finishes the string in linear time. It keeps the convex hulls of the
// ceiling and of the mirrored floor, and emits a piece whenever they cross.
func (s *tautString[D, S, W]) funnel(w *Workspace) {
	ceiling, floor := w.pools[:0], w.other[:0]
	up, down := s.height, -s.height
	for i := s.done; i < len(s.v); i++ {
		m, width := weightAt(s.metric, i), s.width(i)
		x := m * float64(s.v[i])
		ceiling = merge(ceiling, pool{width - up + x, m, i + 1})
		floor = merge(floor, pool{width - down - x, m, i + 1})
		up, down = width, width
		for ceiling[0].end != floor[0].end && ceiling[0].sum*floor[0].mass+floor[0].sum*ceiling[0].mass < 0 {
			c, f := ceiling[0], floor[0]
			if f.end < c.end {
				s.emit(f.end, -1)
				ceiling[0], floor = pool{c.sum + f.sum, c.mass - f.mass, c.end}, floor[1:]
			} else {
				s.emit(c.end, 1)
				floor[0], ceiling = pool{c.sum + f.sum, f.mass - c.mass, f.end}, ceiling[1:]
			}
		}
	}
	// The hulls now share both ends and do not cross, so they are one line.
	s.emit(len(s.v), 0)
}
