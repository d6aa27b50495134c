// Package newton solves the quasi-definite systems of an interior-point method.
//
// It first eliminates nodes of which no two are neighbours: the variables of a
// linear program, say, which leaves the normal equations. Dense columns stay out of
// that step, so they fill nothing. What is left goes to a sparse factorisation.
package newton

import (
	"errors"
	"math"

	"github.com/proxgen/proxgen/runtime/factor"
)

// Pattern is the structure of a symmetric matrix with a full diagonal.
type Pattern struct {
	Signs []int8 // of the diagonal, 1 or -1
	// Safe marks the nodes whose own diagonal makes a good pivot. No entry joins
	// two of them that have one sign.
	Safe []bool
	// Nodes from Helpers on only express a term of low rank, and have units of their own.
	Helpers int
	I, J    []int32 // the entries off the diagonal, each pair once; those of unsafe nodes may repeat
}

// Plan is the symbolic part of a System. Its memory follows the pattern.
type Plan struct {
	signs []int8
	kept  []int32 // the nodes that are left for the factorisation
	early []int32 // those that are eliminated first: by rising degree, and then the panel's

	// Values lie in one array: the rows of the early nodes, the entries between kept
	// nodes, and the panel. Columns count kept nodes.
	place  []int32 // of each entry of the pattern
	start  []int32 // of each sparse early row, and then of each kept row
	col    []uint32
	sparse int     // early nodes outside the panel
	runs   []run   // of those
	across []int32 // the columns of the panel, a dense block for the fullest early rows

	// Where products and entries go among the values of the Schur complement.
	pairSlots             []uint32
	keptSlots, panelSlots []int32
	diagonal              []int32
	entries               int
	mixed                 []bool // a kept node has a kept neighbour of the other sign

	analysis *factor.Analysis
	forming  float64 // multiplications to form the Schur complement, in scalar time
}

// run is some consecutive early nodes of one degree.
type run struct{ first, count, degree int }

// Nonzeros returns the entries of the whole factor.
func (p *Plan) Nonzeros() int { return p.analysis.Nonzeros() + len(p.place) + len(p.early) }

// Flops returns the operations of one factorisation.
func (p *Plan) Flops() float64 {
	width := float64(len(p.across))
	return p.analysis.Flops() + 2*float64(len(p.pairSlots)) + float64(len(p.early)-p.sparse)*width*width
}

// Bytes returns the memory of a System.
func (p *Plan) Bytes() float64 {
	return 20*float64(p.analysis.Nonzeros()) + 32*float64(p.entries) + 8*float64(p.size()+len(p.across)*len(p.across)) +
		4*float64(len(p.pairSlots)) + 8*(2*krylovSize+12)*float64(len(p.kept))
}

// size returns the number of values.
func (p *Plan) size() int { return len(p.col) + (len(p.early)-p.sparse)*len(p.across) }

// FactorTime and SolveTime are estimates, in scalar multiplications.
func (p *Plan) FactorTime() float64 {
	const vectorSpeed, perEntry = 16, 4
	return p.forming + p.analysis.Flops()/vectorSpeed + perEntry*float64(p.analysis.Nonzeros())
}

// SolveTime is as FactorTime.
func (p *Plan) SolveTime() float64 { return float64(p.analysis.Nonzeros() + 3*len(p.place)) }

// Effort estimates the time of an iteration.
func (p *Plan) Effort() float64 { return p.FactorTime() + 3*p.SolveTime() }

// Another plan is tried if an iteration takes secondThoughts times as long as a pass
// over the pattern, so that the attempt costs little beside the solve, or if the
// cliques alone take half of that. It must be
// clearGain times as fast, since eliminating early is the more stable.
const (
	secondThoughts = 60
	clearGain      = 1.3
)

var errTooLarge = errors.New("the Newton system has more entries than an int32 can count")

// NewPlan chooses what to eliminate early, and orders the rest. It fails with
// factor.ErrInterrupted soon after stop, which may be nil, returns true.
func NewPlan(pattern *Pattern, stop func() bool) (*Plan, error) {
	if len(pattern.I) > math.MaxInt32/8 {
		return nil, errTooLarge
	}
	degree := make([]int32, len(pattern.Signs))
	for k, i := range pattern.I {
		degree[i]++
		degree[pattern.J[k]]++
	}
	first, second := choose(pattern, degree, 1), choose(pattern, degree, -1)
	if 2*second.cost < first.cost { // rows first is the less stable, where variables are free
		first = second
	}
	best, err := build(pattern, degree, first.early, stop)
	if err != nil || best != nil && (len(best.early) == 0 || max(best.Effort(), 2*best.forming) < secondThoughts*float64(len(pattern.I)+len(degree))) {
		return best, err
	}
	other, err := build(pattern, degree, make([]bool, len(degree)), stop)
	if best == nil || err != nil || clearGain*other.Effort() < best.Effort() {
		return other, err
	}
	return best, nil
}

// choice is a set of nodes to eliminate early, and a rough price of what follows.
type choice struct {
	early []bool
	cost  float64
}

// A node is dense if its degree exceeds denseDegree, and denseRatio times the mean.
const (
	denseDegree = 32
	denseRatio  = 8
)

// choose takes the safe nodes of one sign that are not dense, and then those of the
// other sign that have no neighbour among them.
func choose(pattern *Pattern, degree []int32, sign int8) choice {
	var sum, count [2]float64
	side := func(i int) int { return int(pattern.Signs[i]+1) / 2 }
	for i, d := range degree {
		if pattern.Safe[i] && d > 0 {
			sum[side(i)] += float64(d)
			count[side(i)]++
		}
	}
	var limit [2]int32
	for s := range limit {
		limit[s] = int32(min(math.MaxInt32, max(denseDegree, denseRatio*sum[s]/max(count[s], 1))))
	}
	c := choice{early: make([]bool, len(degree))}
	for i, d := range degree {
		c.early[i] = pattern.Safe[i] && d <= limit[side(i)]
	}
	for k, i := range pattern.I {
		if j := pattern.J[k]; c.early[i] && c.early[j] {
			if pattern.Signs[i] == sign {
				i = j
			}
			c.early[i] = false
		}
	}
	// A kept variable will make its clique too, but only among the kept nodes.
	kept := 0.0
	for _, early := range c.early {
		if !early {
			kept++
		}
	}
	for i, d := range degree {
		if c.early[i] || pattern.Signs[i] > 0 {
			c.cost += float64(d) * min(float64(d), kept)
		}
	}
	c.cost *= kept // fewer nodes fill less
	return c
}

// Signs returns those of the pattern.
func (p *Plan) Signs() []int8 { return p.signs }
