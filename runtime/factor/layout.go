package factor

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// What dense panels cost beside narrow columns, in products.
const (
	panelOverhead = 400  // of each one
	panelScatter  = 0.75 // times the square of its rows below
	widestNarrow  = 64   // rows below; more take too many targets
	panelFlops    = 14   // for each entry of a factor, from which any panel repays
)

// narrowRoom returns how many products of narrow columns may be listed. Beyond a few
// for each entry of the factor, they would take more memory than it does.
func (a *Analysis) narrowRoom() int {
	if a.nonzeros > math.MaxInt32/8 {
		return 0 // their targets could not be counted
	}
	return max(1<<22, 2*a.nonzeros)
}

// divide returns the narrow columns, and the supernodes that are kept as panels. All
// that lies below a narrow column in the tree is narrow, so those can go first.
func (a *Analysis) divide(room int) (narrow []int32, panels []supernode) {
	n := len(a.order)
	narrow = make([]int32, 0, n)
	if a.flops <= panelFlops*float64(a.nonzeros) && a.flops <= 2*float64(room) {
		for j := range int32(n) {
			narrow = append(narrow, j)
		}
		return narrow, nil
	}
	first, abovePanel := a.supernodes(), make([]bool, n)
	for s, end := range first[1:] {
		products, wide := 0, false
		for j := first[s]; j < end; j++ {
			products, wide = products+int(a.count[j])*int(a.count[j]-1)/2, wide || abovePanel[j]
		}
		below := float64(a.count[end-1])
		if wide || products >= room || below > widestNarrow || float64(products) > panelScatter*below*below+panelOverhead {
			panels = append(panels, supernode{first: first[s], rows: end - first[s]})
			if p := a.parent[end-1]; p != none {
				abovePanel[p] = true
			}
			continue
		}
		room -= products
		for j := first[s]; j < end; j++ {
			narrow = append(narrow, j)
		}
	}
	return narrow, panels
}

// builder lays a factor out, row of L by row.
type builder struct {
	*Analysis
	*SparseLDL
	start, end []int32 // of each narrow column so far; end is 0 for the others
	next       []int32 // the place of its next target
}

// layOut places the narrow columns and then the panels among the values, fills in
// where each entry of the matrix goes, and returns the number of values.
func (f *SparseLDL) layOut(a *Analysis, room int) (size int) {
	n := len(a.order)
	narrow, panels := a.divide(room)
	all := make([]int32, 3*n)
	b := builder{a, f, all[:n], all[n : 2*n], all[2*n:]}
	products := 0
	for _, j := range a.schedule(narrow) {
		length, runs := a.count[j], f.narrow.runs
		if len(runs) == 0 || runs[len(runs)-1].length != length || runs[len(runs)-1].count == sortWindow {
			f.narrow.runs = append(runs, run{length: length})
		}
		f.narrow.runs[len(f.narrow.runs)-1].count++
		b.start[j], b.end[j], b.next[j] = int32(size), int32(size+1), int32(products)
		size, products = size+int(length), products+int(length)*int(length-1)/2
	}
	f.narrow.rows, f.narrow.targets = make([]uint32, size), make([]uint32, products)
	if len(panels) > 0 {
		size = f.wide.place(a, panels, size)
	}
	b.listRows(narrow[:0])
	return size
}

// place gives each panel its values, from size on, and returns where they end.
func (f *supernodal) place(a *Analysis, panels []supernode, size int) int {
	f.nodes, f.owner, f.position = panels, make([]int32, len(a.order)), make([]int32, len(a.order))
	width := func(s *supernode) int { return int(s.rows - 1 + a.count[s.first+s.rows-1]) }
	total := 0
	for s := range panels {
		total, f.widest = total+width(&panels[s]), max(f.widest, width(&panels[s]))
	}
	columns := make([]int32, total)
	for s := range panels {
		node := &panels[s]
		node.columns, columns, node.offset, node.stride = columns[:0:width(node)], columns[width(node):], size, width(node)
		if node.rows >= 16 {
			node.offset, node.stride = (size+7)&^7, kernel.Stride(width(node))
		}
		for k := node.first; k < node.first+node.rows; k++ {
			f.owner[k], node.columns = int32(s), append(node.columns, k)
		}
		size = node.offset + int(node.rows)*node.stride
	}
	return size
}

// listRows adds each row to the columns on the paths up from its entries.
func (b *builder) listRows(touched []int32) {
	rows, nodes, end := b.narrow.rows, b.wide.nodes, b.end
	for k := range int32(len(end)) {
		if touched = touched[:0]; end[k] != 0 {
			rows[b.start[k]] = uint32(k)
		}
		for e, last := b.lower.spans[k].first, b.lower.spans[k].end; e < last; e++ {
			i := b.lower.other[e]
			j := i
			for ; end[j] != 0 && rows[end[j]-1] != uint32(k); j = b.parent[j] {
				rows[end[j]], touched = uint32(k), append(touched, j)
				end[j]++
			}
			if end[j] == 0 {
				for s := &nodes[b.wide.owner[j]]; s.columns[len(s.columns)-1] < k; s = &nodes[b.wide.owner[b.parent[s.first+s.rows-1]]] {
					s.columns = append(s.columns, k)
				}
			}
			b.slots[b.lower.source[e]] = b.slot(i, k)
		}
		for _, j := range touched {
			above := rows[b.start[j]+1 : end[j]]
			targets := b.narrow.targets[b.next[j]:][:len(above)]
			for q, i := range above {
				if targets[q] = uint32(end[i] - 1); end[i] == 0 {
					targets[q] = uint32(b.slot(int32(i), k))
				}
			}
			b.next[j] += int32(len(above))
		}
	}
}

// slot returns the place of entry (k, i) of L, where k is the row that was listed last.
func (b *builder) slot(i, k int32) int {
	if b.end[i] != 0 {
		return int(b.end[i] - 1)
	}
	home := &b.wide.nodes[b.wide.owner[i]]
	column := len(home.columns) - 1
	if k < home.first+home.rows {
		column = int(k - home.first)
	}
	return home.offset + int(i-home.first)*home.stride + column
}
