package nodes

import (
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/problem"
)

// Finish adds the sums of vectors across the nodes, once the method and the check
// are written. It refuses whatever reads the rows in a way that it does not know.
func Finish(p *problem.Problem) error {
	n := p.Program.Network
	if n == nil {
		return nil
	}
	f := &finisher{Network: n}
	if f.moveToJoin(p.Program.Bind); n.Condensed != nil {
		return nil
	}
	for _, t := range p.Terms {
		if OverRows(p, t) {
			m := t.Operator[len(t.Operator)-1].Matrix
			f.objects = append(f.objects, ir.VarOf(m.Data), ir.VarOf(m.Op()))
		}
	}
	for _, fn := range p.Program.Funcs() {
		fn.Body.Transform(func(b ir.Block) (result ir.Block) {
			for i, s := range b {
				result = append(append(result, s), f.after(s, b[:i], fn.Local)...)
			}
			return result
		})
	}
	if f.unknown != "" {
		return problem.Refuse("nodes", "it reads the rows through %s, which cannot be summed across nodes", f.unknown)
	}
	return nil
}

type finisher struct {
	*ir.Network
	objects []*ir.Var // that hold rows
	unknown string
}

func (f *finisher) holdsRows(e ir.Expr) (holds bool) {
	ir.Visit(e, func(e ir.Expr) bool {
		v := ir.VarOf(e)
		holds = holds || v != nil && (f.Shares(v.Len) || slices.Contains(f.objects, v))
		return true
	})
	return holds
}

// moveToJoin takes the checks that need all rows out of Bind, which a node runs alone.
func (f *finisher) moveToJoin(bind *ir.Func) {
	var sums []*ir.Var
	bind.Body = slices.DeleteFunc(bind.Body, func(s ir.Stmt) bool {
		moves := slices.ContainsFunc(sums, ir.EffectsOf(s).Touches)
		switch s := s.(type) {
		case *ir.Reduce:
			if f.holdsRows(s.Src) {
				sums, moves = append(sums, ir.VarOf(s.Dst)), true
			}
		case *ir.Do:
			call := s.Call.(*ir.Call)
			moves = moves || (call.Name == "TwoClasses" || call.Name == "Classes") && f.holdsRows(call)
		}
		if moves {
			f.Join.Body = append(f.Join.Body, s)
		}
		return moves
	})
}

func (f *finisher) sum(v ir.Expr) ir.Block {
	if ir.LenOf(v) == nil {
		return ir.Block{&ir.Do{Call: ir.Method(f.Node, "Sums", ir.Address{Of: v})}}
	}
	return ir.Block{&ir.Do{Call: Runtime.Call("Sum", f.Node, ir.Out(v))}}
}

// after returns what must follow s, which it may also change.
func (f *finisher) after(s ir.Stmt, before ir.Block, local bool) ir.Block {
	switch s := s.(type) {
	case *ir.Do:
		if f.holdsRows(s.Call) {
			return f.afterCall(s, local)
		}
	case *ir.For:
		if !local && f.Shares(s.To) {
			return f.afterLoop(s, before)
		}
	case *ir.Reduce:
		if length := ir.LenOf(s.Src); !local && f.Shares(length) && !ir.Is(ir.Substitute(length, map[ir.Expr]ir.Expr{f.Rows.Expr(): ir.I(0)}), 0) {
			f.unknown = "a vector that joins them with x"
		}
	}
	return nil
}

func (f *finisher) afterCall(s *ir.Do, local bool) ir.Block {
	call := s.Call.(*ir.Call)
	pkg := strings.TrimPrefix(string(call.Pkg), ir.RuntimePath)
	name := pkg + "." + strings.TrimPrefix(strings.TrimPrefix(call.Name, "Dense"), "Sparse")
	switch name {
	case "linalg.ColumnSquares": // the check may share it with a node's own steps
		return f.sum(call.Args[0].(ir.Output).View)
	case "input.TwoClasses", "input.Classes", "input.Ranks":
		s.Call = Runtime.Call(call.Name, slices.Concat([]ir.Expr{f.Node}, call.Args)...)
		return nil
	}
	if local {
		return nil
	}
	switch name {
	case "linalg.Mul", "linalg.RowSquares", "prox.LowerRows", "prox.SoftmaxSlopes": // row by row
	case "linalg.MulTrans":
		return f.sum(call.Args[0].(ir.Output).View)
	case "prox.SoftmaxLoss":
		return f.sum(s.Results[0])
	case "solver.BalanceClasses":
		s.Call = call.Pkg.Call("BalanceSharedClasses", slices.Concat([]ir.Expr{f.Node}, call.Args)...)
	case "scaling.Means", "scaling.ColumnSquares", "scaling.Equilibrate":
		shared := *call
		shared.Args = slices.Clone(call.Args)
		for i, arg := range shared.Args {
			if _, isMatrix := arg.(*ir.Call); isMatrix && f.holdsRows(arg) {
				shared.Args[i] = ir.Method(arg, "Among", f.Node).Returning(ir.Object)
			}
		}
		s.Call = &shared
	default:
		f.unknown = strings.TrimPrefix(pkg+"."+call.Name, ".")
	}
	return nil
}

// afterLoop sums what a loop over the rows adds up, which must start from zero.
func (f *finisher) afterLoop(loop *ir.For, before ir.Block) (sums ir.Block) {
	for _, s := range loop.Body {
		assign, ok := s.(*ir.Assign)
		if ok && f.holdsRows(assign.Dst) {
			continue
		}
		if !ok || !adds(assign) || !startsFromZero(assign.Dst, before) {
			f.unknown = "a loop over single rows"
			return nil
		}
		sums = append(sums, f.sum(assign.Dst)...)
	}
	return sums
}

func adds(s *ir.Assign) bool {
	op, ok := s.Src.(ir.Op)
	return ok && op.Kind == ir.OpAdd && op.Args[0] == s.Dst
}

func startsFromZero(v ir.Expr, before ir.Block) bool {
	for _, s := range slices.Backward(before) {
		if ir.EffectsOf(s).Writes(ir.VarOf(v)) {
			assign, ok := s.(*ir.Assign)
			return ok && assign.Dst == v && ir.Is(assign.Src, 0)
		}
	}
	return false
}
