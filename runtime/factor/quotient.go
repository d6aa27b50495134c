package factor

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

const none = -1

// node is a vertex of the quotient graph. It starts as a variable. When it is
// eliminated it becomes an element, which stands for the clique of its neighbours.
type node struct {
	// list holds a variable's elements and then its variables, or an element's variables.
	list     []int32
	elements int32
	weight   int32 // how many alike variables this one stands for; 0 if it is none
	degree   int32 // a variable's bound, or an element's total weight; 0 once absorbed
	score    int32 // under which a variable is filed: twice its degree, or less
	outside  int32 // an element's weight outside the pivot's clique, or a variable's hash
	stamp    int32 // the last step that measured this element

	next, previous int32 // among the variables of one score, or of one hash
	member, last   int32 // the chain of the variables that are ordered with this one
}

// quotient is the state of a minimum degree ordering.
type quotient struct {
	nodes     []node
	free      []int32 // the weight of each variable outside the clique, and 0 for all else
	byScore   []int32
	byHash    []int32
	seen      []int // marks for comparing lists
	compared  int
	lowest    int32 // no variable has a smaller score
	remaining int32
	step      int32
	clique    []int32
	arena     []int32
}

// newQuotient builds the graph of a pattern, and returns apart the rows so full
// that they would slow every step and be ordered last anyway.
func newQuotient(n int, rowStart []int, col []int32) (q *quotient, full []int32) {
	q = &quotient{nodes: make([]node, n), byScore: filled(2*n+1, none), seen: make([]int, n), clique: make([]int32, 0, n)}
	q.byHash = filled(1<<int(math.Log2(float64(n+1))), none)
	end, lists := neighbours(n, rowStart, col)
	limit, first, seen := max(16, int(10*math.Sqrt(float64(n)))), int32(0), unchecked.Of(q.seen)
	for i := range int32(n) {
		q.compared++
		list, distinct := lists[first:end[i]:end[i]], 0
		seen[uint32(i)] = q.compared
		for _, j := range list {
			if seen[uint32(j)] != q.compared {
				seen[uint32(j)], list[distinct] = q.compared, j
				distinct++
			}
		}
		q.nodes[i], first = node{list: list[:distinct], weight: 1, degree: int32(distinct), member: none, last: i}, end[i]
		if distinct > limit {
			q.nodes[i].weight, full = 0, append(full, i)
		}
	}
	for _, i := range full {
		for _, j := range q.nodes[i].list {
			q.nodes[j].degree--
		}
	}
	q.free = end
	for i := range int32(n) {
		v := &q.nodes[i]
		if q.free[i] = v.weight; v.weight > 0 {
			v.score = 2 * v.degree
			q.link(i)
			q.remaining++
		}
	}
	return q, full
}

// neighbours lists each entry under its row and under its column, and returns where each list ends.
func neighbours(n int, rowStart []int, col []int32) (end, lists []int32) {
	end, lists = make([]int32, n+1), make([]int32, 2*len(col))
	next, listed := unchecked.Of(end), unchecked.Of(lists)
	for _, j := range col {
		next[uint32(j)+1]++
	}
	for i := range n {
		end[i+1] += end[i] + int32(rowStart[i+1]-rowStart[i])
	}
	for i := range int32(n) {
		row := col[rowStart[i]:rowStart[i+1]]
		end[i] += int32(copy(lists[end[i]:], row))
		for _, j := range row {
			listed[uint32(next[uint32(j)])] = i
			next[uint32(j)]++
		}
	}
	return end[:n], lists
}

func filled(n int, value int32) []int32 {
	v := make([]int32, n)
	for i := range v {
		v[i] = value
	}
	return v
}

// link files variable i under its score.
func (q *quotient) link(i int32) {
	v := &q.nodes[i]
	v.previous, v.next = none, q.byScore[v.score]
	if v.next != none {
		q.nodes[v.next].previous = i
	}
	q.byScore[v.score], q.lowest = i, min(q.lowest, v.score)
}

func (q *quotient) unlink(v *node) {
	if v.next != none {
		q.nodes[v.next].previous = v.previous
	}
	if v.previous != none {
		q.nodes[v.previous].next = v.next
	} else {
		q.byScore[v.score] = v.next
	}
}

// attach orders variable i, and those that it stands for, together with host.
func (q *quotient) attach(host *node, i int32) {
	v := &q.nodes[i]
	q.nodes[host.last].member, host.last = i, v.last
	v.weight, v.list = 0, nil
}

// keep returns a lasting copy of list, in old if it fits. Blocks of the arena
// are left to the collector, which frees them once their elements are absorbed.
func (q *quotient) keep(old, list []int32) []int32 {
	if len(list) > cap(old) {
		if len(list) > len(q.arena) {
			q.arena = make([]int32, max(len(list), min(len(q.nodes), 4096)))
		}
		old, q.arena = q.arena[:0:len(list)], q.arena[len(list):]
	}
	return append(old[:0], list...)
}
