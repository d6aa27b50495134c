package factor

import (
	"errors"
	"fmt"
	"math"
)

// Analysis is the plan for factorising sparse matrices of one pattern. It takes
// memory in proportion to the pattern, not to the factor, so its figures can
// decide whether to go on. Several factorisations may share it.
type Analysis struct {
	order    []int32 // the row of the matrix at each pivot
	lower    triangle
	parent   []int32
	count    []int32
	nonzeros int
	flops    float64
}

// Analyze orders a symmetric n x n pattern by approximate minimum degree, with
// nearly full rows last. If the factor is dear, it also tries minimum fill.
//
// Row i has entries in the columns col[rowStart[i]:rowStart[i+1]], in any order.
// Each stands for both (i, j) and (j, i), so give one triangle only; entries for
// the same pair are summed, and a missing diagonal entry is zero. The slices are
// not kept. The error says where they are malformed.
func Analyze(n int, rowStart []int, col []int32) (*Analysis, error) {
	return AnalyzeUntil(nil, n, rowStart, col)
}

// ErrInterrupted is the error of an analysis that was stopped.
var ErrInterrupted = errors.New("factor: the analysis was interrupted")

// AnalyzeUntil is Analyze, but calls stop every few milliseconds, and gives up once that returns true.
func AnalyzeUntil(stop func() bool, n int, rowStart []int, col []int32) (*Analysis, error) {
	if err := checkPattern(n, rowStart, col); err != nil {
		return nil, err
	}
	col = col[:rowStart[n]]
	if nearlyFull(n, rowStart, col) {
		order := make([]int32, n)
		for k := range order {
			order[k] = int32(k)
		}
		return analyzeInOrder(order, rowStart, col), nil
	}
	// From so many flops for each entry, an ordering takes less time than a factorisation.
	const dear = 1500
	var best *Analysis
	for _, by := range [...]criterion{leastDegree, leastMeanFill} {
		order := greedyOrder(n, rowStart, col, by, stop)
		if order == nil {
			return nil, ErrInterrupted
		}
		if a := analyzeInOrder(order, rowStart, col); best == nil || a.flops < best.flops {
			best = a
		}
		if best.flops < dear*float64(n+len(col)) {
			break
		}
	}
	return best, nil
}

// nearlyFull reports whether no ordering could save as much as it costs.
func nearlyFull(n int, rowStart []int, col []int32) bool {
	const tiny, full = 4, 0.9
	least := full * float64(n) * float64(n) / 2
	if n <= tiny || float64(len(col)) < least {
		return n <= tiny
	}
	seen, distinct := make([]int32, n), 0
	for i := range int32(n) {
		for _, j := range col[rowStart[i]:rowStart[i+1]] {
			if seen[j] <= i {
				seen[j], distinct = i+1, distinct+1
			}
		}
	}
	return float64(distinct) >= least
}

// analyzeInOrder counts the factor that an order gives.
func analyzeInOrder(order []int32, rowStart []int, col []int32) *Analysis {
	n := len(order)
	lower := newTriangle(rowStart, col, order)
	parent := lower.eliminationTree()

	// A postorder has the same fill, and makes alike columns neighbours.
	a := &Analysis{order: make([]int32, n), parent: filled(n, none)}
	number := postorder(parent)
	for k, to := range number {
		a.order[to] = order[k]
		if parent[k] != none {
			a.parent[to] = number[parent[k]]
		}
	}
	lower.renumber(number)
	a.lower = lower
	a.count = a.lower.columnCounts(a.parent)
	for _, c := range a.count {
		a.nonzeros += int(c)
		a.flops += float64(c) * float64(c)
	}
	return a
}

func checkPattern(n int, rowStart []int, col []int32) error {
	switch {
	case n < 0 || len(rowStart) != n+1 || rowStart[0] != 0:
		return fmt.Errorf("factor: a pattern of order %d needs %d row starts, the first of them 0", n, n+1)
	case max(n, len(col)) > math.MaxInt32/2:
		return fmt.Errorf("factor: a pattern of order %d with %d entries is too large", n, len(col))
	}
	for i := range n {
		if rowStart[i+1] < rowStart[i] || rowStart[i+1] > len(col) {
			return fmt.Errorf("factor: row %d runs from entry %d to %d of %d", i, rowStart[i], rowStart[i+1], len(col))
		}
		for _, j := range col[rowStart[i]:rowStart[i+1]] {
			if j < 0 || int(j) >= n {
				return fmt.Errorf("factor: row %d has column %d, outside 0 to %d", i, j, n-1)
			}
		}
	}
	return nil
}

// Nonzeros returns the number of entries of the factor, diagonal included. Each
// takes about 20 bytes, and 4 flops in a solve.
func (a *Analysis) Nonzeros() int { return a.nonzeros }

// Flops returns the number of operations of one factorisation.
func (a *Analysis) Flops() float64 { return a.flops }

// supernodes returns the first column of each run that is stored as one dense
// panel, and n at the end. A few stored zeros are the price of larger panels.
func (a *Analysis) supernodes() []int32 {
	n := int32(len(a.order))
	var first []int32
	entries := 0 // of the panel in hand, without stored zeros
	for j, end := int32(0), int32(0); j < n; j = end {
		own := int(a.count[j])
		for end = j + 1; end < n && a.parent[end-1] == end && a.count[end] == a.count[end-1]-1; end++ {
			own += int(a.count[end])
		}
		if j > 0 && a.parent[j-1] != none && a.parent[j-1] < end {
			rows := int(end - first[len(first)-1])
			stored := rows*(rows-1)/2 + rows*int(a.count[end-1])
			if zeros := 1 - float64(entries+own)/float64(stored); zeros < min(0.6, 0.04+5/float64(rows)) {
				entries += own
				continue
			}
		}
		first, entries = append(first, j), own
	}
	return append(first, n)
}
