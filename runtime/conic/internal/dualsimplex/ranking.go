package dualsimplex

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

// score is the bits of a slot's squared violation over its weight, which order as the number does. It is 0 within the bounds.
type score = uint64

func (v *slot) score(tolerance float64) score {
	by := max(int64(math.Float64bits(v.lower-v.value)), int64(math.Float64bits(v.value-v.upper)))
	t := math.Float64frombits(uint64(by))
	return math.Float64bits(t*t/float64(v.weight)) & uint64(int64(int64(math.Float64bits(tolerance))-max(by, 0))>>63)
}

// ranking finds the place of the highest score. It keeps a bound on each block of places,
// and looks into a block only when its bound is the highest and out of date.
type ranking struct {
	scores []score // with their places within the block as their last bits
	bounds []score
}

const block = 32

func newRanking(places int) ranking {
	return ranking{make([]score, places), make([]score, places/block)}
}

func (r *ranking) clear() {
	clear(r.scores)
	clear(r.bounds)
}

type rankingView struct{ scores, bounds unchecked.View[score] }

func (r *ranking) view() rankingView {
	return rankingView{unchecked.Of(r.scores), unchecked.Of(r.bounds)}
}

func (r rankingView) set(p uint32, s score) {
	s = s&^(block-1) | score(p%block)
	r.scores[p], r.bounds[p/block] = s, max(r.bounds[p/block], s)
}

// worst returns the place, among the first ones, whose violation is largest beside its weight.
func (r *ranking) worst(places int) (place uint32, found bool) {
	for bounds := r.bounds[:(places+block-1)/block]; ; {
		k, highest := 0, score(0)
		for q, s := range bounds {
			if s > highest {
				k, highest = q, s
			}
		}
		scores := (*[block]score)(r.scores[k*block:])
		if highest < block || scores[highest%block] == highest {
			return uint32(k*block) + uint32(highest%block), highest >= block
		}
		var even, odd score
		for q := 0; q < block; q += 2 {
			even, odd = max(even, scores[q]), max(odd, scores[q+1])
		}
		bounds[k] = max(even, odd)
	}
}

// violations counts the basic variables that are beyond a bound.
func (r *ranking) violations() (count int) {
	for _, s := range r.scores {
		if s >= block {
			count++
		}
	}
	return count
}
