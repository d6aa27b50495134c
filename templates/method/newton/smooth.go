package newton

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// part is a smooth term with what the method keeps of it.
type part struct {
	term        *term.Term
	matrix      *operator.Matrix
	z, next     scope.Array // its argument at the point and at the trial point
	curvatures  ir.Expr     // its second derivatives, or for multinomial its probabilities
	rowScales   ir.Expr     // of multinomial: the weight of each row
	multinomial bool
}

// smooth is F, sorted by how its Hessian is had.
type smooth struct {
	parts    []*part
	loss     *part   // a sum over the rows of a matrix, whose Hessian is a Gram product; may be nil
	diagonal []*part // sums over the elements of x itself
	rest     []*part // those whose Hessian is known only by its products

	weights ir.Expr // of the rows in the loss's Gram product
	means   ir.Expr // of its columns, if it has the intercept
}

func newSmooth(p *problem.Problem) (s smooth) {
	for _, t := range p.F {
		f := &part{term: t, matrix: t.Operator.Matrix(), multinomial: t.Softmax()}
		s.parts = append(s.parts, f)
		switch {
		case f.term.Linear():
		case t.Each != nil && t.Direct():
			s.diagonal = append(s.diagonal, f)
		case s.loss == nil && f.matrix != nil && (t.Each != nil || f.multinomial) && t.Shifted == p.HasIntercept:
			s.loss = f
		default:
			s.rest = append(s.rest, f)
		}
	}
	return s
}

// majorise makes a partial likelihood of a matrix the loss, if nothing else stands in the rest, and
// reports whether it did. Its Hessian is dense in the rows, so the diagonal above it stands in, as in
// Simon, Friedman, Hastie and Tibshirani (2011). An intercept in the model alone takes the mean out of that.
func (s *smooth) majorise(hasIntercept bool) bool {
	if s.loss != nil || len(s.rest) != 1 {
		return false
	}
	if f := s.rest[0]; f.partial() && f.matrix != nil && f.matrix.Width == nil && f.term.Shifted == hasIntercept {
		s.loss, s.rest = f, nil
	}
	return s.loss != nil
}

func (f *part) partial() bool { return f.term.Joint != nil && f.term.Joint.Events != nil }

// centres reports whether there is a loss, and its model has an intercept.
func (s *smooth) centres() bool { return s.loss != nil && (s.loss.term.Shifted || s.loss.partial()) }

func (f *part) quadratic() bool {
	if f.term.Each == nil || f.term.Each.Curvature == nil {
		return f.term.Hessian != nil
	}
	return !ir.Reads(f.term.Each.Curvature).Touches(ir.VarOf(term.Z))
}

// curved returns a term that is not quadratic, or nil.
func (s *smooth) curved() *term.Term {
	if i := slices.IndexFunc(s.parts, func(f *part) bool { return !f.quadratic() }); i >= 0 {
		return s.parts[i].term
	}
	return nil
}

// steep reports whether some term's second derivative has no bound.
func (s *smooth) steep() bool {
	return slices.ContainsFunc(s.parts, func(f *part) bool { return f.term.Smoothness == nil })
}

// hasGram reports whether there is a loss, and its Hessian is one Gram product.
func (s *smooth) hasGram() bool { return s.loss != nil && s.loss.matrix.Width == nil }

func (w *writer) declareSmooth() {
	for _, f := range w.parts {
		field := func(class ir.Class, name, doc string, n ir.Expr) ir.Expr {
			return scope.Field(class, ir.Float, f.term.Label()+name, doc, n)
		}
		n := scope.Product(f.term.Shape)
		f.z, f.next = w.split(w.point)[0].Array, w.split(w.trial)[0].Array
		if !f.term.Direct() {
			f.z = scope.NewArray(f.term.Shape, field(ir.State, "Z", "the term's argument at the point", n))
			f.next = scope.NewArray(f.term.Shape, field(ir.Derived, "Next", "and at the trial point", n))
		}
		f.curvatures = field(ir.Derived, "Curvatures", "what the term's Hessian is made of", n)
		if f.multinomial {
			f.rowScales = field(ir.Derived, "RowScales", "the weight of each row", f.term.Shape[0])
			if given := f.term.Context.Weights(); given != nil {
				w.Tune.Set(f.rowScales, ir.Mul(f.term.Scale, given))
			} else {
				w.Tune.Set(f.rowScales, f.term.Scale)
			}
		}
	}
	if w.loss == nil {
		return
	}
	m := w.loss.matrix
	if w.weights = w.loss.curvatures; m.Width != nil {
		w.weights = scope.Field(ir.Derived, ir.Float, "rowCurvatures", "the mean second derivative of each row", m.Rows)
	}
	constructor := quadraticPkg.Call("NewDesign", m.Rows, m.Cols, w.capacity, ir.B(w.centres()), w.Pool).Instance(w.Elem)
	w.design = scope.Object(ir.State, quadraticPkg.Pointer("Design", w.Elem), "design", "")
	w.Build.Do(constructor, w.design)
	if m.Sparse {
		w.Analyse.Do(ir.Method(w.design, "BindSparse", m.Data, m.Op()))
	} else {
		w.Analyse.Do(ir.Method(w.design, "BindDense", m.Data))
	}
	if w.centres() {
		w.findMeans()
	}
}

// findMeans has Prepare give the design the means of its columns.
func (w *writer) findMeans() {
	b, m := w.Prepare, w.loss.matrix
	shares := b.TempOf("shares", ir.Float, scope.Product(w.loss.term.Shape))
	sums := b.TempOf("sums", ir.Float, w.size)
	b.Set(shares, ir.Div(one, m.Rows))
	b.Do(m.Call("MulTrans", ir.Out(sums), m.Op(), shares))
	w.means = scope.Field(ir.Derived, ir.Float, "means", "of the columns", m.Cols)
	b.Do(quadraticPkg.Call("RowMeans", ir.Out(w.means), sums))
	b.Do(ir.Method(w.design, "SetMeans", w.means))
	w.Spend(b, ir.F(0.5))
}

// expansion returns the function that makes the model.
func (w *writer) expansion() *ir.Func {
	return w.function("expand", "finds the gradient and the second derivatives of F at the point.", func(b *ir.Builder) {
		gradient, ridge := w.X.Zero(), ir.F(negligible) // a coordinate that F ignores still needs a step
		if w.screen != nil {
			w.screen(b)
		}
		for _, f := range w.parts {
			slopes := f.term.Gradient(b, f.z)
			switch {
			case f.multinomial:
				slopes = slopes.Let(b, "slopes")
				spread := w.weights
				if f != w.loss {
					spread = b.Temp("spread", f.term.Shape[0])
				}
				b.Do(quadraticPkg.Call("Probabilities", ir.Out(f.curvatures), ir.Out(spread), slopes.Stored(b, "slopes"), f.rowScales, w.damping))
			case f == w.loss && f.partial():
				slopes = slopes.Let(b, "slopes")
				b.Set(f.curvatures, ir.Add(ir.Max(ir.Add(slopes.View(), ir.Mul(f.term.Scale, f.term.Joint.Events)), zero), ir.Mul(f.term.Scale, w.damping)))
			case slices.Contains(w.diagonal, f):
				ridge = ir.Add(ridge, w.curvaturesOf(f).Parts[0])
			case f.term.Each != nil && !f.term.Linear():
				f.z.Like(f.curvatures).Set(b, w.curvaturesOf(f))
			}
			gradient = gradient.Plus(w.Pullback(b, "grad", f.term, slopes))
		}
		w.split(w.gradient).Set(b, gradient)
		if w.loss != nil && !w.hasGram() && !w.loss.multinomial {
			b.Do(quadraticPkg.Call("RowMeans", ir.Out(w.weights), w.loss.curvatures))
		}
		if b.Set(w.head(w.ridge), ridge); w.means != nil {
			w.coverRounding(b)
		}
		if w.HasIntercept || w.centres() {
			b.Set(w.tail(w.ridge), ir.F(negligible))
		}
		w.Spend(b, ir.F(0.5))
	})
}

func (w *writer) coverRounding(b *ir.Builder) {
	b.Comment("Centring leaves only rounding of a constant column, which must not pass for curvature.")
	m := w.loss.matrix
	floor := ir.Mul(ir.Mul(ir.F(centringRounding), w.meanWeight(b)), m.ColumnSquares())
	if m.Width == nil {
		b.Add(w.head(w.ridge), floor)
		return
	}
	b.For("j", ir.I(0), m.Cols, func(j ir.Expr) { b.Add(ir.Slice(w.ridge, ir.Mul(j, m.Width), m.Width), ir.At(floor, j)) })
}

func (w *writer) meanWeight(b *ir.Builder) ir.Expr {
	return b.Let("meanCurvature", ir.Div(b.Sum("curvatures", w.weights), w.loss.matrix.Rows))
}

// curvaturesOf returns the damped second derivatives of a sum over elements.
func (w *writer) curvaturesOf(f *part) scope.Array {
	return f.term.Map(func(e term.Element, z ...ir.Expr) ir.Expr {
		switch {
		case f.quadratic():
			return e.Curvature(z[0])
		case f.term.Each.Curvature == nil:
			h := ir.Mul(ir.F(differenceStep), ir.Add(one, ir.Abs(z[0])))
			rise := ir.Sub(e.Slope(ir.Add(z[0], h)), e.Slope(ir.Sub(z[0], h)))
			return ir.Add(ir.Max(ir.Div(rise, ir.Add(h, h)), zero), ir.Mul(e.Weight(), w.damping))
		}
		curvature := e.Of(f.term.Each.Curvature, z[0])
		if f.term.Each.Saturates {
			curvature = ir.Max(curvature, ir.Mul(w.curvatureFloor(), ir.Abs(e.Of(f.term.Each.Slope, z[0]))))
		}
		return ir.Mul(e.Weight(), ir.Add(curvature, w.damping))
	}, f.z)
}

// curvatureFloor returns the least ratio of a logistic loss's curvature to its slope. A sample far
// on the wrong side has almost no curvature, and would ask for a step without limit, which the
// line search then cuts for all coordinates. It fades with the gains, to keep Newton's rate.
func (w *writer) curvatureFloor() ir.Expr {
	progress := ir.Ratio(ir.Abs(w.lastGain), ir.Abs(w.value), zero)
	return ir.Select(finite(w.lastGain), ir.Min(progress, ir.F(mostCurvatureFloor)), zero)
}
