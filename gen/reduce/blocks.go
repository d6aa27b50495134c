package reduce

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Layout is x as a list of blocks, and the argument of each term as a sum with at most one map of each.
type Layout struct {
	Blocks    []*spec.Block // in the order in which results hold them
	Arguments map[*spec.Term][]spec.Map

	// Intercept says that there are two blocks, and that the second is only ever added to
	// every row of a loss's argument. Results hold it apart from the first.
	Intercept bool
}

// Arrange returns the layout of s, whether that has one variable or several.
func Arrange(s *spec.Spec) Layout {
	l := Layout{Blocks: slices.Clone(s.Blocks), Arguments: map[*spec.Term][]spec.Map{}}
	if len(s.Blocks) == 0 {
		return ofOneVariable(s)
	}
	for _, t := range s.Terms {
		l.Arguments[t] = gathered(t, l.Blocks)
	}
	if len(l.Blocks) != 2 {
		return l
	}
	for _, order := range [][]*spec.Block{{l.Blocks[0], l.Blocks[1]}, {l.Blocks[1], l.Blocks[0]}} {
		if l.shifts(order[0], order[1]) {
			l.Blocks, l.Intercept = order, true
			for _, t := range s.Terms {
				l.Arguments[t] = gathered(t, order)
			}
			break
		}
	}
	return l
}

// ofOneVariable makes the intercept a block, which a broadcast adds to every term that has a target.
func ofOneVariable(s *spec.Spec) Layout {
	x := &spec.Block{Pos: s.Variable.Pos, Name: "x", GoName: "X", Shape: s.Variable.Shape}
	l := Layout{Blocks: []*spec.Block{x}, Arguments: map[*spec.Term][]spec.Map{}}
	intercept := &spec.Block{Pos: x.Pos, Name: "intercept", GoName: "Intercept", Shape: x.Shape[1:]}
	for _, t := range s.Terms {
		if l.Arguments[t] = []spec.Map{{Block: x, Operator: t.Operator}}; s.Variable.Intercept && t.Target != nil {
			broadcast := &spec.Operator{Pos: t.Pos, Kind: &operator.Broadcast.OperatorKind, In: operand(intercept), Out: t.Shape}
			l.Arguments[t], l.Intercept = append(l.Arguments[t], spec.Map{Block: intercept, Operator: []*spec.Operator{broadcast}}), true
		}
	}
	if l.Intercept {
		l.Blocks = append(l.Blocks, intercept)
	}
	return l
}

// operand returns the shape in which operators take a block.
func operand(b *spec.Block) spec.Shape {
	if len(b.Shape) == 0 {
		return spec.Shape{spec.Fixed(1)}
	}
	return b.Shape
}

// gathered returns the maps of t in the order of the blocks, with those of one block added into one.
func gathered(t *spec.Term, blocks []*spec.Block) []spec.Map {
	return byBlock(t.Maps, blocks, t.Pos, t.Shape)
}

func byBlock(written []spec.Map, blocks []*spec.Block, pos spec.Pos, shape spec.Shape) (maps []spec.Map) {
	for _, block := range blocks {
		var parts [][]*spec.Operator
		for _, m := range written {
			if m.Block == block {
				parts = append(parts, m.Operator)
			}
		}
		if len(parts) > 1 {
			of := spec.Args{"of": {Pos: pos, Operators: parts}}
			parts = [][]*spec.Operator{{{Pos: pos, Kind: &operator.Add.OperatorKind, Args: of, In: operand(block), Out: shape}}}
		}
		if len(parts) == 1 {
			maps = append(maps, spec.Map{Block: block, Operator: parts[0]})
		}
	}
	return maps
}

// shifts reports whether c is an intercept beside x: one number for each column of x, added to the rows of some losses.
func (l Layout) shifts(x, c *spec.Block) (used bool) {
	columns := operand(x)[1:]
	if !operand(c).Equal(operand(&spec.Block{Shape: columns})) {
		return false
	}
	for t, maps := range l.Arguments {
		if t.AtMost != nil && slices.ContainsFunc(slices.Concat(maps, t.AtMost.Maps), func(m spec.Map) bool { return m.Block == c }) {
			return false
		}
		i := slices.IndexFunc(maps, func(m spec.Map) bool { return m.Block == c })
		if i < 0 {
			continue
		}
		broadcast := len(maps[i].Operator) == 1 && maps[i].Operator[0].Kind == &operator.Broadcast.OperatorKind
		if used = true; !broadcast || len(maps) == 1 || t.Target == nil || len(columns) > 0 && !t.Shape[1:].Equal(columns) {
			return false
		}
	}
	return used
}

// Terms binds the spec's terms to a scope, which it tells of the blocks.
func (l Layout) Terms(sc *scope.Scope) []*term.Term {
	sc.Blocks = l.Blocks
	terms := make([]*term.Term, len(sc.Spec.Terms))
	for i, t := range sc.Spec.Terms {
		maps := l.Arguments[t]
		if x := l.Blocks[0].Shape; l.Intercept && len(maps) > 1 && len(x) > 1 && !t.Shape[1:].Equal(x[1:]) {
			sc.Errorf(t.Pos, "there is an intercept for each column of x, %v, but the argument of %s has the shape %v", x, t.Kind.Name, t.Shape)
			maps = maps[:1]
		}
		terms[i] = term.New(sc, t, l.sum(sc, maps))
		if terms[i].Shifted = l.Intercept && len(maps) > 1; t.AtMost != nil {
			terms[i] = l.epigraph(sc, terms[i])
		}
	}
	return terms
}

func (l Layout) sum(sc *scope.Scope, maps []spec.Map) (sum operator.Sum) {
	for _, m := range maps {
		sum = append(sum, operator.Map{Block: slices.Index(l.Blocks, m.Block), Product: operator.New(sc, m.Operator)})
	}
	return sum
}

// epigraph returns the constraint that a term keeps to its bound.
func (l Layout) epigraph(sc *scope.Scope, f *term.Term) *term.Term {
	bound := f.Spec.AtMost
	maps := byBlock(bound.Maps, l.Blocks, bound.Pos, bound.Shape)
	if len(sc.Spec.Blocks) == 0 && !bound.Constant {
		maps = []spec.Map{{Block: l.Blocks[0], Operator: bound.Operator}}
	}
	if Gather.Accepts(f) {
		f = Gather.Apply(f)
	}
	return term.Epigraph(f, l.sum(sc, maps))
}

// Name is the way back for points: it lists the blocks that the user named, as they lie in results.
func Name(p *problem.Problem) {
	for _, block := range p.Spec.Blocks {
		if k := slices.Index(p.Blocks, block); block.Name != "" {
			values := p.Best[k].View()
			if values == nil { // an intercept that is one number
				values = p.Program.BestIntercept.Expr()
			}
			p.Program.Variables.Add(p.Program.Name, "Variables", ir.Named{Name: block.Name, GoName: block.GoName, Values: values, Shape: p.Shape(block.Shape)})
		}
	}
}
