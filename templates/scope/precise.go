package scope

import "github.com/proxgen/proxgen/gen/ir"

// PreciseLike returns new fields in the space of v that are float64 whatever the precision.
func (s *Scope) PreciseLike(class ir.Class, v Vector, name, doc string) Vector {
	return v.fields(func(name, doc string, n ir.Expr) ir.Expr { return Field(class, ir.Float, name, doc, n) }, name, doc)
}
