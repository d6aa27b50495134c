// Package method holds the methods, one in each file. A method is written once,
// as mathematics over symbolic vectors, and works with every term and operator.
package method

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
)

// Definition is one algorithm.
type Definition struct {
	Algorithm spec.Algorithm
	Fields    []string // the fields of the method block that it reads, besides algorithm
	// Style says how the objective is to be split. If nil, R absorbs all that it can.
	Style func(m spec.Method) problem.Style
	// Build writes the method into p: at least Iterate, and a call of the monitor's
	// Pace in Tune unless every iteration is to be checked. Running m+n iterations
	// must do just what running m and then n does. It returns a problem.Refusal if
	// it cannot solve p.
	Build func(p *problem.Problem, m spec.Method) (*Description, error)
}

// Description is what a method says about itself, in explain and in the generated code.
type Description struct {
	Name      string   // as results give it, as in "pddy with saga"
	Iteration []string // in the paper's notation
	Steps     []string // the step rule
	Cost      string   // of an iteration, in time and memory
}

// definitions is filled while the package is initialised, and never changes after.
var definitions []*Definition

func register(d Definition) *Definition {
	definitions = append(definitions, &d)
	return &d
}

// All returns the algorithms, by name.
func All() []*Definition {
	return slices.SortedFunc(slices.Values(definitions), func(a, b *Definition) int { return cmp.Compare(a.Algorithm, b.Algorithm) })
}

// Find returns the algorithm of that name, or nil.
func Find(name spec.Algorithm) *Definition {
	if i := slices.IndexFunc(definitions, func(d *Definition) bool { return d.Algorithm == name }); i >= 0 {
		return definitions[i]
	}
	return nil
}
