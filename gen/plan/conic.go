package plan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method/conic"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/term"
)

// What a first-order method is expected to need decides how much the cones may cost before it.
const (
	// Constraints on matrix data may keep it from ever reaching the tolerance. Others take it some thousands of passes.
	passesOnData, passesOnStructure = 1e6, 1e4
	// quickWork is the flops of an iteration that are always worth spending.
	quickWork = cheapWork / 10
	// Beyond these unknowns, even writing out and ordering a cone program is too dear: that of a
	// mathematical program, and that of a problem which the first-order method is sure to solve.
	mostInProgram, mostElsewhere = 4_000_000, 20_000
	mostEntriesElsewhere         = 8_000_000
	// mostProbed is the most unknowns for which a transform is written out in full.
	mostProbed = 2000
)

const (
	// mostBesideCones is the most terms for which a second method is written. Its code is long for each.
	// Where all terms are smooth or merge into one prox, that code is shorter, and the method is the better one.
	mostBesideCones, mostInOneProx = 40, 150
	// mostWithAuxiliaries is the most unknowns for which interior_point bears the dense rows of a polyhedral set.
	mostWithAuxiliaries = 300
)

// program reports whether the problem is a mathematical program: some constraint is left that R cannot take.
func (o outline) program() bool { return slices.ContainsFunc(o.H, (*term.Term).Constraint) }

// image reports whether all that couples the unknowns is operators on an array, with some penalty on them.
func (o outline) image() bool {
	return o.rows == 0 && !o.hasQuadratic() && !o.sequential() &&
		slices.ContainsFunc(o.H, func(t *term.Term) bool { return !t.Constraint() && !cmp.Or(t.Absorbed, t).Direct() })
}

// suitsCones reports whether the general interior-point method is likely to beat interior_point, whose
// strength is dense or banded structure in one variable, and which needs room between two bounds.
func (o outline) suitsCones() bool {
	return len(o.Variables(o.X)) > 1 || slices.ContainsFunc(o.H, func(t *term.Term) bool {
		switch m := t.Matrix(); {
		case !t.Constraint():
			return false
		case t.Each == nil && !t.Round:
			return o.unknowns > mostWithAuxiliaries
		case m != nil:
			return m.Sparse || t.Ranged()
		}
		return !t.Direct() && len(o.Spec.Blocks) > 0
	})
}

// takesCones reports whether auto may choose conic.
func (o outline) takesCones() bool {
	m := o.Spec.Method
	return conic.Accepts(o.Problem) == nil && len(strayFields(m, &conic.Method)) == 0 && !m.Distributed()
}

// conesFirst returns the limits within which conic is to run before a first-order method, or nil if never.
func (o outline) conesFirst() *conic.Limits {
	work, onData, several := o.factorWork(), o.rows > 0 || o.hasQuadratic(), len(o.Variables(o.X)) > 1
	l := &conic.Limits{Unknowns: mostInProgram, Entries: conic.MostEntries, Flops: quickWork, Passes: passesOnStructure}
	switch {
	case !o.takesCones():
		return nil
	case len(o.H) == 0 && len(o.F) > 0: // one prox suits the other methods, which also gain from a warm start
		return nil
	case o.image() && !o.program() && work > cheapWork: // sweeps are hard to beat
		return nil
	case o.program() && onData:
		l.Flops, l.Passes = bearableWork, passesOnData
	case !o.program() && !onData && !several && len(o.F) > 0 && o.sparsity() < operator.Grid:
		l.Unknowns, l.Entries, l.Passes = mostElsewhere, mostEntriesElsewhere, 0 // denoising on a graph, whose factor fills in
	case o.program() && !o.image(), !onData && o.sequential():
	case o.sized() && work <= cheapWork && onData, o.kinkedData() && several:
		l.Flops = cheapWork
	case !o.sized() && onData: // what interior_point would be given, were the sizes known
		if l.Unknowns, l.Entries, l.Flops, l.Passes = mostElsewhere, mostEntriesElsewhere, cheapWork, 0; o.kinkedData() {
			l.Flops = bearableWork
		}
	case work <= bearableWork || o.program() || several:
		l.Unknowns, l.Entries, l.Passes = mostElsewhere, mostEntriesElsewhere, 0
	default:
		return nil
	}
	if slices.ContainsFunc(o.products(), operator.Product.Probed) {
		l.Unknowns = mostProbed
	}
	if o.sized() && o.unknowns > float64(l.Unknowns) {
		return nil
	}
	return l
}

// withCones puts conic alone where it belongs among some proposals: first if a second method would be too long.
func (o outline) withCones(list []proposal) []proposal {
	many := len(o.Terms) > mostBesideCones && len(o.H) > 0 || len(o.Terms) > mostInOneProx
	if tooLarge := o.sized() && !o.program() && o.factorWork() > bearableWork; !many || tooLarge || !o.takesCones() {
		return list
	}
	reason := fmt.Sprintf("there are %d terms, and conic takes the least code for each", len(o.Terms))
	return slices.Insert(list, 0, proposal{method: spec.Method{Algorithm: spec.Conic}, reasons: []string{reason}})
}

// racedWithCones lists conic among the candidates, of which the first was to run after it if ahead is set.
func (o outline) racedWithCones(able []spec.Method, ahead bool) []spec.Method {
	cones := spec.Method{Algorithm: spec.Conic}
	switch {
	case len(able) == 0 || able[0].Algorithm == spec.Conic:
		return able
	case ahead:
		return slices.Insert(withoutCones(able), 0, cones)
	case able[0].Algorithm == spec.InteriorPoint && o.takesCones():
		return slices.Insert(withoutCones(able), 1, cones)
	}
	return able
}

func withoutCones(methods []spec.Method) []spec.Method {
	return slices.DeleteFunc(methods, func(m spec.Method) bool { return m.Algorithm == spec.Conic })
}

func conesReason(limits *conic.Limits) string {
	worth := fmt.Sprintf("%.0e flops", limits.Flops)
	if limits.Passes > 0 {
		worth += fmt.Sprintf(", or a solve as long as %.0e passes", limits.Passes)
	}
	return "the constructor orders the factorisation of the cone program; conic runs if an iteration takes at most " + worth +
		", and the other method if not, or if conic stalls"
}
