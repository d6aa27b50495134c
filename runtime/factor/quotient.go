package factor

import "math"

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
	stamp    int32 // the last step that met this node

	next, previous int32 // among the variables of one score, or of one hash
	member, last   int32 // the chain of the variables that are ordered with this one
}

// quotient is the state of a minimum degree ordering.
type quotient struct {
	nodes     []node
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
	nodes := q.nodes
	eachEdge(n, rowStart, col, func(i, j int32) { nodes[i].degree++; nodes[j].degree++ })
	lists := make([]int32, 2*len(col))
	for i := range nodes {
		size := nodes[i].degree
		nodes[i], lists = node{list: lists[:0:size], weight: 1, member: none, last: int32(i)}, lists[size:]
	}
	eachEdge(n, rowStart, col, func(i, j int32) {
		nodes[i].list = append(nodes[i].list, j)
		nodes[j].list = append(nodes[j].list, i)
	})
	limit := max(16, int(10*math.Sqrt(float64(n))))
	for i := range nodes {
		q.compared++
		distinct := nodes[i].list[:0]
		for _, j := range nodes[i].list {
			if q.seen[j] != q.compared {
				q.seen[j], distinct = q.compared, append(distinct, j)
			}
		}
		if nodes[i].list = distinct; len(distinct) > limit {
			nodes[i].weight, full = 0, append(full, int32(i))
		}
	}
	for i := range nodes {
		if v := &nodes[i]; v.weight > 0 {
			for _, j := range v.list {
				v.degree += nodes[j].weight
			}
			v.score = 2 * v.degree
			q.link(int32(i))
			q.remaining++
		}
	}
	return q, full
}

func eachEdge(n int, rowStart []int, col []int32, visit func(i, j int32)) {
	for i := range int32(n) {
		for _, j := range col[rowStart[i]:rowStart[i+1]] {
			if i != j {
				visit(i, j)
			}
		}
	}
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
