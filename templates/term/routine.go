package term

import (
	"fmt"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

var (
	proxPkg  = ir.Runtime("prox")
	inputPkg = ir.Runtime("input")
)

// runtimeNorm returns the function whose prox is prox.<name> and whose value is
// prox.<name>Value. Each takes its own further arguments last.
func runtimeNorm(name string, proxArgs, valueArgs []ir.Expr) *Routines {
	return &Routines{
		Value: measured(name+"Value", valueArgs),
		Prox: func(b *ir.Builder, v scope.Array, t ir.Expr) scope.Array {
			return proxRoutine(b, name, v, append([]ir.Expr{t}, proxArgs...)...)
		},
	}
}

// runtimeSet is runtimeNorm for a constraint, with prox.<name>Violation.
func runtimeSet(name string, proxArgs, violationArgs []ir.Expr) *Routines {
	return &Routines{
		Violation: measured(name+"Violation", violationArgs),
		Prox: func(b *ir.Builder, v scope.Array, _ ir.Expr) scope.Array {
			return proxRoutine(b, name, v, proxArgs...)
		},
	}
}

// proxRoutine is Routine for a prox of the runtime. An argument that is stored for it alone takes the result too.
func proxRoutine(b *ir.Builder, name string, v scope.Array, args ...ir.Expr) scope.Array {
	if v.View() != nil {
		return Routine(b, proxPkg, name, v, args...)
	}
	own := v.Stored(b, "prox")
	b.Do(proxPkg.Call(name, append([]ir.Expr{ir.Out(own), own}, args...)...))
	return v.Like(own)
}

func measured(name string, args []ir.Expr) func(*ir.Builder, scope.Array) ir.Expr {
	return func(b *ir.Builder, z scope.Array) ir.Expr {
		return b.Get(ir.Unexported(name), proxPkg.Call(name, append([]ir.Expr{z.Stored(b, "z")}, args...)...))
	}
}

// scratch returns a new prox.Workspace for vectors of n elements.
func (c *Context) scratch(n ir.Expr) ir.Expr {
	return c.Workspace(proxPkg.Pointer("Workspace"), "scratch", proxPkg.Call("NewWorkspace", n))
}

// spectralScratch returns a new prox.Spectral for the argument.
func (c *Context) spectralScratch() ir.Expr {
	w := c.Workspace(proxPkg.Pointer("Spectral"), "spectral", proxPkg.Call("NewSpectral", c.Shape...))
	if c.First(fmt.Sprintf("heed %p", ir.VarOf(w))) {
		c.Build.Do(ir.Method(w, "Heed", c.Pool))
	}
	return w
}

// radiusFields are the fields of the sets that have a size.
func radiusFields(doc string) []spec.Field {
	return optionalGroups(
		spec.Field{Name: "radius", Type: spec.ScalarField, Doc: doc, Default: new(1.0), Range: spec.NonNegative},
		spec.Field{Name: "radii", Type: spec.ArrayField, Doc: "a factor on the radius for each group", Range: spec.NonNegative},
	)
}

// bounded is the Radius of a set that lies within a ball.
func bounded(radius ir.Expr) func(*ir.Builder, ir.Expr) ir.Expr {
	return func(*ir.Builder, ir.Expr) ir.Expr { return radius }
}

// needsAxes is the Check of a term whose argument must have so many axes.
func needsAxes(axes int, what string) func(*spec.Term, spec.Checker) {
	return func(t *spec.Term, c spec.Checker) {
		if len(t.Shape) != axes {
			c.Errorf(t.Pos, "the argument of %s must be %s, but has shape %s", t.Kind.Name, what, t.Shape)
		}
	}
}

// needsSquare is the Check of a term of a square matrix.
func needsSquare(t *spec.Term, c spec.Checker) {
	if needsAxes(2, "a square matrix")(t, c); len(t.Shape) == 2 {
		c.Require(t.Pos, spec.Fit{Left: t.Shape[1:], Right: t.Shape[:1], What: "each row of the argument of " + t.Kind.Name})
	}
}
