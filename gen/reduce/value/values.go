package value

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

var inputPkg = ir.Runtime("input")

// values is what a solver computes for its formulas. What depends on the data alone is
// computed at the start of Analyse, and what depends on params at the start of Tune.
type values struct {
	namer            *Namer
	scope            *scope.Scope
	ofData, ofParams *stage
	fields           map[int]ir.Expr // the arrays that are kept, by their ID
	uses             map[int]int
	point            map[string]scope.Array
}

// Bind derives what the terms of a spec refer to, and checks what its formulas assume. It comes before
// any term.
func Bind(sc *scope.Scope) {
	if sc.Spec.Formulas == nil {
		return
	}
	model := sc.Spec.Formulas
	v := &values{scope: sc, fields: map[int]ir.Expr{}, uses: map[int]int{}}
	v.namer = NewNamer(sc.Spec, v.define)
	roots := append(slices.Clone(model.Summands), model.Lowered.Constant)
	var arrays, operators []*formula.Node // that depend on params
	for _, d := range model.Lowered.Derived {
		if roots, v.namer.taken[d.Name] = append(roots, d.Node), true; d.Array && d.Node.Tuned && d.Operator {
			operators = append(operators, d.Node)
		} else if d.Array && d.Node.Tuned {
			arrays = append(arrays, d.Node)
		}
	}
	formula.Walk(func(n *formula.Node) {
		for _, arg := range n.Args {
			v.uses[arg.ID]++
		}
	}, roots...)
	v.ofData, v.ofParams = v.stage(sc.Analyse), v.stage(sc.Tune)
	tuned := len(arrays)+len(operators) > 0
	if tuned {
		v.ofParams.b = sc.Func("derive", "computes what the formulas make of the params.")
		v.ofParams.b.Func.Fails, v.ofParams.b.Func.Cold = true, true
	}
	v.derive(model)
	if tuned {
		v.follow(arrays, operators)
	}
	if sc.Constant != nil || model.Maximize {
		sc.Tune.Do(ir.Method(sc.Monitor, "Restate", cmp.Or(sc.Constant, ir.F(0)), ir.B(model.Maximize)))
	}
	if model.Lowered.Indirect {
		sc.Evaluate = v.evaluate
	}
}

func (v *values) stage(b *ir.Builder) *stage { return &stage{v, b, map[int]scope.Array{}} }

func (v *values) stageOf(n *formula.Node) *stage {
	if n.Tuned {
		return v.ofParams
	}
	return v.ofData
}

func (v *values) derive(model *spec.Formulas) {
	sc := v.scope
	tune := sc.Tune
	sc.Tune = v.ofParams.b // params are checked before they are used
	defer func() { sc.Tune = tune }()
	checked := map[string]bool{}
	for _, a := range model.Assumptions {
		if key := fmt.Sprint(a.Node.ID, a.Lower, a.Upper); !checked[key] {
			checked[key] = true
			v.check(a)
		}
	}
	for _, d := range model.Lowered.Derived {
		v.define(d)
	}
	if constant := model.Lowered.Constant; !constant.Is(0) {
		sc.Constant = sc.Number(v.namer.Field(constant, sc.Spec.Method.Pos), spec.Real, "the constant of the objective")
	}
	if model.Lowered.Indirect {
		formula.Walk(func(n *formula.Node) {
			if !n.Constant && n.Op.Linear() && n.Op != formula.Add && n.Op != formula.Mul {
				v.namer.Operators(n, spec.Pos{})
			}
		}, model.Summands...)
	}
}

func (v *values) check(a formula.Assumption) {
	sc, s, n := v.scope, v.stageOf(a.Node), a.Node
	rule := ir.Text(fmt.Sprintf("%s (%s:%d:%d)", a.Rule, sc.Program.Source, a.Pos.Line, a.Pos.Column))
	if n.Op == formula.Data { // before the terms' own checks, which do not know the place
		s = v.stage(sc.Bind)
	}
	var values ir.Expr
	switch {
	case n.Scalar():
		s.b.Try(inputPkg.Call("Param", ir.Text(n.String()), s.at(n).Parts[0], scope.Limit(a.Lower), scope.Limit(a.Upper), rule))
		return
	case n.Sparse:
		values = s.b.Alias("entries", sc.Elem, nil, sc.Data(v.namer.Matrix(n)), "Val")
	default:
		values = s.at(n).Stored(s.b, "values")
	}
	s.b.Try(inputPkg.Call("Within", ir.Text(n.String()), values, scope.Limit(a.Lower), scope.Limit(a.Upper), rule))
}

// store keeps the elements of a constant in a field.
func (v *values) store(n *formula.Node) ir.Expr {
	if v.fields[n.ID] == nil {
		s, name := v.stageOf(n), ir.Unexported(identifier(n))
		if a := s.at(n); n.Scalar() {
			v.fields[n.ID] = v.scope.Derive(s.b, name, n.String(), a.Parts[0])
		} else {
			v.fields[n.ID] = v.scope.Derived(name, n.String(), a.Size())
			a.Like(v.fields[n.ID]).Set(s.b, a)
			delete(s.known, n.ID)
		}
	}
	return v.fields[n.ID]
}

func (v *values) define(d formula.Derived) {
	sc, n := v.scope, d.Node
	switch {
	case sc.Defines(d.Name):
	case n.Sparse:
		transposed := scope.Object(ir.Derived, ir.Runtime("matrix").Type("Sparse", sc.Elem), ir.Unexported(identifier(n)), n.String())
		sc.Analyse.Do(ir.Runtime("linalg").Call("SparseTranspose", ir.Address{Of: transposed}, sc.Data(v.namer.Matrix(n.X()))))
		sc.Define(d.Name, transposed, false)
	case !d.Array:
		sc.Define(d.Name, v.store(n), n.Tuned)
	default:
		if n.Scalar() {
			n = v.namer.Broadcast(n, formula.Shape{formula.Fixed(1)})
		}
		if sc.Define(d.Name, v.store(n), n.Tuned); d.Operator || n.Tuned {
			allowed := spec.Extended
			if d.Operator {
				allowed = spec.Real
			}
			sc.CheckDerived(d.Name, allowed, "an expression of data and params")
		}
	}
}

// follow has a change of a param redo what was made of the arrays that depend on it. For
// an array in an operator that is Analyse, which allocates; for the others it is only Prepare.
func (v *values) follow(arrays, operators []*formula.Node) {
	sc, derive := v.scope, v.ofParams.b.Func
	sc.AdoptParams(sc.Analyse)
	sc.Analyse.Invoke(derive)
	type memory struct{ param, used ir.Expr }
	var all []memory
	changed := func(roots []*formula.Node, hasOpaque bool) ir.Expr {
		differs := ir.B(false)
		for _, p := range sc.Spec.Params {
			if hasOpaque || slices.ContainsFunc(roots, func(n *formula.Node) bool { return n.Reads(p.Name) }) {
				m := memory{sc.Number(spec.Number{Param: p}, spec.Extended, "a param"), sc.Derived(ir.Unexported(p.GoName)+"Used", "", nil)}
				sc.Analyse.Set(m.used, m.param)
				all, differs = append(all, m), ir.Or(differs, ir.Not(ir.Equal(m.param, m.used)))
			}
		}
		return differs
	}
	deep, shallow := changed(operators, readsFields(operators)), changed(arrays, readsFields(arrays))
	b := sc.Tune
	b.Invoke(derive)
	b.If(ir.Or(deep, shallow), func() {
		b.If(deep, func() { b.Invoke(sc.Program.Analyse) })
		for _, m := range all { // so that a failure is not taken for done
			b.Set(m.used, ir.F(math.Inf(1)))
		}
		b.Invoke(sc.Program.Prepare)
		for _, m := range all {
			b.Set(m.used, m.param)
		}
	})
}

// readsFields reports whether a term or operator of the catalogue may read a param, which no node then shows.
func readsFields(roots []*formula.Node) (found bool) {
	formula.Walk(func(n *formula.Node) { found = found || n.Tuned && (n.Op == formula.Operator || n.Op == formula.Term) }, roots...)
	return found
}

func (v *values) evaluate(best scope.Vector) {
	sc := v.scope
	v.point = map[string]scope.Array{}
	for k, block := range sc.Blocks {
		v.point[block.Name] = best[k].Array
	}
	b, sum := sc.Conclude, ir.F(0)
	b.Comment("The added unknowns may be slack, so the objective is computed as it was stated.")
	s := v.stage(b)
	for _, summand := range v.namer.Spec.Formulas.Summands {
		sum = ir.Add(sum, s.at(summand).Parts[0])
	}
	b.Do(ir.Method(sc.Monitor, "Evaluated", sum))
}
