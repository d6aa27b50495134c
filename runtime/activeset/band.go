package activeset

import "slices"

// cliques lists sets of unknowns that all meet each other in the matrix.
type cliques struct {
	members [][]int32
	of      [][]int32 // for each unknown, the sets that hold it
}

// cliques returns those of H and, last and in order, those of A.
func (s *System) cliques() cliques {
	c := cliques{of: make([][]int32, s.unknowns)}
	add := func(members []int32) {
		for _, j := range members {
			c.of[j] = append(c.of[j], int32(len(c.members)))
		}
		c.members = append(c.members, members)
	}
	for _, b := range s.blocks {
		for i := 0; i < b.a.Rows && !b.constrains(); i++ {
			col, _ := b.a.Row(i)
			if b.role == Symmetric { // the rows of its upper triangle fill in as cliques, at worst
				from, _ := slices.BinarySearch(col, int32(i))
				col = col[from:]
			}
			if len(col) > 1 {
				add(col)
			}
		}
	}
	k := 0
	for _, b := range s.blocks {
		for ; b.constrains() && k < len(s.equalities) && int(s.equalities[k].row) < b.first+b.a.Rows; k++ {
			col, _ := b.a.Row(int(s.equalities[k].row) - b.first)
			add(col)
		}
	}
	return c
}

// sweep appends to order the unknowns that can be reached from start, nearest first (Cuthill and McKee, 1969).
func (c cliques) sweep(order []int32, start int32, seen, used []bool) []int32 {
	next := len(order)
	order, seen[start] = append(order, start), true
	for ; next < len(order); next++ {
		for _, k := range c.of[order[next]] {
			if used[k] {
				continue
			}
			used[k] = true
			for _, j := range c.members[k] {
				if !seen[j] {
					order, seen[j] = append(order, j), true
				}
			}
		}
	}
	return order
}

// order returns the unknowns from one end of each connected part to the other. Stages then follow each other.
func (c cliques) order() []int32 {
	order, seen, used := make([]int32, 0, len(c.of)), make([]bool, len(c.of)), make([]bool, len(c.members))
	for start := range c.of {
		if seen[start] {
			continue
		}
		first := len(order)
		order = c.sweep(order, int32(start), seen, used)
		for _, j := range order[first:] {
			seen[j] = false
			for _, k := range c.of[j] {
				used[k] = false
			}
		}
		order = c.sweep(order[:first], order[len(order)-1], seen, used)
		slices.Reverse(order[first:])
	}
	return order
}

// orderBand finds an order in which the matrix is banded, and reports whether the band is narrow enough to pay.
// Each multiplier follows the last unknown of its row, so that no pivot vanishes. On a
// model with stages, the factorisation is then a Riccati recursion.
func (s *System) orderBand() bool {
	c := s.cliques()
	firstEquality := len(c.members) - len(s.equalities)
	waiting := make([]int, len(s.equalities))
	for k := range waiting {
		waiting[k] = len(c.members[firstEquality+k])
	}
	next := int32(0)
	for _, j := range c.order() {
		s.place[j], next = next, next+1
		for _, set := range c.of[j] {
			if k := int(set) - firstEquality; k >= 0 {
				if waiting[k]--; waiting[k] == 0 {
					s.equalities[k].place, next = next, next+1
				}
			}
		}
	}

	for set, members := range c.members {
		first, last := int32(s.size), int32(0)
		for _, j := range members {
			first, last = min(first, s.place[j]), max(last, s.place[j])
		}
		if set >= firstEquality {
			last = s.equalities[set-firstEquality].place
		}
		s.end[first] = max(s.end[first], last+1)
	}
	reach, width := int32(0), 0
	for j := range s.end {
		reach = max(reach, s.end[j], int32(j+1))
		s.end[j], width = reach, max(width, int(reach)-j)
	}
	s.full, s.stride = false, 2*width
	return s.stride < s.size/2
}
