package groups

import "github.com/proxgen/proxgen/runtime/num"

// Regions finds the connected regions of a graph whose edges are groups of two.
type Regions struct {
	parent     []int32
	sum, total []float64
}

// NewRegions prepares for so many nodes.
func NewRegions(nodes int) *Regions {
	return &Regions{make([]int32, nodes), make([]float64, nodes), make([]float64, nodes)}
}

// Flatten sets dst to x, with each region at its weighted mean. The edges whose jump
// is 0 join the regions. Nil weights mean 1, and a region without weight keeps its values.
func Flatten[D, S, J num.Float](dst []D, r *Regions, edges *Layout, jumps []J, x []S, weights []float64) {
	parent := r.parent[:len(x)]
	for i := range parent {
		parent[i] = int32(i)
	}
	for g, jump := range jumps[:edges.Count()] {
		if ends := edges.Group(g); jump == 0 && len(ends) == 2 {
			r.join(ends[0], ends[1])
		}
	}
	for i, value := range x { // a parent comes before its children, and so points at its root already
		root, w := parent[parent[i]], 1.0
		if weights != nil {
			w = weights[i]
		}
		parent[i], r.sum[i], r.total[i] = root, 0, 0
		r.sum[root], r.total[root] = r.sum[root]+w*float64(value), r.total[root]+w
	}
	for i, root := range parent {
		if dst[i] = D(x[i]); r.total[root] > 0 {
			dst[i] = D(r.sum[root] / r.total[root])
		}
	}
}

// join is Rem's union with splicing (Patwary, Blair and Manne, 2010), which keeps each parent at or before its child.
func (r *Regions) join(a, b int32) {
	for parent := r.parent; parent[a] != parent[b]; {
		if parent[a] < parent[b] {
			a, b = b, a
		}
		next := parent[a]
		if parent[a] = parent[b]; next == a {
			return
		}
		a = next
	}
}
