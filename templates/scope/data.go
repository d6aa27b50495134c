package scope

import (
	"fmt"
	"math"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

var (
	inputPkg  = ir.Runtime("input")
	matrixPkg = ir.Runtime("matrix")
)

func bindData(s *Scope) {
	sources := map[string]string{}
	for _, d := range s.Spec.Data {
		var axes []ir.Expr
		for _, size := range d.Shape {
			if size.IsFixed() {
				axes = append(axes, inputPkg.Call("Fixed", ir.I(size.Const)))
				continue
			}
			name := size.Names()[0]
			if sources[name] == "" {
				sources[name], s.sizes[name] = d.Name, Field(ir.Derived, ir.Int, name, "", nil)
			}
			axes = append(axes, inputPkg.Call("Size", ir.Text(name), ir.Address{Of: s.sizes[name]}, ir.Text(sources[name])))
		}
		goType := bindInput(s, d, axes)
		s.Program.Inputs = append(s.Program.Inputs, ir.Input{GoName: d.GoName, Doc: d.Name + ": " + d.Shape.String(), GoType: goType})
	}
	for _, fit := range s.Spec.Fits {
		left, right := Product(s.Shape(fit.Left)), Product(s.Shape(fit.Right))
		holds, relation := ir.Equal(left, right), "be"
		if fit.AtLeast {
			holds, relation = ir.LessEq(right, left), "be at least"
		}
		text := Escape(fmt.Sprintf("%s: %s", fit.What, productText(fit.Left))) + " is %d, but must " + relation + " "
		if _, fixed := ir.Constant(right); fixed {
			s.Bind.Require(holds, text+ir.String(right), left)
		} else {
			s.Bind.Require(holds, text+Escape(productText(fit.Right))+", which is %d", left, right)
		}
	}
}

func productText(shape spec.Shape) string {
	if len(shape) == 1 {
		return shape[0].String()
	}
	return "the size of " + shape.String()
}

// bindInput checks one input in Bind, and returns the type of its field in the data struct.
func bindInput(s *Scope, d *spec.Data, axes []ir.Expr) ir.GoType {
	given, name := shell("data."+d.GoName, ir.Object), ir.Text(d.Name)
	allowed := ir.Symbol{Pkg: inputPkg, Name: "Finite"}
	if mayBeInfinite(s, d) {
		allowed.Name = "Extended"
	}
	bind := func(check string, field ir.Expr, args ...ir.Expr) {
		s.data[d] = field
		s.Bind.Try(inputPkg.Call(check, append(append([]ir.Expr{name, given}, args...), axes...)...), field)
	}
	object := func(name string) ir.Expr { return Object(ir.Borrowed, matrixPkg.Type(name, s.Elem), d.GoName, "") }
	elements := func() ir.Expr { return Field(ir.Borrowed, s.Elem, d.GoName, "", Product(s.Shape(d.Shape))) }
	switch {
	case d.Type == spec.GroupsData || d.Type == spec.GraphData:
		s.data[d] = given
		s.Bind.Try(inputPkg.Call("Count", name, ir.Package("").Call("len", given), axes[0]))
		if d.Type == spec.GraphData {
			return matrixPkg.Type("Graph")
		}
		return matrixPkg.Type("Groups")
	case d.Type == spec.SparseData:
		bind("Sparse", object("Sparse"))
		return matrixPkg.Pointer("Sparse", s.Elem)
	case len(axes) == 1:
		bind("Vector", elements(), allowed)
		return s.Elem.SliceType()
	case len(axes) == 3:
		bind("Array", elements(), allowed)
	case s.Elem == ir.Float32:
		bind("Dense", object("Dense"), allowed)
	default:
		bind("Matrix", object("Dense"), allowed)
		return ir.Package("gonum.org/v1/gonum/mat").Type("Matrix")
	}
	return matrixPkg.Type("Array", s.Elem)
}

// mayBeInfinite reports whether d fills a field that takes infinities, and is no term's target, offset or weights.
func mayBeInfinite(s *Scope, d *spec.Data) (may bool) {
	if s.Spec.Formulas != nil {
		return s.Spec.Formulas.Lowered.Infinite[d.Name]
	}
	for _, t := range s.Spec.Terms {
		for _, n := range []*spec.Number{t.Target, t.Offset, t.Weights} {
			if n != nil && n.Data == d {
				return false
			}
		}
		for _, f := range t.Kind.Fields {
			if arg := t.Args[f.Name]; arg != nil && arg.Number.Data == d {
				if may = f.Range == spec.Extended; !may {
					return false
				}
			}
		}
	}
	return may
}

func bindParams(s *Scope) {
	for _, p := range s.Spec.Params {
		s.params[p] = shell("params."+p.GoName, ir.Float)
		doc := fmt.Sprintf("%s; %g by default", p.Name, p.Default)
		s.Program.Params = append(s.Program.Params, ir.Param{GoName: p.GoName, Doc: doc, Default: p.Default})
	}
}

// Size returns a size as an integer.
func (s *Scope) Size(size spec.Size) ir.Expr {
	sum := ir.I(size.Const)
	for _, name := range size.Names() {
		sum = ir.Add(sum, ir.Mul(ir.I(size.Named[name]), named(s, name)))
	}
	return sum
}

// Shape returns the sizes of a shape as integers.
func (s *Scope) Shape(shape spec.Shape) []ir.Expr {
	sizes := make([]ir.Expr, len(shape))
	for i, size := range shape {
		sizes[i] = s.Size(size)
	}
	return sizes
}

// Typical returns the value of an integer for the hinted sizes, and whether they determine it.
func (s *Scope) Typical(n ir.Expr) (float64, bool) {
	values := map[ir.Expr]ir.Expr{}
	for name, size := range s.sizes {
		if value, ok := s.Hints.Sizes[name]; ok {
			values[size] = ir.I(value)
		}
	}
	return ir.Constant(ir.Substitute(n, values))
}

// Product returns the number of elements of a shape.
func Product(shape []ir.Expr) ir.Expr { return ir.Mul(ir.I(1), shape...) }

// Data returns an input as the runtime knows it: a matrix.Dense or matrix.Sparse
// for two axes, matrix.Groups or matrix.Graph, or else a View of its elements.
func (s *Scope) Data(d *spec.Data) ir.Expr {
	if made := s.derived[d.Name]; made != nil {
		return derivedData(s, d, made)
	}
	return s.data[d]
}

// Elements returns vector or dense data as one row-major View.
func (s *Scope) Elements(d *spec.Data) ir.Expr {
	if made := s.derived[d.Name]; made != nil {
		return made.value
	}
	if len(d.Shape) != 2 {
		return s.data[d]
	}
	if s.flat[d] == nil {
		s.flat[d] = Field(ir.Borrowed, s.Elem, d.GoName+"Flat", "", Product(s.Shape(d.Shape)))
		s.Bind.Do(inputPkg.Call("Flat", ir.Address{Of: s.data[d]}), s.flat[d])
	}
	return s.flat[d]
}

// Number returns the value of a numeric field: a literal, a param, or a View of
// data. The solver checks the last two against allowed; what names the field.
func (s *Scope) Number(n spec.Number, allowed spec.Range, what string) ir.Expr {
	if n.Param == nil && n.Data == nil {
		return ir.F(n.Literal)
	}
	if n.Data != nil && s.Defines(n.Data.Name) {
		s.CheckDerived(n.Data.Name, allowed, what)
		return s.Elements(n.Data)
	}
	if n.Data != nil {
		values := s.Elements(n.Data)
		// Formulas may give a bound that can be infinite to a field that cannot.
		narrower := allowed > spec.Extended || allowed == spec.Real && s.Spec.Formulas != nil && mayBeInfinite(s, n.Data)
		if narrower && s.First(fmt.Sprint("range of ", n.Data.Name, allowed)) {
			s.Bind.Try(rangeCheck("Within", n.Data.Name, values, allowed, what))
		}
		return values
	}
	value := s.params[n.Param]
	if made := s.derived[n.Param.Name]; made != nil {
		value = made.value
	}
	if s.First(fmt.Sprint("range of ", n.Param.Name, allowed)) {
		s.Tune.Try(rangeCheck("Param", n.Param.Name, value, allowed, what))
	}
	return value
}

// rangeCheck returns the call of a function of package input that holds a value to a range.
func rangeCheck(function, name string, value ir.Expr, allowed spec.Range, what string) *ir.Call {
	lower, upper, rule := -math.MaxFloat64, math.MaxFloat64, "finite"
	switch allowed {
	case spec.Extended:
		lower, upper, rule = math.Inf(-1), math.Inf(1), "a number"
	case spec.NonNegative:
		lower, rule = 0, "finite and at least 0"
	case spec.Positive:
		lower, rule = math.SmallestNonzeroFloat64, "finite and above 0"
	case spec.Fraction:
		lower, upper, rule = 0, 1, "from 0 to 1"
	}
	return inputPkg.Call(function, ir.Text(name), value, Limit(lower), Limit(upper), ir.Text(what+" must be "+rule))
}

// Limit gives the extreme floats their names.
func Limit(v float64) ir.Expr {
	named := map[float64]string{math.MaxFloat64: "MaxFloat64", math.SmallestNonzeroFloat64: "SmallestNonzeroFloat64"}
	switch name := named[math.Abs(v)]; {
	case name == "":
		return ir.F(v)
	case v < 0:
		return ir.Op{Kind: ir.OpNeg, Args: [3]ir.Expr{ir.Symbol{Pkg: "math", Name: name}}}
	default:
		return ir.Symbol{Pkg: "math", Name: name}
	}
}

// Describe returns a numeric field as the spec wrote it.
func Describe(n spec.Number) string {
	switch {
	case n.Param != nil:
		return n.Param.Name
	case n.Data != nil:
		return n.Data.Name
	}
	return fmt.Sprint(n.Literal)
}
