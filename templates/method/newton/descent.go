package newton

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// model is the writer with a quadratic.Model.
type model struct {
	w      *writer
	object ir.Expr
}

func (w *writer) newModel() model {
	m := model{w, scope.Object(ir.State, quadraticPkg.Pointer("Model"), "model", "")}
	w.Build.Do(quadraticPkg.Call("NewModel", w.size, w.free, w.hessian, w.blocks, w.Pool), m.object)
	w.Restart.Do(m.call("Forget"))
	w.uncounted = w.passes(m.call("Work"))
	return m
}

func (m model) call(method string, args ...ir.Expr) *ir.Call {
	return ir.Method(m.object, method, args...)
}

func (m model) vector(b *ir.Builder, field string) ir.Expr {
	return m.named(b, ir.Unexported(field), field)
}

func (m model) named(b *ir.Builder, name, field string) ir.Expr {
	return b.Alias(name, ir.Float, nil, m.object, field)
}

func (m model) set(b *ir.Builder) ir.Expr { return b.Alias("set", ir.Int32, nil, m.object, "Set") }

// startGram starts the Gram form, whose Hessian is in place. Naming that in
// the call tells the passes that it must come after all that fills the Hessian.
func (m model) startGram(b *ir.Builder) {
	w := m.w
	centred := w.gradient
	if w.means != nil {
		centred = b.Let("centred", centred)
		w.centre(b, centred)
	}
	b.Do(m.call("Gram", w.hessian, w.point, centred, w.ridge))
}

// finish sets the trial point and the step from the model.
func (m model) finish(b *ir.Builder) {
	w := m.w
	b.Set(w.trial, w.point)
	if finish := m.call("Finish", ir.Out(w.trial), ir.Out(w.step)).Returning(ir.Bool); w.means != nil {
		b.If(b.Get("centred", finish), func() { w.uncentre(b, w.step) })
	} else {
		b.Do(finish)
	}
	if w.HasIntercept {
		b.Add(w.tail(w.trial), w.tail(w.step))
	}
	w.spend(b, b.Get("work", m.call("TakeWork")))
}

// descent returns the function that minimises the model by cyclic coordinate descent
// (Friedman, Hastie and Tibshirani, 2010), with Anderson extrapolation (Bertrand and Massias, 2021).
func (m model) descent() *ir.Func {
	w := m.w
	rise := m.rise()
	sweep, offer, face := m.sweep(), m.offer(rise), m.face()
	return w.function("descend", "sweeps until the moves have shrunk by a factor, and while that is cheap until they are small enough.", func(b *ir.Builder) {
		forcing, enough, thorough := b.Param("forcing", ir.Float), b.Param("enough", ir.Float), w.checksFailed(failuresToSolveFaces)
		if face == nil {
			thorough = ir.B(false)
		}
		b.Do(m.call("Aim", forcing, enough, thorough))
		b.If(ir.Not(w.checksFailed(failuresToSolveExactly)), func() {
			b.Do(m.call("Suffice", ir.Mul(ir.Select(w.checksFailed(1), ir.F(retryAccuracy), one), ir.Method(w.Monitor, "Accuracy"))))
		})
		m.followTrend(b, rise, offer)
		b.While(ir.B(true), func() {
			settled := ask(b, "settled", m.object, "Settled", b.Invoke(sweep)[0])
			b.If(settled, b.Break)
			if face != nil {
				b.If(holds(m.object, "WantsFace"), func() {
					more := b.Let("more", ir.B(true))
					b.While(more, func() {
						b.If(b.Invoke(face)[0], func() { b.Invoke(offer) })
						b.Set(more, holds(m.object, "FaceIsUnfinished"))
					})
					b.If(w.interrupted(b), b.Break)
					b.Continue()
				})
			}
			b.If(ask(b, "extrapolated", m.object, "Extrapolate"), func() {
				b.If(w.interrupted(b), b.Break)
				b.Invoke(offer)
			})
		})
	})
}

func (m model) sweep() *ir.Func {
	w := m.w
	return w.function("sweep", "minimises along each coordinate of the working set in turn, and returns the squared length of the moves.", func(b *ir.Builder) {
		set, point, diagonal := m.set(b), m.vector(b, "Point"), m.vector(b, "Diagonal")
		moved := b.Let("moved", zero)
		next := func(k ir.Expr) ir.Expr {
			step := b.Let("step", ir.Div(one, ir.At(diagonal, k)))
			return w.proxAt(b, ir.At(set, k), ir.Sub(ir.At(point, k), ir.Mul(step, b.Get("slope", m.call("Slope", k)))), step)
		}
		if w.norms == nil {
			b.For("k", ir.I(0), ir.LenOf(point), func(k ir.Expr) {
				to := b.Let("to", next(k))
				b.If(ir.Not(ir.Equal(to, ir.At(point, k))), func() {
					b.Add(moved, ir.Mul(ir.At(diagonal, k), ir.Square(ir.Sub(to, ir.At(point, k)))))
					b.Do(m.call("Move", k, to))
				})
			})
		} else if len(w.elementwise) == 0 {
			b.For("block", ir.I(0), m.call("BlockCount").Returning(ir.Int), func(block ir.Expr) {
				b.Add(moved, b.Get("blockMoved", m.call("SolveBlock", block)))
			})
		} else {
			candidate := m.vector(b, "Candidate")
			b.For("block", ir.I(0), m.call("BlockCount").Returning(ir.Int), func(block ir.Expr) {
				first, end := ir.NewLocal("first", ir.Int), ir.NewLocal("end", ir.Int)
				b.Do(m.call("Block", block), first, end)
				b.For("k", first, end, func(k ir.Expr) { b.Set(ir.At(candidate, k), next(k)) })
				b.Add(moved, b.Get("blockMoved", m.call("MoveBlock", block)))
			})
		}
		b.Return(moved)
	})
}

// rise returns the function that compares R at the model's candidate and at its point.
func (m model) rise() *ir.Func {
	w := m.w
	return w.function("penaltyRise", "makes the model's candidate feasible, and returns by how much R is greater there.", func(b *ir.Builder) {
		set, point, candidate := m.set(b), m.vector(b, "Point"), m.vector(b, "Candidate")
		rise := b.Let("rise", zero)
		b.For("k", ir.I(0), ir.LenOf(point), func(k ir.Expr) {
			for _, t := range w.elementwise {
				if t.Constraint() {
					b.Set(ir.At(candidate, k), t.At(ir.At(set, k)).Prox(ir.At(candidate, k), one))
				}
			}
			for _, t := range w.elementwise {
				e := t.At(ir.At(set, k))
				b.Add(rise, ir.Sub(e.Value(ir.At(candidate, k)), e.Value(ir.At(point, k))))
			}
		})
		if w.norms != nil {
			b.Add(rise, m.call("NormsRise"))
		}
		b.Return(rise)
	})
}

func (m model) offer(rise *ir.Func) *ir.Func {
	return m.w.function("offer", "moves to the model's candidate, or towards it, if that is better.", func(b *ir.Builder) {
		b.While(ir.B(true), func() {
			b.If(ask(b, "taken", m.object, "Offer", b.Invoke(rise)[0]), b.Break)
			b.If(ir.Not(ask(b, "halved", m.object, "Halve")), b.Break)
		})
	})
}

// followTrend begins the first model of a warm start with the move that the last change of the params
// brought. Along a path the solution moves much alike from one value to the next.
func (m model) followTrend(b *ir.Builder, rise, offer *ir.Func) {
	w := m.w
	if len(w.Spec.Params) == 0 {
		return
	}
	start := scope.Field(ir.State, ir.Float, "start", "x when this solve began", w.size)
	trend := scope.Field(ir.State, ir.Float, "trend", "how x moved in the solve before, if both began warm", w.size)
	onPath, x := scope.Field(ir.State, ir.Bool, "onPath", "whether this solve began warm", nil), w.X[0].View()
	w.Restart.Set(trend, ir.Select(ir.And(ir.Not(w.cold), onPath), ir.Sub(x, start), zero))
	w.Restart.Set(start, x)
	w.Restart.Set(onPath, ir.Not(w.cold))
	b.If(ir.Not(finite(w.lastGain)), func() {
		b.If(ask(b, "moves", m.object, "Follow", trend), func() {
			b.Do(m.call("Stretch", b.Invoke(rise)[0]))
			b.Invoke(offer)
		})
	})
}

// face returns the function that takes a Newton step on the support, or nil if R's kinks are not known.
func (m model) face() *ir.Func {
	if _, known := m.w.pieceAt(func(t *term.Term) term.Element { return t.At(ir.I(0)) }, zero); !known {
		return nil
	}
	return m.w.function("solveFace", "finds a candidate by a Newton step on the coordinates that lie at no kink of R.", func(b *ir.Builder) {
		set, point := m.set(b), m.vector(b, "Point")
		lower, upper, slope, curvature := m.vector(b, "Lower"), m.vector(b, "Upper"), m.named(b, "slope", "Pull"), m.named(b, "curvature", "Bend")
		b.For("k", ir.I(0), ir.LenOf(point), func(k ir.Expr) {
			p, _ := m.w.pieceAt(func(t *term.Term) term.Element { return t.At(ir.At(set, k)) }, b.Let("x", ir.At(point, k)))
			b.Set(ir.At(lower, k), p.lower)
			b.Set(ir.At(upper, k), p.upper)
			b.Set(ir.At(slope, k), p.slope)
			b.Set(ir.At(curvature, k), p.curvature)
		})
		b.Return(ask(b, "found", m.object, "SolveFace"))
	})
}
