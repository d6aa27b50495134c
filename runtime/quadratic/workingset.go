package quadratic

import "math"

// SelectAll makes every coordinate part of the working set.
func (m *Model) SelectAll() {
	m.Set = m.Set[:0]
	if b := m.blocks; b != nil {
		b.chosen = b.chosen[:0]
		for block := range b.weights {
			m.admit(block)
		}
		return
	}
	for j := range m.size {
		m.Set = append(m.Set, int32(j))
	}
}

// Select chooses the working set by a score for each coordinate: all whose score
// is infinite, and as many again of those with the highest positive scores, but
// at least so many coordinates. A block has the sum of its scores, and counts as the root of its size.
// It reports whether no positive score was left out.
func (m *Model) Select(scores []float64, least int) (complete bool) {
	scores = scores[:m.size]
	if b := m.blocks; b != nil {
		scores, least, b.chosen = b.sum(scores), 1+int(float64(least)*math.Sqrt(float64(len(b.weights))/float64(m.size))), b.chosen[:0]
	}
	waiting, active := m.scores[:0], 0
	for _, score := range scores {
		if score > math.MaxFloat64 {
			active++
		} else if score > 0 {
			waiting = append(waiting, score)
		}
	}
	room, bar := max(active, least), math.SmallestNonzeroFloat64
	// A support beyond the rank is mostly surplus, which only the Gram form sheds quickly.
	if m.crowded = active > m.rank; m.crowded && m.blocks == nil && 4*active < 3*m.hessian.capacity && !m.hessian.Holds(m.size+m.free) {
		room = min(room, m.hessian.capacity-m.free-active)
	}
	if complete = len(waiting) <= room; !complete {
		bar = largest(waiting, room)
	}
	m.Set = m.Set[:0]
	for unit, score := range scores {
		if score > bar || score == bar && room > 0 {
			if score == bar {
				room-- // ties must not flood the set
			}
			m.admit(unit)
		}
	}
	return complete
}

func (m *Model) admit(unit int) {
	b := m.blocks
	if b == nil {
		m.Set = append(m.Set, int32(unit))
		return
	}
	first := len(m.Set)
	m.Set = append(m.Set, b.members(unit)...)
	b.chosen = append(b.chosen, span{first: first, end: len(m.Set), weight: b.weights[unit], block: unit})
}

// largest returns the kth largest of v, counted from 1, and reorders v.
func largest(v []float64, k int) float64 {
	for low, high := 0, len(v)-1; low < high; {
		pivot, i, j := v[(low+high)/2], low, high
		for i <= j {
			for v[i] > pivot {
				i++
			}
			for v[j] < pivot {
				j--
			}
			if i <= j {
				v[i], v[j] = v[j], v[i]
				i, j = i+1, j-1
			}
		}
		if k-1 <= j {
			high = j
		} else if low = i; k-1 < i {
			break
		}
	}
	return v[k-1]
}
