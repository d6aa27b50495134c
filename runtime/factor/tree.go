package factor

// triangle is a pattern with its rows renumbered. Row k lists, for each entry
// whose larger index is k, the smaller index and the entry's place in the input.
type triangle struct {
	start         []int32
	other, source []int32
}

func newTriangle(rowStart []int, col, order []int32) triangle {
	n := len(order)
	rank := inverted(order)
	t := triangle{make([]int32, n+2), make([]int32, len(col)), make([]int32, len(col))}
	for i, r := range rank {
		for _, j := range col[rowStart[i]:rowStart[i+1]] {
			t.start[max(r, rank[j])+2]++
		}
	}
	for k := range n {
		t.start[k+2] += t.start[k+1]
	}
	for i, r := range rank {
		for e := rowStart[i]; e < rowStart[i+1]; e++ {
			cursor := &t.start[max(r, rank[col[e]])+1]
			t.other[*cursor], t.source[*cursor] = min(r, rank[col[e]]), int32(e)
			*cursor++
		}
	}
	t.start = t.start[:n+1]
	return t
}

func (t *triangle) row(k int32) []int32 { return t.other[t.start[k]:t.start[k+1]] }

func inverted(order []int32) []int32 {
	rank := make([]int32, len(order))
	for k, i := range order {
		rank[i] = int32(k)
	}
	return rank
}

// eliminationTree returns, for each column of L, its first row below the diagonal.
func (t *triangle) eliminationTree() []int32 {
	n := len(t.start) - 1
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
	n := len(t.start) - 1
	start, rows = make([]int32, n+2), make([]int32, len(t.other))
	for _, j := range t.other[:t.start[n]] {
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
