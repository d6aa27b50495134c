package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/groups"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/secular"
	"github.com/proxgen/proxgen/runtime/internal/thin"
	"github.com/proxgen/proxgen/runtime/linalg"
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

	spectra
	exact bool // SolveBlock takes the steps
}

// span is the place of a block in the working set.
type span struct {
	first, end int
	weight     float64
	block      int

	dormant bool // it is 0, and too far from moving for this model to change that

	// Once it has moved in this model: its eigenvalues, and its eigenvectors unless its Hessian is diagonal.
	ready   bool
	values  []float64
	vectors thin.Block
}

// NewBlocks allocates for vectors of the given size, in up to so many groups.
func NewBlocks(size, groups int) *Blocks {
	most := size + groups
	return &Blocks{
		start: make([]int, 0, most+1), member: make([]int32, 0, size), weights: make([]float64, 0, most),
		chosen: make([]span, 0, most), arcs: make([]arc, 0, most),
		sums: make([]float64, most), v: make([]float64, size), norm: make([]float64, size),
		spectra: spectra{start: make([]int, 0, most+1), values: make([]float64, size), fresh: make([]float64, largestExact*largestExact)},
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

// SolveExactly says that SolveBlock will take the steps, not MoveBlock. Call it after each Bind. It may allocate.
func (b *Blocks) SolveExactly() {
	b.exact = true
	b.spectra.bind(b)
}

// Weigh gives each group its weight times scale. Nil weights mean 1.
func Weigh[W num.Float](b *Blocks, scale float64, weights []W) {
	for g := range b.groups {
		if b.weights[g] = scale; weights != nil {
			b.weights[g] *= float64(weights[g])
		}
	}
}

// Screen lets the next product A'x of op spare the groups that stay at 0, where x is the point's residual.
func Screen[A num.Float](op *linalg.DenseOp[A], b *Blocks, point []float64) {
	op.ScreenGroups(point, b.weights, b.start, b.member)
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
		secular.Shrink(b.v, b.v[:len(members)], b.norm, weight/factor)
		for k, j := range members {
			v[j] = b.v[k]
		}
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
	s := &m.blocks.chosen[block]
	secular.Shrink(m.Candidate[s.first:], m.Candidate[s.first:s.end], m.Diagonal[s.first:], s.weight)
	return m.takeBlock(s)
}

// NormsRise returns by how much the sum of norms is greater at Candidate than at Point.
func (m *Model) NormsRise() (rise float64) {
	for i := range m.blocks.chosen {
		s := &m.blocks.chosen[i]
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

// majorise raises Diagonal until it lies above the Hessian of each block that is not solved exactly:
// by the largest row sum of the block's correlations, or where those cost too much by its size.
func (m *Model) majorise() {
	if m.blocks == nil {
		return
	}
	for i := range m.blocks.chosen {
		s := &m.blocks.chosen[i]
		s.ready, s.dormant, s.vectors = false, false, thin.Block{}
		diagonal := m.Diagonal[s.first:s.end]
		factor := float64(len(diagonal))
		switch small := len(diagonal) <= largestExact; {
		case len(diagonal) == 1 || small && m.blocks.exact:
			continue
		case !m.byColumns:
			factor = m.rowSum(kernel.View(m.hessian.entries).Slice(s.first, s.end, s.first, s.end), diagonal)
		case small:
			factor = m.rowSum(m.blockHessian(s), diagonal)
		}
		kernel.Scale(diagonal, factor, diagonal)
	}
}

// rowSum returns the greatest of the correlations in h, which bounds their eigenvalues by Gershgorin's theorem.
func (m *Model) rowSum(h thin.Block, diagonal []float64) float64 {
	roots, greatest := m.step[:len(diagonal)], 1.0
	for k, d := range diagonal {
		roots[k] = 1 / math.Sqrt(d)
	}
	for k, root := range roots {
		sum := 0.0
		for l, entry := range h.Row(k) {
			sum += math.Abs(entry) * roots[l]
		}
		greatest = max(greatest, sum*root)
	}
	return greatest
}
