package vrtos

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/runtime/support"
	"github.com/proxgen/proxgen/templates/scope"
)

// Name returns the method as results give it.
func (v *writer) Name() string {
	name := fmt.Sprintf("vrtos with %s", v.method.Estimator)
	if v.swept != nil {
		name += " and swept blocks"
	}
	if v.scaled() {
		name += ", scaled"
	}
	if v.shards != nil {
		name += ", lock-free"
	}
	return name
}

// Iteration returns a step in the paper's notation, and the blocks.
func (v *writer) Iteration() []string {
	lines := []string{
		"draw rows; for each block B that they touch, with its copy Y_B:",
		"  v = change in the rows' gradients + d_B mean",
		"  Y_B += prox of gamma d_B (k g_B + ridge) at 2z - Y_B - gamma v, minus z",
		"z = the mean of each element's k copies, with the weights 1 / d_B",
	}
	if v.sole {
		lines = []string{
			"draw rows; for each block B that they touch:",
			"  v = change in the rows' gradients + d_B mean",
			"  z_B = prox of gamma d_B (g_B + ridge) at z_B - gamma v",
		}
	}
	if v.swept != nil {
		lines = []string{
			"draw rows; for each element B that they touch, with its copy Y_B:",
			"  v = change in the rows' gradients + d_B mean",
			"  Y_B += prox of gamma d_B (g_B + ridge) at 2z - Y_B - gamma v, minus z",
			"every T steps, for every larger block B:",
			"  Y_B += prox of gamma d_B g_B at 2z - Y_B, minus z",
			"z = the mean of each element's copies, with the weights 1 / d_B",
		}
	}
	if v.shards != nil {
		lines = append(lines, "each thread steps its own columns and blocks; a round of rows takes its slopes at one z")
	}
	for _, p := range v.penalties {
		lines = append(lines, "blocks: "+p.String())
	}
	if e := v.elements; e != nil {
		line := "blocks: single elements"
		for _, t := range e.terms {
			line += fmt.Sprintf(", with %v", t)
		}
		lines = append(lines, line)
	}
	return lines
}

// Steps returns the step rule.
func (v *writer) Steps() []string {
	rule := "gamma = 1 / (3 (Lmax / batch + (1 - 1/batch) nu))"
	if len(v.explicit) > 0 {
		rule += ", with max d_B times the smoothness of the terms on x added to both"
	}
	if given := v.method.Step; given != nil {
		rule = "gamma = " + scope.Describe(*given)
	}
	lines := []string{rule, "d_B = 1, as the data is dense", fmt.Sprint("sampling: ", v.Sampling)}
	if v.Matrix.Sparse {
		lines[1] = "d_B = 1 / the probability that a step touches B"
	}
	if v.swept != nil {
		lines[1] += fmt.Sprintf("; but %d T for a larger block", lightness)
		lines = append(lines, "T = the steps whose rows have twice as many entries as the larger blocks, or fewer if a column is heavy")
	} else if !v.sole {
		lines = append(lines, "k = the number of families of disjoint blocks, by greedy colouring")
	}
	if v.scaled() {
		lines = append(lines, "each element's step is gamma over its column's mean square; Lmax and nu are those of the scaled columns")
	}
	if v.frame.Term != nil {
		lines = append(lines, "the full columns are centred implicitly")
	}
	if v.shards != nil {
		lines = append(lines, fmt.Sprintf("a round has 1 / (gamma nu) rows, and at most %d", support.LongestRound))
	}
	return lines
}

// Cost returns the time and memory of an iteration.
func (v *writer) Cost() string {
	cost := "the drawn rows and the blocks that they touch"
	if !v.Matrix.Sparse || slices.ContainsFunc(v.penalties, func(p penalty) bool { _, ok := p.(*whole); return ok }) {
		cost = "the drawn rows and every block"
	}
	if v.swept != nil {
		cost = "the drawn rows, and every block once in T steps"
	}
	if !v.saga() {
		cost += ", and a full gradient with probability batch/n"
	}
	if cost += "; a number remembered for each row"; !v.sole {
		cost += ", and a copy of each block"
	}
	return cost
}
