package newton

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// The inner solvers work in centred variables, where the intercept hardly depends on x.

// centre turns a flat gradient into that in centred variables.
func (w *writer) centre(b *ir.Builder, flat ir.Expr) {
	if w.means != nil {
		b.Do(ir.Method(w.design, "Centre", ir.Out(flat)))
	}
}

// uncentre turns a flat step in centred variables into the true one.
func (w *writer) uncentre(b *ir.Builder, flat ir.Expr) {
	if w.means != nil {
		b.Do(ir.Method(w.design, "Uncentre", ir.Out(flat)))
	}
}

// products multiplies by the Hessian, in centred variables.
type products struct {
	w                *writer
	direction, image ir.Expr
	whole            *ir.Func // of all F
	ofRest           *ir.Func // of the terms that are neither the loss nor diagonal; may be nil
}

func (w *writer) newProducts() *products {
	p := &products{w: w, direction: w.flatField("direction", ""), image: w.flatField("image", "the Hessian times the direction")}
	all := w.rest
	if w.loss != nil {
		all = append([]*part{w.loss}, all...)
	}
	p.whole = p.product("multiply", "sets image to the Hessian times direction, with centred columns.", all, w.ridge)
	if len(w.rest) > 0 {
		p.ofRest = p.product("multiplyRest", "is multiply for the terms whose Hessian is no Gram product or diagonal.", w.rest, zero)
	}
	return p
}

func (p *products) product(name, doc string, parts []*part, ridge ir.Expr) *ir.Func {
	w := p.w
	return w.function(name, doc, func(b *ir.Builder) {
		v := p.direction
		if w.means != nil {
			v = b.Let("uncentred", v)
			w.uncentre(b, v)
		}
		sum := w.X.Zero()
		for _, f := range parts {
			if f == w.loss && w.hasGram() {
				sum = sum.Plus(w.split(w.normal(b, v)))
				continue
			}
			sum = sum.Plus(w.Pullback(b, "product", f.term, w.hessianTimes(b, f, w.Argument(b, f.term, w.split(v)))))
		}
		w.split(p.image).Set(b, sum)
		w.centre(b, p.image)
		b.Add(p.image, ir.Mul(ridge, p.direction))
		if w.loss == nil || slices.Contains(parts, w.loss) {
			w.Spend(b, one)
		}
	})
}

// normal returns the Hessian of a loss that has a Gram product, times the flat vector v, with no centring.
func (w *writer) normal(b *ir.Builder, v ir.Expr) ir.Expr {
	m, image, shift := w.loss.matrix, b.Temp("normal", w.total), zero
	if w.loss.term.Shifted {
		shift = ir.At(v, w.size)
	}
	if call := m.Call("Normal", ir.Out(w.head(image)), m.Op(), w.weights, w.head(v), shift); w.loss.term.Shifted {
		b.Set(ir.At(image, w.size), b.Get("sum", call))
	} else {
		b.Do(call)
	}
	return image
}

// hessianTimes returns the Hessian of f, as a function of its argument, times v.
func (w *writer) hessianTimes(b *ir.Builder, f *part, v scope.Array) scope.Array {
	switch {
	case f.multinomial:
		product := v.Copy(b, "product")
		b.Do(quadraticPkg.Call("SoftmaxProduct", ir.Out(product.View()), f.curvatures, f.rowScales, w.damping))
		return product
	case f.term.Each != nil:
		return v.Times(f.curvatures)
	case f.term.Hessian != nil:
		return f.term.Hessian.Apply(b, "qv", v).Times(f.term.Scale)
	}
	v = v.Let(b, "v")
	radius := ir.Mul(ir.F(differenceStep), ir.Add(one, ir.Sqrt(f.z.SquaredNorm(b, "squares"))))
	h := b.Let("h", ir.Ratio(radius, ir.Sqrt(v.SquaredNorm(b, "moveSquares")), one))
	ahead := f.term.Gradient(b, f.z.Plus(v.Times(h))).Let(b, "ahead")
	rise := ahead.Minus(f.term.Gradient(b, f.z.Minus(v.Times(h))))
	return rise.Times(ir.Div(ir.F(0.5), h)).Plus(v.Times(ir.Mul(f.term.Scale, w.damping)))
}

// assemble fills the dense Hessian of all coordinates, but for the ridge.
func (p *products) assemble(b *ir.Builder) {
	w := p.w
	probe := p.ofRest
	if w.hasGram() {
		w.spend(b, b.Get("work", ir.Method(w.design, "Gram", w.hessian, w.weights, ir.Nil())))
	} else if b.Do(ir.Method(w.hessian, "Zero", w.total)); w.loss != nil {
		probe = p.product("multiplyLosses", "is multiply without the diagonal terms.", append([]*part{w.loss}, w.rest...), zero)
	}
	if probe == nil {
		return
	}
	b.Set(p.direction, zero)
	b.For("k", ir.I(0), w.total, func(k ir.Expr) {
		b.Set(ir.At(p.direction, k), one)
		b.Invoke(probe)
		b.Set(ir.At(p.direction, k), zero)
		b.Do(ir.Method(w.hessian, "AddRow", k, p.image))
	})
}

// estimateRest adds to dst the size of the diagonal that the rest of F gives the Hessian.
func (p *products) estimateRest(b *ir.Builder, dst ir.Expr) {
	w := p.w
	if p.ofRest == nil {
		return
	}
	b.Comment("Random directions show the norm of each row of the Hessian.")
	squares := b.Temp("squares", w.total)
	b.Set(squares, zero)
	b.For("round", ir.I(0), ir.I(probeRounds), func(round ir.Expr) {
		b.Do(quadraticPkg.Call("Scatter", ir.Out(p.direction), round))
		b.Invoke(p.ofRest)
		b.Add(squares, ir.Square(p.image))
	})
	norms := ir.Sqrt(ir.Mul(ir.F(1.0/probeRounds), squares))
	if !slices.ContainsFunc(w.rest, func(f *part) bool { return f.term.Hessian != nil || f.term.Operator.HasMatrix() }) {
		// The rows of other operators are much alike, so their mean is the better estimate.
		b.Add(w.head(dst), ir.Div(b.Sum("norms", w.head(norms)), w.size))
		if w.HasIntercept {
			b.Add(w.tail(dst), w.tail(norms))
		}
		return
	}
	b.Add(dst, norms)
}

// addLoss adds the diagonal of the loss's Hessian to dst.
func (p *products) addLoss(b *ir.Builder, dst ir.Expr) {
	w := p.w
	if w.loss != nil {
		b.Do(ir.Method(w.design, "AddDiagonal", ir.Out(dst), w.weights))
		w.Spend(b, ir.F(0.5))
	}
}
