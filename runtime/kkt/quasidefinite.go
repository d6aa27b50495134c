package kkt

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/factor"
)

// quasidefinite factorises [C K'; K -1/W] as a sparse matrix. Blocks with short
// rows go into C; those with long rows, which would fill it, are kept.
type quasidefinite struct {
	ldl    *factor.SparseLDL
	slots  []int32 // in values, of each entry off the diagonal in the order of walk
	values []float64
	start  []int // of each row in values; its diagonal entry comes first
	signs  []int8
	floors []float64
}

// shortRow is the mean length up to which the rows of a block go into C.
const shortRow = 6

// sparsePattern returns the size of the pattern, and the blocks that it keeps.
func (s *System) sparsePattern(profiles []profile) (entries float64, kept []int) {
	entries = float64(s.n)
	for i, p := range profiles {
		switch {
		case s.blocks[i].role == Symmetric:
			entries += p.entries / 2
		case p.pairs <= shortRow*p.entries:
			entries += (p.pairs - p.entries) / 2
		default:
			entries, kept = entries+p.entries+float64(s.blocks[i].rows), append(kept, i)
		}
	}
	return entries, kept
}

// leastSparseWork is about what it takes to eliminate the rows or else the columns of the kept blocks.
func (s *System) leastSparseWork(profiles []profile, kept []int) (work float64) {
	for _, i := range kept {
		p := profiles[i]
		work += 2 * min(p.pairs, p.entries*p.entries/float64(s.n))
		// Where rows and columns are both long, the ordering alone reads a column for each pair in a row.
		work += 8 * p.entries * p.entries * p.entries / (float64(s.n) * float64(max(s.blocks[i].rows, 1)))
	}
	return work
}

func (s *System) planSparse(kept []int) candidate {
	order, places := s.n, make([]int, len(s.blocks))
	for _, i := range kept {
		places[i] = order
		order += s.blocks[i].rows
	}
	start := make([]int, order+1)
	s.walk(places, func(i, _ int32) { start[i+1]++ })
	for i := range order {
		start[i+1] += start[i] + 1
	}
	col, slots, next := make([]int32, start[order]), make([]int32, 0, start[order]-order), slices.Clone(start)
	for i := range order {
		col[start[i]] = int32(i)
	}
	s.walk(places, func(i, j int32) {
		next[i]++
		col[next[i]], slots = j, append(slots, int32(next[i]))
	})
	a, err := factor.Analyze(order, start, col)
	if err != nil { // only a pattern that is too large is refused
		return candidate{}
	}
	nonzeros := float64(a.Nonzeros())
	work := 2*a.Flops() + 4*scattered*(nonzeros+float64(len(col)))
	return candidate{cost{work, 4 * scattered * (nonzeros + float64(len(col))), 20 * nonzeros}, kept, func() scheme {
		signs := slices.Repeat([]int8{-1}, order)
		for j := range s.n {
			signs[j] = 1
		}
		ldl := factor.NewSparseLDL(a, s.pool)
		ldl.SetInterrupt(s.pool.LookUp)
		return &quasidefinite{ldl, slots, make([]float64, len(col)), start, signs, make([]float64, order)}
	}}
}

// walk visits the entries off the diagonal, in one triangle. Some may come more than once.
func (s *System) walk(places []int, visit func(i, j int32)) {
	for k := range s.blocks {
		b := &s.blocks[k]
		for r := 0; r < b.rows && !isIdentity(b.Form); r++ {
			col, _ := b.row(r)
			for e, j := range col {
				switch {
				case places[k] > 0:
					visit(int32(places[k]+r), j)
				case b.role != Symmetric:
					for _, other := range col[:e] {
						visit(j, other)
					}
				case int(j) > r:
					visit(int32(r), j)
				}
			}
		}
	}
}

// stiffestRow bounds the weight of a kept row, over its natural one. With no
// exchange of pivots, rounding grows by that weight over the ridge. So both are
// limited in the factors, and refinement makes up the difference.
const stiffestRow = 1e7

// stiffness returns the greatest weight of a kept row, over its natural one.
func (s *System) stiffness() (most float64) {
	for i := range s.blocks {
		for b, r := &s.blocks[i], 0; b.place > 0 && r < b.rows; r++ {
			most = max(most, b.factor*b.weights[r]/b.natural[r])
		}
	}
	return most
}

func (m *quasidefinite) factor(s *System) bool {
	diagonal, slots := m.floors, m.slots
	ridge := max(s.ridge, 1e-15*min(s.stiffness(), stiffestRow))
	for j, scale := range s.metric {
		diagonal[j] = ridge * scale
	}
	for k := range s.blocks {
		slots = m.add(&s.blocks[k], diagonal, slots)
	}
	for i, d := range diagonal {
		if m.values[m.start[i]] = float64(m.signs[i]) * d; i < s.n {
			m.floors[i] = max(leastPivot*d, ridge*s.metric[i]/2)
		} else {
			m.floors[i] = d / 2
		}
	}
	_, ok := m.ldl.FactorFloored(m.values, m.signs, m.floors)
	return ok
}

// add fills in a block, in the order of walk, and returns the slots that are left.
func (m *quasidefinite) add(b *block, diagonal []float64, slots []int32) []int32 {
	if isIdentity(b.Form) {
		addColumnSquares(diagonal, b.Form, b.factor, b.weights)
		return slots
	}
	next := 0
	for r := range b.rows {
		col, val := b.row(r)
		switch {
		case b.place > 0:
			diagonal[b.place+r] = max(b.softness(r), 1/(stiffestRow*b.natural[r]))
			for _, v := range val {
				m.values[slots[next]] = v
				next++
			}
		case b.role != Symmetric:
			for e, j := range col {
				v := b.factor * b.weights[r] * val[e]
				diagonal[j] += v * val[e]
				for _, other := range val[:e] {
					m.values[slots[next]] = v * other
					next++
				}
			}
		default:
			for e, j := range col {
				if int(j) == r {
					diagonal[r] += b.factor * val[e]
				} else if int(j) > r {
					m.values[slots[next]] = b.factor * val[e]
					next++
				}
			}
		}
	}
	return slots[next:]
}

func (m *quasidefinite) solve(x []float64) { m.ldl.Solve(x) }
