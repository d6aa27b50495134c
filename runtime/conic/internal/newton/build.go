package newton

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/factor"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

// build lays out the elimination of the early nodes. It returns nil if their
// cliques are out of all proportion to the pattern.
func build(pattern *Pattern, degree []int32, early []bool, stop func() bool) (*Plan, error) {
	p := &Plan{signs: pattern.Signs}
	rank := p.sortNodes(degree, early)
	touching := p.listByKept(pattern, early, rank)
	p.choosePanel(degree, &touching)

	pairs := 0.0
	for _, i := range p.early[:p.sparse] {
		pairs += float64(degree[i]) * float64(degree[i]+1) / 2
	}
	// Beyond this many products for each entry, dense panels in the factor do better.
	const mostPairs, always = 64, 1 << 16
	width := float64(len(p.across))
	if all := pairs + width*width/2; all > math.MaxInt32/4 || all > always+mostPairs*float64(len(pattern.I)) {
		return nil, nil
	}
	p.forming = pairs + float64(len(p.early)-p.sparse)*width*width/(2*kernel.ProductSpeed)
	p.placeEntries(pattern, degree, &touching)
	rowStart, col := p.complement(int(pairs), &touching)
	var err error
	p.analysis, err = factor.AnalyzeUntil(stop, len(p.kept), rowStart, col)
	return p, err
}

// sortNodes lists the kept and the early nodes, and returns each one's place in its list.
func (p *Plan) sortNodes(degree []int32, early []bool) []int32 {
	most, count := int32(0), 0
	for i, d := range degree {
		if early[i] {
			most, count = max(most, d), count+1
		}
	}
	next := make([]int32, most+2)
	for i, d := range degree {
		if early[i] {
			next[d+1]++
		}
	}
	for d := range most {
		next[d+1] += next[d]
	}
	nodes, rank := make([]int32, len(degree)), make([]int32, len(degree))
	p.early, p.kept = nodes[:count:count], nodes[count:count]
	for i := range degree {
		if !early[i] {
			rank[i], p.kept = int32(len(p.kept)), append(p.kept, int32(i))
		}
	}
	// Neighbouring nodes often share a row, and each update of it would wait for the last.
	const streams = 4
	stride := (len(degree) + streams - 1) / streams
	for first := range stride {
		for i := first; i < len(degree); i += stride {
			if d := degree[i]; early[i] {
				rank[i], p.early[next[d]] = next[d], int32(i)
				next[d]++
			}
		}
	}
	return rank
}

// incidence lists the entries of the pattern under their first kept node.
type incidence struct {
	start []int32
	links []link
}

// link is an entry, and its other node: an early one, or ^ a kept one.
type link struct{ entry, other int32 }

func (t *incidence) row(k int) []link { return t.links[t.start[k]:t.start[k+1]] }

func (p *Plan) listByKept(pattern *Pattern, early []bool, rank []int32) incidence {
	ends := func(k int) (owner, other int32) {
		i, j := pattern.I[k], pattern.J[k]
		switch {
		case early[i]:
			return rank[j], rank[i]
		case early[j]:
			return rank[i], rank[j]
		}
		return min(rank[i], rank[j]), ^max(rank[i], rank[j])
	}
	t := incidence{make([]int32, len(p.kept)+2), make([]link, len(pattern.I))}
	for k := range t.links {
		owner, _ := ends(k)
		t.start[owner+2]++
	}
	for k := range p.kept {
		t.start[k+2] += t.start[k+1]
	}
	for k := range t.links {
		owner, other := ends(k)
		t.links[t.start[owner+1]] = link{int32(k), other}
		t.start[owner+1]++
	}
	return t
}

// choosePanel puts the fullest early rows into a dense block, as many as saves most time.
func (p *Plan) choosePanel(degree []int32, t *incidence) {
	const leastDegree, leastGain = 6, 500
	p.sparse = len(p.early)
	if p.sparse == 0 || degree[p.early[p.sparse-1]] < leastDegree {
		return
	}
	last := make([]int32, len(p.kept)) // the fullest early neighbour, plus 1
	joining := make([]int32, len(p.early)+1)
	for k := range p.kept {
		for _, l := range t.row(k) {
			last[k] = max(last[k], l.other+1)
		}
		joining[last[k]]++
	}
	// The times of forming the complement and of about eight products with vectors.
	width, scalar, best := 0.0, 0.0, float64(leastGain)
	for e := len(p.early) - 1; e >= 0 && degree[p.early[e]] >= leastDegree; e-- {
		d := float64(degree[p.early[e]])
		width, scalar = width+float64(joining[e+1]), scalar+d*d/2+8*d
		dense := float64(len(p.early)-e)*(width*width/24+2*width+16) + 2*width*width
		if scalar-dense > best {
			p.sparse, best = e, scalar-dense
		}
	}
	for k, e := range last {
		if int(e) > p.sparse {
			p.across = append(p.across, int32(k))
		}
	}
}

// placeEntries gives each entry its place among the values. Columns come out rising.
func (p *Plan) placeEntries(pattern *Pattern, degree []int32, t *incidence) {
	p.start = make([]int32, p.sparse+len(p.kept)+1)
	for e, i := range p.early[:p.sparse] {
		p.start[e+1] = p.start[e] + degree[i]
		if e == 0 || degree[i] != degree[p.early[e-1]] {
			p.runs = append(p.runs, run{first: e, degree: int(degree[i])})
		}
		p.runs[len(p.runs)-1].count++
	}
	listed := len(pattern.I)
	for _, i := range p.early[p.sparse:] {
		listed -= int(degree[i])
	}
	p.place, p.col, p.mixed = make([]int32, len(pattern.I)), make([]uint32, listed), make([]bool, len(p.kept))
	next := append([]int32(nil), p.start[:p.sparse]...)
	end, column := p.start[p.sparse], 0
	for k, i := range p.kept {
		for _, l := range t.row(k) {
			switch {
			case l.other < 0:
				p.place[l.entry], p.col[end] = end, uint32(^l.other)
				end++
				if p.signs[i] != p.signs[p.kept[^l.other]] {
					p.mixed[k], p.mixed[^l.other] = int(i) < pattern.Helpers, int(p.kept[^l.other]) < pattern.Helpers
				}
			case int(l.other) < p.sparse:
				p.place[l.entry], p.col[next[l.other]] = next[l.other], uint32(k)
				next[l.other]++
			default:
				p.place[l.entry] = int32(listed + (int(l.other)-p.sparse)*len(p.across) + column)
			}
		}
		p.start[p.sparse+k+1] = end
		if column < len(p.across) && int(p.across[column]) == k {
			column++
		}
	}
}

// complement returns the pattern of the upper triangle of the Schur complement, and
// records where each product and entry goes in it.
func (p *Plan) complement(pairs int, t *incidence) (rowStart []int, col []int32) {
	kept, width := len(p.kept), len(p.across)
	p.pairSlots, p.panelSlots = make([]uint32, pairs), make([]int32, 0, width*(width+1)/2)
	p.keptSlots, p.diagonal = make([]int32, 0, len(p.col)-int(p.start[p.sparse])), make([]int32, kept)
	next := make([]int32, p.sparse+1) // the next pair of each early node
	for e := range p.sparse {
		d := p.start[e+1] - p.start[e]
		next[e+1] = next[e] + d*(d+1)/2
	}
	rowStart = make([]int, kept+1)
	rows := rowBuilder{slot: make([]uint32, kept), col: make([]int32, 0, kept+2*len(p.place))}
	across := p.across
	for k := range kept {
		rows.begin(kept - k)
		p.diagonal[k] = rows.find(int32(k))
		if len(across) > 0 && int(across[0]) == k {
			for _, j := range across {
				p.panelSlots = append(p.panelSlots, rows.find(j))
			}
			across = across[1:]
		}
		for _, l := range t.row(k) {
			if e := l.other; e < 0 {
				p.keptSlots = append(p.keptSlots, rows.find(^e))
			} else if int(e) < p.sparse {
				rest := p.col[p.place[l.entry]:p.start[e+1]]
				rows.findAll(p.pairSlots[next[e]:], rest)
				next[e] += int32(len(rest))
			}
		}
		rowStart[k+1] = len(rows.col)
	}
	p.entries = len(rows.col)
	return rowStart, rows.col
}

// rowBuilder lists the distinct columns of one row after another.
type rowBuilder struct {
	col   []int32
	slot  []uint32 // the last place of each column, plus 1
	first uint32   // the place where the row in hand begins
}

// begin starts a row of at most width entries.
func (b *rowBuilder) begin(width int) {
	b.col, b.first = slices.Grow(b.col, width+1), uint32(len(b.col))
}

// find returns the place of column j in the row, and adds it if it is new.
func (b *rowBuilder) find(j int32) int32 {
	if b.slot[j] <= b.first {
		b.col = append(b.col, j)
		b.slot[j] = uint32(len(b.col))
	}
	return int32(b.slot[j] - 1)
}

// findAll is find for many columns, without a branch that would be mispredicted.
func (b *rowBuilder) findAll(places, columns []uint32) {
	col, slot, end := unchecked.Of(b.col[:cap(b.col)]), unchecked.Of(b.slot), uint32(len(b.col))
	places = places[:len(columns)]
	for q, j := range columns {
		at := slot[j]
		isNew := uint32(int32(at-b.first-1) >> 31) // all ones or 0
		col[end] = int32(j)
		end -= isNew
		at += (end - at) & isNew
		slot[j], places[q] = at, at-1
	}
	b.col = b.col[:end]
}
