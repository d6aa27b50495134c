package admm

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// anderson extrapolates the state, and takes back what makes the residual grow
// (Zhang, O'Donoghue and Boyd, 2020).
type anderson struct {
	history  ir.Expr
	proposed ir.Expr // the state is an extrapolation
	last     ir.Expr // the squared residual of the last step that was accepted
	monitor  ir.Expr
}

func (m *writer) newAnderson(size ir.Expr, memory int) *anderson {
	accel := ir.Runtime("accel")
	depth := ir.I(memory)
	if memory == 0 {
		depth = ir.Select(ir.Less(size, ir.I(longState)), ir.I(usualMemory), ir.I(shortMemory))
	}
	a := &anderson{
		history:  scope.Object(ir.State, accel.Pointer("Anderson", ir.Float), "history", ""),
		proposed: scope.Field(ir.State, ir.Bool, "proposed", "whether v is an extrapolation", nil),
		last:     m.State("lastResidual", "squared", nil), monitor: m.Monitor,
	}
	held := scope.Field(ir.Derived, ir.Int, "historyLength", "of its vectors, which new groups may change", nil)
	m.Analyse.If(ir.Or(ir.Equal(a.history, ir.Nil()), ir.Not(ir.Equal(held, size))), func() {
		m.Analyse.Do(accel.Call("NewAnderson", size, depth).Instance(ir.Float), a.history)
		m.Analyse.Set(held, size)
	})
	return a
}

func (a *anderson) reset(b *ir.Builder) {
	b.Do(ir.Method(a.history, "Reset"))
	b.Set(a.proposed, ir.B(false))
}

func (a *anderson) count(b *ir.Builder, name string) {
	b.Add(ir.Member{Of: a.monitor, Name: name, Type: ir.Int}, ir.I(1))
}

// safeguard leaves the function, after undo, if the state was an extrapolation that did harm.
func (a *anderson) safeguard(b *ir.Builder, residual ir.Expr, undo func()) {
	squares := b.Sum("squares", ir.Square(residual))
	b.If(a.proposed, func() {
		b.If(ir.Not(ir.LessEq(squares, a.last)), func() {
			undo()
			a.reset(b)
			a.count(b, "Rejected")
			b.Return()
		})
		a.count(b, "Accepted")
	})
	b.Set(a.last, squares)
}

func (a *anderson) propose(b *ir.Builder, state, image, residual ir.Expr) {
	b.Do(ir.Method(a.history, "Push", image, residual))
	b.Do(ir.Method(a.history, "Propose", ir.Out(state)), a.proposed)
}
