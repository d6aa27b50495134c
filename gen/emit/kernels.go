package emit

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/gen/simd"
)

// signature prints what the versions of one kernel have in common.
type signature struct {
	*printer
	*ir.Kernel
	args []*ir.Var
}

func (u *unit) signature(k *ir.Kernel) signature {
	s := signature{u.newPrinter("i", "lo", "hi", "mid", "t", "n", "pool", "part", "parts", "set", "run"), k, slices.Concat(k.Vectors, k.Scalars)}
	s.kernel = true
	for _, v := range slices.Concat(s.args, k.Results) {
		s.local(v)
	}
	return s
}

func (s signature) head(f *jen.File, name string) *jen.Statement {
	return f.Func().Id(name).Params(append([]jen.Code{jen.Id("lo"), jen.Id("hi").Int()}, s.parameters(s.args)...)...).Add(s.resultList())
}

func (s signature) resultList() *jen.Statement {
	if len(s.Results) == 0 {
		return jen.Null()
	}
	return jen.Params(s.parameters(s.Results)...)
}

func (s signature) forward(name string, lo, hi jen.Code) *jen.Statement {
	return jen.Id(name).Call(append([]jen.Code{lo, hi}, each(s.args, s.variable)...)...)
}

// leave returns the results of call.
func (s signature) leave(call jen.Code) *jen.Statement {
	if len(s.Results) == 0 {
		return jen.Add(call)
	}
	return jen.Return(call)
}

// combine joins two partial values of a result.
func (s signature) combine(result *ir.Var, a, b jen.Code) *jen.Statement {
	if symbol, precedence := s.kindOf(result).Syntax(); precedence == 0 {
		return jen.Id(symbol).Call(a, b)
	}
	return jen.Add(a).Op("+").Add(b)
}

func (s signature) kindOf(result *ir.Var) ir.OpKind {
	for _, stmt := range s.Body {
		if reduce, ok := stmt.(*ir.Reduce); ok && ir.VarOf(reduce.Dst) == result {
			return reduce.Kind
		}
	}
	return ir.OpAdd
}

func (s signature) startResults(g *jen.Group) {
	for _, r := range s.Results {
		if start := ir.Start(s.kindOf(r)); !ir.Is(start, 0) {
			g.Add(s.variable(r)).Op("=").Add(s.expr(start))
		}
	}
}

// loops prints each kernel as plain Go, and the tasks that run kernels on threads.
func (u *unit) loops(f *jen.File) {
	comment(f.Group, "These are the fused loops of "+u.Name+". The assembly is printed from the same formulas.")
	for _, k := range u.Kernels {
		s := u.signature(k)
		b := s.newBody(k.Body, slices.Concat(s.args, k.Results), false)
		f.Line()
		s.head(f, k.Name+"Go").BlockFunc(func(g *jen.Group) {
			var end jen.Code = jen.Id("hi")
			if k.Len > 0 {
				end = jen.Lit(k.Len)
			}
			used := accessed(k)
			g.List(each(used, s.variable)...).Op("=").List(each(used, func(v *ir.Var) *jen.Statement {
				return s.variable(v).Index(jen.Empty(), end)
			})...)
			s.startResults(g)
			head := []jen.Code{jen.Id("i").Op(":=").Id("lo"), jen.Id("i").Op("<").Id("hi"), jen.Id("i").Op("++")}
			if k.Len > 0 {
				head = []jen.Code{jen.Id("i").Op(":=").Range().Lit(k.Len)}
			}
			g.For(head...).BlockFunc(b.block(k.Body))
			if len(k.Results) > 0 {
				g.Return(each(k.Results, s.variable)...)
			}
		})
		if slices.ContainsFunc(u.tasks, func(t task) bool { return t.kernel == k }) {
			s.task(f)
		}
	}
}

// accessed returns the vectors of k that are more than prefetched.
func accessed(k *ir.Kernel) []*ir.Var {
	effects := ir.EffectsOf(slices.DeleteFunc(slices.Clone(k.Body), func(s ir.Stmt) bool {
		_, prefetch := s.(*ir.Prefetch)
		return prefetch
	})...)
	return slices.DeleteFunc(slices.Clone(k.Vectors), func(v *ir.Var) bool { return !effects.Touches(v) })
}

// fallbacks prints each kernel for builds without assembly.
func (u *unit) fallbacks(f *jen.File) {
	for _, k := range u.Kernels {
		s := u.signature(k)
		f.Line()
		s.head(f, k.Name).Block(s.leave(s.forward(k.Name+"Go", jen.Id("lo"), jen.Id("hi"))))
	}
}

// dispatchers prints each kernel as a choice among its versions.
func (u *unit) dispatchers(f *jen.File, levels []simd.Level) {
	for _, k := range u.Kernels {
		s := u.signature(k)
		args := append([]jen.Code{jen.Id("lo"), jen.Id("hi")}, each(s.args, func(v *ir.Var) *jen.Statement {
			if v.Len == nil {
				return s.variable(v)
			}
			return jen.Op("&").Add(s.variable(v)).Index(jen.Empty(), jen.Id("hi")).Index(jen.Lit(0))
		})...)
		f.Line()
		s.head(f, k.Name).BlockFunc(func(g *jen.Group) {
			if k.Len == 0 {
				g.If(jen.Id("hi").Op("-").Id("lo").Op(">").Qual(isaPkg, "Chunk")).BlockFunc(s.halves)
			}
			g.Switch(jen.Qual(isaPkg, "For").Call(jen.Id("hi").Op("-").Id("lo"))).BlockFunc(func(g *jen.Group) {
				for _, level := range slices.Backward(levels) {
					g.Case(jen.Qual(isaPkg, string(level))).Block(s.leave(jen.Id(simd.Symbol(k, level)).Call(args...)))
				}
				g.Default().Block(s.leave(s.forward(k.Name+"Go", jen.Id("lo"), jen.Id("hi"))))
			})
		})
		for _, level := range levels {
			s.stub(f, simd.Symbol(k, level))
		}
	}
}

func (s signature) halves(g *jen.Group) {
	g.Id("mid").Op(":=").Qual(isaPkg, "Middle").Call(jen.Id("lo"), jen.Id("hi"))
	first, second := s.forward(s.Kernel.Name, jen.Id("lo"), jen.Id("mid")), s.forward(s.Kernel.Name, jen.Id("mid"), jen.Id("hi"))
	if len(s.Results) == 0 {
		g.Add(first)
		g.Add(second)
		g.Return()
		return
	}
	var rest, both []jen.Code
	for _, r := range s.Results {
		other := jen.Id(s.scope.take(s.local(r) + "Rest"))
		rest, both = append(rest, other), append(both, s.combine(r, s.variable(r), other))
	}
	g.List(each(s.Results, s.variable)...).Op("=").Add(first)
	g.List(rest...).Op(":=").Add(second)
	g.Return(both...)
}

func (s signature) stub(f *jen.File, symbol string) {
	vectors, scalars, results := simd.ArgumentNames(s.Kernel)
	params := []jen.Code{jen.Id("lo"), jen.Id("hi").Int()}
	for i, v := range s.Vectors {
		params = append(params, jen.Id(vectors[i]).Op("*").Add(scalarType(v.Type)))
	}
	float := func(name string) *jen.Statement { return jen.Id(name).Float64() }
	f.Line()
	f.Comment("//go:noescape")
	head := f.Func().Id(symbol).Params(append(params, each(scalars, float)...)...)
	if len(results) > 0 {
		head.Params(each(results, float)...)
	}
}
