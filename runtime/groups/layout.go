// Package groups lays out groups of a vector's elements, and holds the
// operations of a group norm: gather, scatter, shrinkage and value.
//
// This package is for generated code.
package groups

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Layout lists groups of the elements of a vector of length Size. Group g has
// the elements Member[Start[g]:Start[g+1]]. A Layout comes from one of the
// constructors and is read-only, so solvers may share it.
type Layout struct {
	Start  []int
	Member []int32
	Size   int

	minCover, maxCover int
	ungrouped          []int32
	// runs says that every group is an ascending run of adjacent elements.
	runs bool
}

// Reserve returns an error if the machine cannot hold a layout of size elements, each in
// about cover groups, along with the least that a solver of that size needs.
func Reserve(size int, cover float64) error {
	const perMember, perElement = 4 + 8, 4 + 4 + 8 + 2*8 // an index and a value; measures, a start, x and its best
	return solver.Reserve(float64(size) * (perMember*cover + perElement))
}

// Windows returns windows of the given length that start at 0 and at every
// multiple of length - overlap, until one reaches the end; that one is cut
// short. It panics unless 0 <= overlap < length.
func Windows(size, length, overlap int) *Layout {
	if overlap < 0 || overlap >= length {
		panic(fmt.Sprintf("groups: windows of length %d cannot overlap by %d", length, overlap))
	}
	count := (max(size-overlap, 1)-1)/(length-overlap) + 1
	l := &Layout{Start: make([]int, 1, count+1), Member: make([]int32, 0, size+(count-1)*overlap), Size: size}
	for first := 0; first < max(size-overlap, 1); first += length - overlap {
		for i := range min(length, size-first) {
			l.Member = append(l.Member, int32(first+i))
		}
		l.endGroup()
	}
	return l.measure()
}

// Axis returns the groups that run along the middle axis of a row-major array
// of shape [outer, length, inner], numbered row-major over outer and inner.
func Axis(outer, length, inner int) *Layout { return Axes([]int{outer, length, inner}, []int{1}) }

// Axes returns the groups that run along some rising axes of a row-major array.
// Groups are numbered row-major over the other axes, and members over these.
func Axes(shape, axes []int) *Layout {
	firsts, offsets, size := []int32{0}, []int32{0}, 1
	for axis, length := range slices.Backward(shape) {
		if slices.Contains(axes, axis) {
			offsets = repeated(offsets, length, size)
		} else {
			firsts = repeated(firsts, length, size)
		}
		size *= length
	}
	l := &Layout{Start: make([]int, 1, len(firsts)+1), Member: make([]int32, 0, size), Size: size}
	for _, first := range firsts {
		for _, offset := range offsets {
			l.Member = append(l.Member, first+offset)
		}
		l.endGroup()
	}
	return l.measure()
}

// repeated returns so many copies of positions, each stride further on than the last.
func repeated(positions []int32, times, stride int) []int32 {
	all := make([]int32, 0, times*len(positions))
	for k := range times {
		for _, p := range positions {
			all = append(all, p+int32(k*stride))
		}
	}
	return all
}

// Grid returns a group for each cell of a row-major h by w grid: the cell and
// its up to four neighbours, in ascending order.
func Grid(h, w int) *Layout {
	l := &Layout{Start: make([]int, 1, h*w+1), Member: make([]int32, 0, 5*h*w), Size: h * w}
	for i := range h {
		for j := range w {
			for _, cell := range [...][2]int{{i - 1, j}, {i, j - 1}, {i, j}, {i, j + 1}, {i + 1, j}} {
				if row, col := cell[0], cell[1]; 0 <= row && row < h && 0 <= col && col < w {
					l.Member = append(l.Member, int32(row*w+col))
				}
			}
			l.endGroup()
		}
	}
	return l.measure()
}

// FromLists checks and copies groups of the elements of a vector of the given
// size. Groups may overlap or be empty, but none may repeat a member.
func FromLists(lists matrix.Groups, size int) (*Layout, error) {
	if size < 0 || size > math.MaxInt32 {
		return nil, fmt.Errorf("groups cannot index %d elements; the most is %d", size, math.MaxInt32)
	}
	l := &Layout{Start: make([]int, 1, len(lists)+1), Size: size}
	lastGroup := make([]int, size) // counted from 1
	for g, members := range lists {
		for _, m := range members {
			if m < 0 || m >= size {
				return nil, fmt.Errorf("group %d: member %d is out of range: there are %d elements, counted from 0", g, m, size)
			}
			if lastGroup[m] == g+1 {
				return nil, fmt.Errorf("group %d: member %d is repeated", g, m)
			}
			lastGroup[m] = g + 1
			l.Member = append(l.Member, int32(m))
		}
		l.endGroup()
	}
	return l.measure(), nil
}

// Count returns the number of groups.
func (l *Layout) Count() int { return len(l.Start) - 1 }

// Total returns the sum of the groups' sizes: the length of the gathered vector.
func (l *Layout) Total() int { return len(l.Member) }

// Group returns the members of group g, without a copy.
func (l *Layout) Group(g int) []int32 { return l.Member[l.Start[g]:l.Start[g+1]] }

// MaxCover returns the most groups that share one element, which is the squared
// norm of [Gather]. The groups are disjoint if it is at most 1.
func (l *Layout) MaxCover() int { return l.maxCover }

// MinCover returns the fewest groups that hold any one element.
func (l *Layout) MinCover() int { return l.minCover }

// Ungrouped returns the elements that no group holds, without a copy.
func (l *Layout) Ungrouped() []int32 { return l.ungrouped }

// Packed returns the same groups as consecutive runs over the gathered vector.
func (l *Layout) Packed() *Layout {
	p := &Layout{Start: l.Start, Member: make([]int32, l.Total()), Size: l.Total()}
	for i := range p.Member {
		p.Member[i] = int32(i)
	}
	return p.measure()
}

func (l *Layout) endGroup() { l.Start = append(l.Start, len(l.Member)) }

// measure fills in the traits that follow from the members.
func (l *Layout) measure() *Layout {
	if cover := l.cover(); len(cover) > 0 {
		l.minCover, l.maxCover = slices.Min(cover), slices.Max(cover)
		for i, count := range cover {
			if count == 0 {
				l.ungrouped = append(l.ungrouped, int32(i))
			}
		}
	}
	l.runs = true
	for g := range l.Count() {
		members := l.Group(g)
		for k, m := range members {
			l.runs = l.runs && m == members[0]+int32(k)
		}
	}
	return l
}

// cover counts the groups that hold each element.
func (l *Layout) cover() []int {
	cover := make([]int, l.Size)
	for _, m := range l.Member {
		cover[m]++
	}
	return cover
}
