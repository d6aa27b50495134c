package survival

import (
	"math"

	"github.com/proxgen/proxgen/runtime/groups"
)

// Tree writes the logarithms of the risk sums for a cone program. Each node is the log of a
// sum of exponentials of its children, which are scores or earlier nodes, each plus a shift.
type Tree struct {
	Children *groups.Layout // of each node; the nodes are numbered after the scores
	Shifts   []float64      // of each child
	Masses   []float64      // what the log likelihood has of each node
}

// Tree returns that of the bound rows, among n scores. It allocates.
func (r *RiskSets) Tree(n int) *Tree {
	t := &Tree{Children: &groups.Layout{Start: []int{0}}}
	child := func(place int32, factor float64) {
		if place >= 0 && factor > 0 {
			t.Children.Member, t.Shifts = append(t.Children.Member, place), append(t.Shifts, math.Log(factor))
		}
	}
	node := func(mass float64) int32 {
		t.Children.Start, t.Masses = append(t.Children.Start, len(t.Shifts)), append(t.Masses, mass)
		return int32(n + len(t.Masses) - 1)
	}
	later, start := int32(-1), 0
	for k := range r.times {
		now := &r.times[k]
		rows, stages := r.rows[start:now.end], r.stages(now)
		for _, row := range rows {
			child(row.index, row.event)
		}
		ending := node(0)
		for _, row := range rows {
			child(row.index, row.weight-row.event)
		}
		for range stages { // each puts one more share of the events back at risk
			child(later, 1)
			child(ending, 1/float64(stages))
			later = node(now.events / float64(stages))
		}
		start = now.end
	}
	return t
}
