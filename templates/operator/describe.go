package operator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/scope"
)

// Describer applies operators to affine functions, for a cone program.
type Describer struct {
	Scope       *scope.Scope
	MostEntries int        // of one matrix
	Probes      []*ir.Func // must run, once the params are known, before the description
}

// Apply returns the map of x, which has the given size. Factors that read no param are multiplied out in Analyse.
func (d *Describer) Apply(p Product, x coneform.Affine, size ir.Expr) coneform.Affine {
	for len(p) > 0 {
		l := p[0]
		fixed := slices.IndexFunc(p, func(l *Linear) bool { return !(Product{l}).HasEntries() })
		if fixed < 0 {
			fixed = len(p)
		}
		switch {
		case l.Relabels:
			fixed = 1
		case fixed > 0:
			x = x.Apply(d.matrix(p[fixed-1].Name, coneform.Package.Call("Explicit", p[:fixed].Explicit(size), ir.I(d.MostEntries))))
		case l.Factor != nil:
			x = x.Times(l.Factor)
		case l.Join != nil:
			x = x.Named("operand")
			parts := make([]coneform.Affine, len(l.Parts))
			for k, part := range l.Parts {
				parts[k] = d.Apply(part, x, size)
			}
			x = l.Join(parts)
		default:
			x = x.Apply(d.probe(l))
		}
		fixed = max(fixed, 1)
		p, size = p[fixed:], scope.Product(p[fixed-1].Out)
	}
	return x
}

// Probed reports whether a Describer can find the entries of some factor of p only by products.
func (p Product) Probed() bool {
	return slices.ContainsFunc(p, func(l *Linear) bool {
		return !(Product{l}).HasEntries() && l.Factor == nil && (l.Join == nil || slices.ContainsFunc(l.Parts, Product.Probed))
	})
}

func (d *Describer) matrix(name string, constructor *ir.Call) ir.Expr {
	field := scope.Object(ir.Derived, coneform.Package.Pointer("Matrix"), name+"Entries", "")
	d.Scope.Analyse.Do(constructor, field)
	return field
}

// probe returns a matrix whose columns are found by applying l.
func (d *Describer) probe(l *Linear) ir.Expr {
	size := scope.Product(l.In)
	matrix := d.matrix(l.Name, coneform.Package.Call("Probed", scope.Product(l.Out), size))
	b := d.Scope.Func("probe"+ir.Exported(l.Name), "writes down the operator "+l.Name+", column by column.")
	b.Func.Cold, b.Elem = true, ir.Float
	unit := b.Temp("unit", size)
	b.Set(unit, ir.F(0))
	b.For("j", ir.I(0), b.Get("columns", ir.Method(matrix, "Columns").Returning(ir.Int)), func(j ir.Expr) {
		b.Set(ir.At(unit, j), ir.F(1))
		b.Do(ir.Method(matrix, "SetColumn", j, l.Apply(b, "column", scope.NewArray(l.In, unit)).StoredAs(b, "column", ir.Float)))
		b.Set(ir.At(unit, j), ir.F(0))
	})
	d.Probes = append(d.Probes, b.Func)
	return matrix
}

// joinedBy returns the Join that folds the parts by one operation.
func joinedBy(operation func(a, b coneform.Affine) coneform.Affine) func([]coneform.Affine) coneform.Affine {
	return func(parts []coneform.Affine) coneform.Affine {
		for _, part := range parts[1:] {
			parts[0] = operation(parts[0], part)
		}
		return parts[0]
	}
}

// Sum returns the sum of the maps of a model's unknowns, whose blocks are those of x.
func (d *Describer) Sum(m *coneform.Model, maps Sum, x scope.Vector) (sum coneform.Affine) {
	for _, part := range maps {
		size := x[part.Block].Size()
		sum = sum.Plus(d.Apply(part.Product, m.Unknowns(x[:part.Block].Size(), size), size))
	}
	return sum
}
