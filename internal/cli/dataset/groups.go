package dataset

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/spec"
)

// groupPenalty returns the term of a linear model whose groups of x, or whose weights
// for such groups, are d. The columns of the model's table can fill those.
func groupPenalty(s *spec.Spec, d *spec.Data) *spec.Term {
	for _, t := range s.Terms {
		groups := t.Args["groups"]
		if LossTerm(s) != nil && groups != nil && groups.Groups.Data != nil && len(t.Operator) == 0 &&
			(groups.Groups.Data == d || t.Weights != nil && t.Weights.Data == d) {
			return t
		}
	}
	return nil
}

// groupColumns makes each column of the table one group, where no file gives the groups.
// It reports whether that has filled all of the unbound data.
func (r *reader) groupColumns(unbound []*spec.Data) bool {
	if len(unbound) == 0 {
		return true
	}
	samples := LossTerm(r.spec).Operator[0].Matrix
	table, outputs := r.items[samples], 1
	for _, size := range r.spec.Variable.Shape[1:] {
		outputs *= r.lengthOf(size)
	}
	var groups matrix.Groups
	var weights []float64
	next := 0
	for _, in := range table.Inputs {
		members := make([]int, in.Width()*outputs)
		for k := range members {
			members[k], next = next, next+1
		}
		// The root of its size gives each group the same chance to enter (Yuan and Lin, 2006).
		groups, weights = append(groups, members), append(weights, math.Sqrt(float64(in.Width())))
	}
	for _, d := range unbound {
		if !table.Inputs.Categorical() || !slices.Contains(unbound, groupPenalty(r.spec, d).Args["groups"].Groups.Data) {
			return false
		}
		item := &Item{File: table.File}
		if r.items[d] = item; isArray(d) {
			item.Array = matrix.Array[float64]{Shape: []int{len(weights)}, Data: weights}
			r.notef("no file gives %s, so each group's weight is the square root of its number of columns", d.Name)
		} else {
			item.Groups = groups
			r.notef("no file gives %s, so each column of %s is one group, with all its indicators", d.Name, table.File)
		}
	}
	return true
}

// lengthOf returns a size as the data that has been read binds it.
func (r *reader) lengthOf(size spec.Size) int {
	sizes := map[string]int{}
	for d, it := range r.items {
		for axis, length := range it.Shape() {
			sizes[d.Shape[axis].String()] = length
		}
	}
	length, _ := size.Value(sizes)
	return length
}
