package operator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// span is a range of slices along an axis. Its zero value is the whole array.
type span struct {
	axis       int
	start, end ir.Expr
}

// spanOf returns the range that l, a Slice or Place of step 1, picks from or fills in the whole array.
func spanOf(l *Linear, d *Definition, part []ir.Expr) span {
	if !l.Is(d) {
		return span{}
	}
	axis, given := l.Spec.Args["axis"].Int, l.scope.Shape(l.Spec.Args["range"].Shape)
	if !ir.Is(given[1], 1) {
		return span{}
	}
	return span{axis, given[0], ir.Add(given[0], part[axis])}
}

func (s span) apartFrom(t span) bool {
	return s.start != nil && t.start != nil && s.axis == t.axis && (ir.SurelyAtMost(s.end, t.start) || ir.SurelyAtMost(t.end, s.start))
}

// classes numbers the spans so that those which differ in number share no element. If it cannot, all get 0.
func classes(spans []span) (numbers []int, count int) {
	var distinct []span
	for _, s := range spans {
		i := slices.Index(distinct, s)
		if i < 0 && slices.ContainsFunc(distinct, func(t span) bool { return !s.apartFrom(t) }) {
			return make([]int, len(spans)), 1
		}
		if i < 0 {
			i, distinct = len(distinct), append(distinct, s)
		}
		numbers = append(numbers, i)
	}
	return numbers, len(distinct)
}

// boundOfSum bounds the squared norm of a sum of maps. Those that read and fill separate slices are the blocks of a
// matrix, whose norm is at most that of the matrix B of their norms; and B'B is bounded by its largest sum of a row.
func boundOfSum(parts []Product) ir.Expr {
	read, filled := make([]span, len(parts)), make([]span, len(parts))
	for k, part := range parts {
		if _, rest := part.withoutScalars(); len(rest) > 0 {
			first, last := rest[0], rest[len(rest)-1]
			read[k], filled[k] = spanOf(first, Slice, first.Out), spanOf(last, Place, last.In)
		}
	}
	column, columns := classes(read)
	row, rows := classes(filled)
	norms, rowSums := make([]ir.Expr, len(parts)), slices.Repeat([]ir.Expr{ir.F(0)}, rows)
	for k, part := range parts {
		norms[k] = ir.Sqrt(part.SquaredNorm())
		rowSums[row[k]] = ir.Add(rowSums[row[k]], norms[k])
	}
	if rows*columns == 1 {
		return ir.Square(rowSums[0])
	}
	sums := slices.Repeat([]ir.Expr{ir.F(0)}, columns)
	for k, norm := range norms {
		sums[column[k]] = ir.Add(sums[column[k]], ir.Mul(norm, rowSums[row[k]]))
	}
	return ir.Max(sums[0], sums[1:]...)
}
