package factor

import (
	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

// triangle is a pattern with its rows renumbered. Row k lists, for each entry
// whose larger index is k, the smaller index and the entry's place in the input.
type triangle struct {
	spans         []span
	other, source []int32
}

// span is where a row's entries lie.
type span struct{ first, end int32 }

func newTriangle(rowStart []int, col, order []int32) triangle {
	t := triangle{make([]span, len(order)), make([]int32, len(col)), make([]int32, len(col))}
	ranks := inverted(order)
	rank, spans, other, source := unchecked.Of(ranks), unchecked.Of(t.spans), unchecked.Of(t.other), unchecked.Of(t.source)
	for i, r := range ranks {
		for _, j := range col[rowStart[i]:rowStart[i+1]] {
			spans[uint32(max(r, rank[uint32(j)]))].end++
		}
	}
	first := int32(0)
	for k, s := range t.spans {
		t.spans[k], first = span{first, first}, first+s.end
	}
	for i, r := range ranks {
		for e, j := range col[rowStart[i]:rowStart[i+1]] {
			q := rank[uint32(j)]
			s := &spans[uint32(max(r, q))]
			other[uint32(s.end)], source[uint32(s.end)] = min(r, q), int32(rowStart[i]+e)
			s.end++
		}
	}
	return t
}

func (t *triangle) row(k int32) []int32 { return t.other[t.spans[k].first:t.spans[k].end] }

// renumber gives the rows new numbers, under which each entry's larger index stays the larger.
func (t *triangle) renumber(number []int32) {
	spans := make([]span, len(number))
	for k, to := range number {
		spans[to] = t.spans[k]
	}
	for e, j := range t.other {
		t.other[e] = number[j]
	}
	t.spans = spans
}

func inverted(order []int32) []int32 {
	rank := make([]int32, len(order))
	for k, i := range order {
		rank[i] = int32(k)
	}
	return rank
}

// eliminationTree returns, for each column of L, its first row below the diagonal.
func (t *triangle) eliminationTree() []int32 {
	n := len(t.spans)
	parent, shortcut := filled(n, none), filled(n, none)
	for k := range int32(n) {
		for _, i := range t.row(k) {
			for i != k {
				next := shortcut[i]
				shortcut[i] = k
				if next == none {
					parent[i], next = k, k
				}
				i = next
			}
		}
	}
	return parent
}

// postorder returns new numbers under which every subtree is a range that ends in
// its root. Children keep their order.
func postorder(parent []int32) []int32 {
	size := filled(len(parent), 1)
	for i, p := range parent {
		if p != none {
			size[p] += size[i]
		}
	}
	// Once a node has its number, its size gives way to the end of the room left for its children.
	number, free := make([]int32, len(parent)), int32(len(parent))
	for i := len(parent) - 1; i >= 0; i-- {
		end := &free
		if parent[i] != none {
			end = &size[parent[i]]
		}
		number[i] = *end - 1
		*end -= size[i]
		size[i] = number[i]
	}
	return number
}

// columnCounts returns the number of entries in each column of L, diagonal
// included, in about the time of one pass over the pattern. The tree is in
// postorder.
//
// Row k of L is the union of the paths from its entries up to k. Marking +1 at
// each entry, -1 where it joins the path of the entry before, and -1 above k makes
// the sum over a subtree 1 just for the columns in that row (Gilbert, Ng and Peyton).
func (t *triangle) columnCounts(parent []int32) []int32 {
	n := int32(len(parent))
	start, rows := t.byColumns()
	count, previous, ancestor := make([]int32, n), filled(int(n), none), make([]int32, n)
	for j := range ancestor {
		ancestor[j] = int32(j)
	}
	for j := range n {
		if previous[j] == none {
			count[j]++ // the row has only its diagonal
		}
		for _, k := range rows[start[j]:start[j+1]] {
			if k == j {
				continue
			}
			count[j]++
			if join := previous[k]; join != none {
				for ancestor[join] != join {
					ancestor[join] = ancestor[ancestor[join]]
					join = ancestor[join]
				}
				count[join]--
			}
			previous[k] = j
		}
		if p := parent[j]; p != none {
			ancestor[j] = p
			count[p] += count[j] - 1
		}
	}
	return count
}

// byColumns lists the entries under their smaller index.
func (t *triangle) byColumns() (start, rows []int32) {
	n := len(t.spans)
	start, rows = make([]int32, n+2), make([]int32, len(t.other))
	for _, j := range t.other {
		start[j+2]++
	}
	for j := range n {
		start[j+2] += start[j+1]
	}
	for k := range int32(n) {
		for _, j := range t.row(k) {
			rows[start[j+1]] = k
			start[j+1]++
		}
	}
	return start, rows
}
