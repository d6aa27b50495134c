package lower

import (
	"cmp"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen/reduce/value"
	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
)

// affine is an expression multiplied out: a sum of pieces, and a constant. A piece is a chain of
// linear operations on a root, which is a variable or a function that is not affine.
type affine struct {
	pieces   []*formula.Node
	constant *formula.Node
}

// isRoot reports whether a chain ends at n. The sum of a function counts as one, so that it needs only one new unknown.
func (l *lowering) isRoot(n *formula.Node) bool {
	if n.Op == formula.Sum && n.Scalar() {
		return l.isSummand(n.X())
	}
	return !n.Op.Linear()
}

// isSummand reports whether n is a function that a term sums.
func (l *lowering) isSummand(n *formula.Node) bool {
	return n.Op > formula.Operator && !n.Constant && l.simplify(n).ID == n.ID
}

func (l *lowering) root(piece *formula.Node) *formula.Node {
	for !l.isRoot(piece) {
		piece = piece.X()
	}
	return piece
}

func (l *lowering) affine(n *formula.Node) affine {
	if a, known := l.affines[n.ID]; known {
		return a
	}
	var a affine
	switch simpler := l.simplify(n); {
	case n.Constant:
		a.constant = n
	case simpler.ID != n.ID:
		a = l.affine(simpler)
	case l.isRoot(n):
		a = affine{[]*formula.Node{n}, l.Filled(n.Shape, 0)}
	case n.Op == formula.Add:
		a = l.withDifferences(l.plus(l.affine(n.Args[0]), l.affine(n.X())))
	case l.fillsIn(n):
		a = l.sparsely(n)
	default:
		a = l.through(l.affine(n.X()), func(x *formula.Node) *formula.Node { return l.Redo(n, x) })
	}
	if len(a.pieces) > mostMaps || l.maps > mostMaps { // the error follows
		l.maps, a.pieces = mostMaps+1, a.pieces[:min(len(a.pieces), 1)]
	}
	l.affines[n.ID] = a
	return a
}

// through applies a linear operation to each part of a.
func (l *lowering) through(a affine, f func(*formula.Node) *formula.Node) affine {
	result := affine{make([]*formula.Node, 0, len(a.pieces)), f(a.constant)}
	for _, piece := range a.pieces {
		if piece = f(piece); !piece.Constant {
			result.pieces = append(result.pieces, piece)
		}
	}
	return result
}

func (l *lowering) times(k *formula.Node, a affine) affine {
	return l.through(a, func(x *formula.Node) *formula.Node { return l.Mul(k, x) })
}

func (l *lowering) negated(a affine) affine { return l.times(l.Number(-1), a) }

// factored returns the constant that n multiplies something by, element by element, and that something.
func (l *lowering) factored(n *formula.Node) (factor, rest *formula.Node) {
	for factor = l.Number(1); n.Op == formula.Mul && !n.Constant; n = n.X() {
		factor = l.Mul(factor, n.Args[0])
	}
	return factor, n
}

// plus returns a + c, with pieces that differ only by a factor joined.
func (l *lowering) plus(a, c affine) affine {
	bare := func(n *formula.Node) int {
		for n.Op == formula.Mul {
			n = n.X()
		}
		return n.ID
	}
	places := map[int]int{}
	for i, piece := range a.pieces {
		places[bare(piece)] = i
	}
	sum := affine{slices.Clone(a.pieces), l.Add(a.constant, c.constant)}
	for _, piece := range c.pieces {
		if i, met := places[bare(piece)]; met && !sum.pieces[i].Constant {
			first, _ := l.factored(sum.pieces[i])
			second, rest := l.factored(piece)
			sum.pieces[i] = l.Mul(l.Add(first, second), rest)
		} else {
			sum.pieces = append(sum.pieces, piece)
		}
	}
	sum.pieces = slices.DeleteFunc(sum.pieces, func(piece *formula.Node) bool { return piece.Constant })
	return sum
}

// withDifferences joins a last piece such as x[:-1] with its opposite x[1:] into diff(x), which methods know more about.
func (l *lowering) withDifferences(a affine) affine {
	shortened := func(piece *formula.Node) (factor, slice *formula.Node) {
		factor, slice = l.factored(piece)
		if slice.Op != formula.Slice || slice.Axis != 0 || !slice.Step.Is(1) || !slice.X().Shape[0].Minus(slice.Shape[0]).Is(1) {
			return nil, nil
		}
		return factor, slice
	}
	last := len(a.pieces) - 1
	if last < 1 {
		return a
	}
	factor, slice := shortened(a.pieces[last])
	for i := 0; slice != nil && i < last; i++ {
		if opposite, other := shortened(a.pieces[i]); other != nil && other.X().ID == slice.X().ID && l.Neg(opposite).ID == factor.ID {
			if slice.Start.Is(0) {
				factor = opposite
			}
			a.pieces[i] = l.Mul(factor, l.Diff(slice.X(), 1))
			return affine{a.pieces[:last], a.constant}
		}
	}
	return a
}

// leading returns the literal factor of the piece that says most about a: that of matrix data, or else of the first variable.
func (l *lowering) leading(a affine) float64 {
	best, literal := 0, 1.0
	for i, piece := range a.pieces {
		score := 0
		if root := l.root(piece); root.Op == formula.Variable {
			score = -slices.Index(l.spec.Blocks, l.blocks[root.ID])
		}
		if hasMatrix(piece) {
			score += len(l.spec.Blocks)
		}
		if i == 0 || score > best {
			best, literal = score, literalOf(piece)
		}
	}
	return literal
}

// literalOf returns the number by which a piece is multiplied last.
func literalOf(piece *formula.Node) float64 {
	if !piece.Scaled() {
		return 1
	}
	if k := piece.Args[0]; k.Op == formula.Number {
		return k.Value
	}
	return literalOf(piece.Args[0])
}

func hasMatrix(piece *formula.Node) bool {
	for ; piece.Op.Linear() && piece.Op != formula.Product; piece = piece.X() {
	}
	return piece.Op == formula.Product
}

// oriented returns a or -a, whichever has a leading factor above 0, and the sign that it took.
func (l *lowering) oriented(a affine) (affine, float64) {
	if l.leading(a) < 0 {
		return l.negated(a), -1
	}
	return a, 1
}

// mapsOf returns the pieces of a as operators on blocks.
func (l *lowering) mapsOf(a affine) (maps []spec.Map) {
	for _, piece := range a.pieces {
		root := l.root(piece)
		if root.Op != formula.Variable {
			root = l.standIn(root)
		}
		maps = append(maps, spec.Map{Block: l.blocks[root.ID], Operator: l.operators(piece)})
	}
	if maps == nil { // all has cancelled, but a term needs an argument
		x := l.model.Variables[0].Node
		zero := &formula.Node{Op: formula.Mul, Args: []*formula.Node{l.Number(0), l.Broadcast(l.Total(x), a.constant.Shape)}, Shape: a.constant.Shape}
		maps = []spec.Map{{Block: l.blocks[x.ID], Operator: l.operators(zero)}}
	}
	return maps
}

// text returns a as a formula.
func (l *lowering) text(a affine) string {
	const most = 8 // pieces that are worth reading
	var words []string
	for _, piece := range a.pieces[:min(len(a.pieces), most)] {
		words = append(words, l.overUnknowns(piece).String())
	}
	if len(a.pieces) > most {
		words = append(words, "...")
	}
	if !a.constant.Is(0) || words == nil {
		words = append(words, a.constant.String())
	}
	return strings.ReplaceAll(strings.Join(words, " + "), "+ -", "- ")
}

// overUnknowns returns a piece with the new unknown in place of its function.
func (l *lowering) overUnknowns(piece *formula.Node) *formula.Node {
	if !l.isRoot(piece) {
		return l.Redo(piece, l.overUnknowns(piece.X()))
	}
	return cmp.Or(l.standIns[piece.ID], piece)
}

// operators returns the chain of a piece, in the order applied.
func (l *lowering) operators(piece *formula.Node) []*spec.Operator {
	if l.isRoot(piece) || l.maps > mostMaps {
		return nil
	}
	l.maps++
	x := piece.X()
	own := l.Operators(piece, l.pos())
	if piece.Op == formula.Broadcast && x.Op == formula.Reshape && onlyPads(x) { // broadcast adds leading axes itself
		x = x.X()
		own[0].In = value.Operand(x.Shape)
	}
	return slices.Concat(l.operators(x), own)
}

func onlyPads(reshape *formula.Node) bool {
	added := len(reshape.Shape) - len(reshape.X().Shape)
	return added > 0 && reshape.Shape[added:].Equal(reshape.X().Shape)
}

func (l *lowering) offset(a affine) *spec.Number {
	if a.constant.Is(0) {
		return nil
	}
	return new(l.Field(l.Neg(a.constant), l.pos()))
}
