// Package lower makes terms and operators of the catalogue from formulas, as an expert would have written them.
// Only a function within another, or a second one in a constraint, needs a new unknown,
// and so do long sums whose matrix would be dense.
package lower

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/reduce/value"
	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/spec"
)

// mostMaps bounds the operators of all terms together. Products of sums are multiplied out, so a short spec can have very many.
const mostMaps = 20_000

type lowering struct {
	*value.Namer
	model  *formula.Model
	result *formula.Lowered
	spec   *spec.Spec

	place             *formula.Source // what is being lowered
	bounding          bool            // a function is being bounded, not minimised
	why               string          // for the terms that are being made
	arguments, bounds map[*spec.Term]string
	origins           map[*spec.Term]formula.Origin
	blocks            map[int]*spec.Block // by the ID of the variable
	derived           map[string]int      // places in result.Derived

	affines     map[int]affine
	simplified  map[int]*formula.Node
	standIns    map[int]*formula.Node // the new unknown for a function
	parts       []spec.DualPart       // what the nodes of multipliers stand for
	symmetric   map[int]bool          // the variables that no term yet keeps symmetric
	bounded     map[int]bool          // the variables that have a lower bound
	domains     []*formula.Node       // variables that a function needs to be at least 0
	nonnegative map[int]bool          // of constants
	maps        int
}

// Spec returns s with terms in place of its formulas, or s itself if it needs none. Its errors are spec.Errors.
func Spec(s *spec.Spec) (*spec.Spec, error) {
	if s.Formulas == nil || s.Formulas.Lowered != nil {
		return s, nil
	}
	lowered, formulas, model := *s, *s.Formulas, *s.Formulas.Model
	lowered.Formulas, formulas.Model, model.Lowered = &formulas, &model, &formula.Lowered{}
	lowered.Blocks, lowered.Duals, model.Assumptions = slices.Clone(s.Blocks), nil, slices.Clone(model.Assumptions)
	l := &lowering{
		model: &model, result: model.Lowered, spec: &lowered,
		origins: map[*spec.Term]formula.Origin{}, blocks: map[int]*spec.Block{}, derived: map[string]int{},
		affines: map[int]affine{}, simplified: map[int]*formula.Node{}, standIns: map[int]*formula.Node{},
		arguments: map[*spec.Term]string{}, bounds: map[*spec.Term]string{}, symmetric: map[int]bool{}, bounded: map[int]bool{},
	}
	l.Namer = value.NewNamer(&lowered, l.derive)
	for i, v := range model.Variables {
		l.blocks[v.ID], l.symmetric[v.ID] = s.Blocks[i], v.Symmetric
	}
	l.place = &formula.Source{Pos: formula.Pos(s.Method.Pos)}
	l.objective()
	l.result.Indirect = len(lowered.Blocks) > len(s.Blocks)
	l.constraints(s.Duals)
	l.completeVariables()
	if l.maps > mostMaps {
		return nil, spec.Errors{s.Errorf(s.Method.Pos, "multiplied out, the formulas have more than %d operators, which is the limit; make a variable of a sum that is used often", mostMaps)}
	}
	// A spec of terms lists the smooth ones first.
	order.By(lowered.Terms, func(a, b *spec.Term) int { return cmp.Compare(rank(a), rank(b)) })
	for _, t := range lowered.Terms {
		l.result.Origins = append(l.result.Origins, l.origins[t])
	}
	model.Builder, l.result.Infinite = *l.Builder, infinite(&model)
	mirror(&lowered)
	return &lowered, nil
}

func rank(t *spec.Term) int {
	if t.Smooth {
		return 0
	}
	return 1
}

func (l *lowering) derive(d formula.Derived) {
	if i, known := l.derived[d.Name]; known {
		l.result.Derived[i].Operator = true
		return
	}
	l.derived[d.Name], l.result.Derived = len(l.result.Derived), append(l.result.Derived, d)
}

func (l *lowering) pos() spec.Pos { return spec.Pos(l.place.Pos) }

// within lowers something in the name of another place, and for another reason, until the result is called.
func (l *lowering) within(place *formula.Source, why string) (leave func()) {
	outerPlace, outerWhy := l.place, l.why
	l.place, l.why = cmp.Or(place, l.place), why
	return func() { l.place, l.why = outerPlace, outerWhy }
}

func (l *lowering) add(t *spec.Term) *spec.Term {
	l.spec.Terms, l.origins[t] = append(l.spec.Terms, t), formula.Origin{Source: l.place, Why: l.why, Argument: l.arguments[t], Bound: l.bounds[t]}
	return t
}

// completeVariables adds what the variables need beyond the formulas.
func (l *lowering) completeVariables() {
	for _, v := range l.model.Variables {
		l.place, l.why = &formula.Source{Pos: v.Pos, Text: v.Name}, "it is symmetric"
		if l.symmetric[v.ID] && !v.Shape[0].Is(1) {
			l.box(l.Asymmetry(v.Node), l.Number(0), l.Number(0))
		}
		l.why = "a bound, which is met exactly, keeps it in the domain of a function"
		if !l.bounded[v.ID] && slices.ContainsFunc(l.domains, func(x *formula.Node) bool { return x.ID == v.ID }) {
			l.box(v.Node, l.Number(0), nil)
		}
	}
}

// infinite returns the data that is nothing but one side of inequalities.
func infinite(m *formula.Model) map[string]bool {
	var bounds []*formula.Node
	others := slices.Clone(m.Summands)
	for _, k := range m.Constraints {
		for _, side := range k.Sides {
			if side.Constant && k.Relation == formula.Rising {
				bounds = append(bounds, side)
			} else {
				others = append(others, side)
			}
		}
	}
	may := map[string]bool{}
	formula.Walk(func(n *formula.Node) { may[n.Name] = n.Op == formula.Data }, bounds...)
	formula.Walk(func(n *formula.Node) { delete(may, n.Name) }, others...)
	return may
}
