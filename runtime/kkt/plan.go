package kkt

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// cost is what a scheme takes. Work is in flops at the speed of a matrix product.
type cost struct{ factor, solve, bytes float64 }

// How many times slower than in a matrix product a flop is.
const (
	streamed  = 4  // in a product with a vector
	scattered = 20 // in scalar code
)

// candidate is a scheme that has not been allocated yet.
type candidate struct {
	cost
	kept []int // the blocks whose rows stay among the unknowns
	make func() scheme
}

const (
	mostBytes = 2 << 30
	// orderingWork is the work of ordering one entry of a pattern, shared among the factorisations of a solve.
	orderingWork = 300
)

// Plan chooses and allocates the cheapest factorisation, for a method that solves
// so many times with each. If none fits in memory, or takes at most limit times
// the work of a product with all blocks, Direct reports false.
func (s *System) Plan(solves, limit float64) {
	if s.rhs != nil && !slices.ContainsFunc(s.blocks, func(b block) bool { return !alike(b.planned, b.Form) }) {
		return
	}
	profiles, product, known := make([]profile, len(s.blocks)), float64(s.n), true
	for i := range s.blocks {
		b := &s.blocks[i]
		b.planned, b.place, profiles[i] = b.Form, 0, b.profile()
		product, known = product+4*streamed*profiles[i].entries, known && !isOpaque(b.Form)
	}
	s.pass = product
	best, least := candidate{}, limit*product
	consider := func(c candidate) {
		if work := c.factor + solves*c.solve; c.make != nil && c.bytes <= mostBytes && work < least {
			best, least = c, work
		}
	}
	if known {
		consider(s.planDense(profiles))
		for _, kept := range s.borders(profiles) {
			consider(s.planBanded(profiles, kept))
		}
		// Ordering a pattern takes time, which only a much cheaper factorisation repays.
		entries, kept := s.sparsePattern(profiles)
		n, ordering := float64(s.n), orderingWork*entries
		if entries < mostEntries/4 && ordering < n*n*(n/3+2*streamed*solves) && ordering+s.leastSparseWork(profiles, kept) < least {
			consider(s.planSparse(kept))
		}
	}
	order := s.n
	for _, i := range best.kept {
		s.blocks[i].place = order
		order += s.blocks[i].rows
	}
	s.rhs, s.solution, s.residual = make([]float64, order), make([]float64, order), make([]float64, order)
	if order > s.n {
		s.previous = make([]float64, order)
	}
	if s.scheme, s.cost = nil, best.cost; best.make != nil {
		s.scheme = best.make()
	}
}

// PlanDirect is Plan for a method that cannot do without a factorisation.
func (s *System) PlanDirect(solves float64) error {
	if s.Plan(solves, math.Inf(1)); !s.Direct() {
		return fmt.Errorf("no factorisation for %d unknowns with these operators fits in %d GiB; the algorithm admm needs none", s.n, mostBytes>>30)
	}
	return nil
}

// Direct reports whether the system can be factorised. If not, only its scales and its diagonal can be had.
func (s *System) Direct() bool { return s.scheme != nil }

// borders returns the sets of blocks that might be left out of a band: none, the widest, the two widest, and so on.
func (s *System) borders(profiles []profile) [][]int {
	var widest []int
	for i := range s.blocks {
		if s.blocks[i].role != Symmetric && profiles[i].span > 0 && s.blocks[i].rows > 0 {
			widest = append(widest, i)
		}
	}
	slices.SortStableFunc(widest, func(a, b int) int { return cmp.Compare(profiles[b].span, profiles[a].span) })
	sets := make([][]int, len(widest)+1)
	for k := range sets {
		sets[k] = widest[:k]
	}
	return sets
}
