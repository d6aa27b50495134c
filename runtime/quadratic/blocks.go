package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/groups"
	"github.com/proxgen/proxgen/runtime/num"
)

// Blocks divides the coordinates for a sum of norms of disjoint groups. A
// coordinate in no group is a block of its own, with the weight 0.
type Blocks struct {
	start   []int
	member  []int32
	weights []float64
	groups  int

	chosen        []span
	arcs          []arc
	sums, v, norm []float64
}

// span is the place of a block in the working set.
type span struct {
	first, end int
	weight     float64
}

// NewBlocks allocates for vectors of the given size, in up to so many groups.
func NewBlocks(size, groups int) *Blocks {
	most := size + groups
	return &Blocks{
		start: make([]int, 0, most+1), member: make([]int32, 0, size), weights: make([]float64, 0, most),
		chosen: make([]span, 0, most), arcs: make([]arc, 0, most),
		sums: make([]float64, most), v: make([]float64, size), norm: make([]float64, size),
	}
}

// Bind takes the groups, which must be disjoint. Their weights are 0 until Weigh.
func (b *Blocks) Bind(l *groups.Layout) {
	b.start, b.member, b.groups = append(b.start[:0], l.Start...), append(b.member[:0], l.Member...), l.Count()
	covered := b.v
	clear(covered)
	for _, j := range l.Member {
		covered[j] = 1
	}
	for j, count := range covered {
		if count == 0 {
			b.member = append(b.member, int32(j))
			b.start = append(b.start, len(b.member))
		}
	}
	b.weights = b.weights[:len(b.start)-1]
	clear(b.weights)
}

// Weigh gives each group its weight times scale. Nil weights mean 1.
func Weigh[W num.Float](b *Blocks, scale float64, weights []W) {
	for g := range b.groups {
		if b.weights[g] = scale; weights != nil {
			b.weights[g] *= float64(weights[g])
		}
	}
}

func (b *Blocks) members(block int) []int32 { return b.member[b.start[block]:b.start[block+1]] }

func (b *Blocks) sum(v []float64) []float64 {
	sums := b.sums[:len(b.weights)]
	for block := range sums {
		sums[block] = 0
		for _, j := range b.members(block) {
			sums[block] += v[j]
		}
	}
	return sums
}

// Shrink replaces v by the prox of the sum of norms, in the metric that is factor times the given diagonal.
func (b *Blocks) Shrink(v, metric []float64, factor float64) {
	for block, weight := range b.weights {
		members := b.members(block)
		for k, j := range members {
			b.v[k], b.norm[k] = v[j], metric[j]
		}
		shrink(b.v[:len(members)], b.norm, weight/factor)
		for k, j := range members {
			v[j] = b.v[k]
		}
	}
}

// shrink replaces v by the prox of weight times the l2 norm, in a diagonal metric.
// Its length t solves |metric v / (metric t + weight)| = 1. One over the left side
// is concave in t, so Newton's method rises to the root from 0.
func shrink(v, metric []float64, weight float64) {
	if weight == 0 {
		return
	}
	t := 0.0
	for range 50 {
		var squares, slope float64
		for k, x := range v {
			share := metric[k] / (metric[k]*t + weight)
			square := share * x * share * x
			squares, slope = squares+square, slope+square*share
		}
		step := squares * (math.Sqrt(squares) - 1) / slope
		if !(step > 0) {
			break
		}
		if t += step; step <= 1e-9*t {
			break
		}
	}
	for k, x := range v {
		v[k] = x*(metric[k]*t/(metric[k]*t+weight)) + 0 // adding zero clears the sign of -0
	}
}

// BlockCount returns the number of blocks in the working set.
func (m *Model) BlockCount() int { return len(m.blocks.chosen) }

// Block returns where a block lies in the working set.
func (m *Model) Block(block int) (first, end int) {
	return m.blocks.chosen[block].first, m.blocks.chosen[block].end
}

// MoveBlock moves a block of Point to the prox of its norm at Candidate, and returns the squared length of the move.
func (m *Model) MoveBlock(block int) (moved float64) {
	s := m.blocks.chosen[block]
	shrink(m.Candidate[s.first:s.end], m.Diagonal[s.first:], s.weight)
	for k := s.first; k < s.end; k++ {
		if by := m.Candidate[k] - m.Point[k]; by != 0 {
			moved += m.Diagonal[k] * by * by
			m.Move(k, m.Candidate[k])
		}
	}
	return moved
}

// NormsRise returns by how much the sum of norms is greater at Candidate than at Point.
func (m *Model) NormsRise() (rise float64) {
	for _, s := range m.blocks.chosen {
		var before, after, difference float64
		for k := s.first; k < s.end; k++ {
			p, c := m.Point[k], m.Candidate[k]
			before, after, difference = before+p*p, after+c*c, difference+(c-p)*(c+p)
		}
		if difference != 0 {
			rise += s.weight * difference / (math.Sqrt(before) + math.Sqrt(after))
		}
	}
	return rise
}

// majorise raises Diagonal until it lies above the Hessian of each block: by the
// largest row sum of the block's correlations, or where those are unknown by its size.
func (m *Model) majorise() {
	if m.blocks == nil {
		return
	}
	for _, s := range m.blocks.chosen {
		diagonal := m.Diagonal[s.first:s.end]
		factor := float64(len(diagonal))
		if !m.byColumns {
			roots := m.step[:len(diagonal)]
			for k, d := range diagonal {
				roots[k] = 1 / math.Sqrt(d)
			}
			factor = 1
			for k, root := range roots {
				sum := 0.0
				for l, entry := range m.hessian.row(s.first + k)[s.first:s.end] {
					sum += math.Abs(entry) * roots[l]
				}
				factor = max(factor, sum*root)
			}
		}
		for k := range diagonal {
			diagonal[k] *= factor
		}
	}
}
