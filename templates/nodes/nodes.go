// Package nodes turns a solver into one node of several, each with a share of the
// rows. Methods and the stopping check are written as if all rows were at hand;
// this package and the pass distribute then add the sums across the nodes.
package nodes

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Runtime is the package that nodes talk through.
var Runtime = ir.Runtime("network")

// defaultNodes is for a method that needs nodes, where the spec gives no number.
const defaultNodes = 4

// Sums reports whether the algorithm reads the rows only through products and sweeps.
func Sums(a spec.Algorithm) bool {
	return slices.Contains([]spec.Algorithm{spec.Destroy, spec.DavisYin, spec.FISTA, spec.LiCoSGD, spec.PriLiCoSGD}, a)
}

// Begin makes p a node, if m asks for that. It comes before the method is written.
func Begin(p *problem.Problem, m spec.Method) error {
	if !m.Distributed() {
		return nil
	}
	if m.Algorithm != spec.Destroy && Sums(m.Algorithm) && !slices.Contains([]spec.Estimator{"", spec.Full, spec.DIANA}, m.Estimator) {
		return problem.Refuse("estimator", "on several nodes it takes the estimators full and diana; destroy takes saga and lsvrg")
	}
	if err := p.RequireOneVariable("nodes"); err != nil {
		return err
	}
	rows, err := findRows(p)
	if err != nil {
		return err
	}
	if n := derivedFrom(p.Spec, rows); n != nil {
		return problem.Refuse("nodes", "%v depends on all rows, but each node has only its share; give it as data or a param", n)
	}
	n := &ir.Network{
		Nodes: cmp.Or(m.Nodes, defaultNodes),
		Node:  ir.Ref{Var: &ir.Var{Name: "node", Class: ir.Shell, Type: ir.Object}},
		Rows:  ir.VarOf(p.Size(rows)),
		Total: ir.VarOf(scope.Field(ir.Derived, ir.Int, "allRows", "of all nodes together", nil)),
		Join:  &ir.Func{Name: "join", Doc: "agrees with the other nodes on the sizes, labels and shared data.", Fails: true, Cold: true},
	}
	if m.Network != nil {
		n.Nodes, n.Graph = m.Nodes, m.Network.GoName
	}
	p.Program.Network = n
	p.Program.Bind.Local, p.Program.Build.Local, p.Program.Analyse.Local = true, true, true
	agree(p, rows)
	if !Sums(m.Algorithm) {
		return condense(p)
	}
	Join(p).Do(ir.Method(n.Node, "Join", n.Rows.Expr(), p.X.Size()), n.Total.Expr())
	return nil
}

// derivedFrom returns an expression of data and params that reads the rows or their number, or nil.
func derivedFrom(s *spec.Spec, rows spec.Size) *formula.Node {
	if s.Formulas == nil {
		return nil
	}
	all := []*formula.Node{s.Formulas.Lowered.Constant}
	for _, d := range s.Formulas.Lowered.Derived {
		all = append(all, d.Node)
	}
	counts := func(size formula.Size) bool {
		return slices.ContainsFunc(size, func(m formula.Monomial) bool {
			return slices.ContainsFunc(m.Factors, func(f formula.Factor) bool { return f.Over != nil || rows.Named[f.Name] != 0 })
		})
	}
	for _, n := range all {
		found := false
		formula.Walk(func(part *formula.Node) {
			found = found || counts(part.Size) || slices.ContainsFunc(part.Shape, counts)
		}, n)
		if found {
			return n
		}
	}
	return nil
}

// Join returns a builder at the end of the function in which the nodes first meet.
func Join(p *problem.Problem) *ir.Builder { return ir.NewBuilder(p.Program.Network.Join, p.Elem) }

// OverRows reports whether t is a sum over the rows that are shared out.
func OverRows(p *problem.Problem, t *term.Term) bool {
	return p.Program.Network.Shares(scope.Product(t.Shape))
}

// findRows returns the size that is shared out: the rows of the first loss.
func findRows(p *problem.Problem) (spec.Size, error) {
	hasRows := func(t *term.Term) bool { return len(t.Operator) > 0 && t.Operator[len(t.Operator)-1].Matrix != nil }
	i := slices.IndexFunc(p.Terms, func(t *term.Term) bool { return hasRows(t) && t.Spec.Target != nil })
	if i < 0 {
		i = slices.IndexFunc(p.Terms, hasRows)
	}
	if i < 0 {
		return spec.Size{}, problem.Refuse("nodes", "nodes share out the rows of a matrix, but no term is a sum over such rows")
	}
	rows := p.Terms[i].Spec.Shape[0]
	if rows.IsFixed() {
		return rows, problem.Refuse("nodes", "nodes differ in their number of rows, so that must be a name, not %v", rows)
	}
	within := func(shape spec.Shape) bool {
		return slices.ContainsFunc(shape, func(size spec.Size) bool { return size.Named[rows.Names()[0]] != 0 })
	}
	if within(p.Blocks[0].Shape) {
		return rows, problem.Refuse("nodes", "nodes share out the %v rows, but %[1]v is also a size of x", rows)
	}
	for _, d := range p.Spec.Data {
		if within(d.Shape[1:]) || within(d.Shape) && (d.Type == spec.GroupsData || d.Type == spec.GraphData) {
			return rows, problem.Refuse("nodes", "nodes share out the %v rows, but the data %s cannot be cut along that size", rows, d.Name)
		}
	}
	for _, t := range p.Terms {
		mixes := slices.ContainsFunc(t.Operator, func(l *operator.Linear) bool {
			return within(l.Spec.In) || l.Matrix == nil && reaches(l.Spec, within)
		})
		if mixes || within(t.Spec.Shape) && t.Each == nil && t.Joint.RowGradient == nil {
			return rows, problem.Refuse("nodes", "nodes share out the %v rows, but %v is not a sum over single rows", rows, t)
		}
	}
	for _, d := range p.Spec.Duals {
		if slices.ContainsFunc(d.Sum, func(part spec.DualPart) bool { return within(part.Term.Shape) }) {
			return rows, problem.Refuse("nodes", "nodes share out the %v rows, so none holds all multipliers of %s; leave its name out", rows, d.Name)
		}
	}
	return rows, nil
}

// reaches reports whether op, or any operator that it is made of, has a result of such a shape.
func reaches(op *spec.Operator, such func(spec.Shape) bool) bool {
	for _, arg := range op.Args {
		if slices.ContainsFunc(slices.Concat(arg.Operators...), func(part *spec.Operator) bool { return reaches(part, such) }) {
			return true
		}
	}
	return such(op.Out)
}

// agree lists the data that is dealt out, and has the nodes compare all the rest.
func agree(p *problem.Problem, rows spec.Size) {
	n, b := p.Program.Network, Join(p)
	for i, d := range p.Spec.Data {
		name := ir.Text(d.Name)
		switch {
		case d.Shape[0].Equal(rows):
			n.Dealt = append(n.Dealt, p.Program.Inputs[i])
			for _, size := range d.Shape[1:] {
				if !size.IsFixed() && p.First("same size "+size.String()) {
					b.Try(ir.Method(n.Node, "SameSize", ir.Text(size.String()), p.Size(size)))
				}
			}
		case d.Type == spec.SparseData:
			b.Try(Runtime.Call("SameSparse", n.Node, name, p.Data(d)))
		case d.Type == spec.GroupsData:
			b.Try(Runtime.Call("SameGroups", n.Node, name, p.Data(d)))
		case d.Type == spec.GraphData:
			b.Try(Runtime.Call("SameGraph", n.Node, name, p.Data(d)))
		default:
			b.Try(Runtime.Call("SameValues", n.Node, name, p.Elements(d)))
		}
	}
}

// Locally runs write with all that it adds to Prepare and Tune going into
// functions of their own, which speak of this node's rows alone.
func Locally(p *problem.Problem, write func()) {
	prepare, tune := p.Prepare, p.Tune
	local := func(name, doc string) *ir.Builder {
		b := p.Func(name, doc)
		b.Func.Fails, b.Func.Cold, b.Func.Local = true, true, true
		return b
	}
	for _, t := range p.Terms { // the check reads these too, and needs those of all rows
		t.Context.LeastWeight()
		t.Context.GreatestWeight()
	}
	p.Prepare = local("prepareShare", "computes what depends on the values of this node's rows.")
	p.Tune = local("tuneShare", "derives what suits this node's rows.")
	write()
	for _, pair := range [][2]*ir.Builder{{prepare, p.Prepare}, {tune, p.Tune}} {
		if len(pair[1].Func.Body) > 0 {
			pair[0].Invoke(pair[1].Func)
		}
	}
	p.Prepare, p.Tune = prepare, tune
}

// Note says how the nodes of p work together, to follow the cost of the method.
func Note(p *problem.Problem, m spec.Method) string {
	switch n := p.Program.Network; {
	case n == nil || m.Algorithm == spec.Destroy || m.Estimator == spec.DIANA:
		return ""
	case n.Condensed != nil:
		return "; the nodes sum their Gram matrices once, and each then solves on as many rows as that has"
	}
	return "; each node works on its own rows, and every product with their transpose is summed across the nodes"
}

// Own returns a term over rows as one node sees it: times a factor, and with a
// bound on its operator that is yet to be found, Locally.
func Own(p *problem.Problem, t *term.Term, factor ir.Expr) *term.Term {
	own, matrix := *t, *t.Operator[len(t.Operator)-1]
	matrix.Bound = nil
	own.Operator = append(slices.Clone(t.Operator[:len(t.Operator)-1]), &matrix)
	own.Scale = p.Derive(p.Tune, t.Label()+"OwnScale", "the weight of each summand in this node's part", ir.Mul(factor, t.Scale))
	return &own
}
