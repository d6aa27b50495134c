package gen

import (
	"fmt"
	"strings"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/gen/plan"
	"github.com/proxgen/proxgen/spec"
)

// Explain describes the solver of s: the objective, its split, the method and
// why, the step rule, the loop, its cost and memory.
func Explain(s *spec.Spec, o Options) (string, error) {
	p, err := compile(s, o, func(string, *ir.Program) {})
	if err != nil {
		return "", err
	}
	var text strings.Builder
	section := func(title string, lines ...string) {
		if len(lines) > 0 {
			fmt.Fprintf(&text, "%s\n  %s\n\n", title, strings.Join(lines, "\n  "))
		}
	}
	if f := p.Problem.Spec.Formulas; f != nil {
		section("Model", statement(f.Model)...)
		section("What each part became", translation(p)...)
		section("Computed when the data or a param changes", derivedValues(f.Lowered)...)
		section("Checked then too", assumptions(f.Model)...)
	} else {
		objective := []string{fmt.Sprintf("minimise over x of shape %v", s.Variable.Shape)}
		for i, t := range p.Problem.Terms {
			objective = append(objective, []string{"  ", "+ "}[min(i, 1)]+t.String())
		}
		section("Objective", objective...)
	}
	section("Split into F(x) + R(x) + H(Lx)", p.Parts()...)
	section("Rules used", p.Problem.Rules...)
	section("Method: "+p.Description.Name+" "+p.Method.String(), p.Description.Iteration...)
	section("Why", p.Reasons...)
	section("Steps", p.Description.Steps...)
	section("Loop, after the passes", p.Problem.Program.Iterate.Body.Lines()...)
	section("Cost", p.Description.Cost)
	section("Memory beside the data", memory(p)...)
	return strings.TrimSuffix(text.String(), "\n"), nil
}

// memory lists the solver's vectors by length.
func memory(p *plan.Plan) []string {
	var lengths []ir.Expr
	count, bytes, known := map[ir.Expr]int{}, 0.0, true
	for _, v := range p.Problem.Program.Fields() {
		if v.Len == nil || v.Class == ir.Borrowed {
			continue
		}
		if count[v.Len]++; count[v.Len] == 1 {
			lengths = append(lengths, v.Len)
		}
		n, ok := p.Problem.Typical(v.Len)
		bytes, known = bytes+n*float64(v.Type.Bytes()), known && ok
	}
	var lines []string
	for _, n := range lengths {
		lines = append(lines, fmt.Sprintf("%d x %s numbers", count[n], ir.String(n)))
	}
	if known {
		lines = append(lines, fmt.Sprintf("about %.3g MB at the given sizes, without the runtime's workspaces", bytes/1e6))
	}
	return lines
}

// Dump returns the IR of the solver of s as the planner wrote it, and after each pass.
func Dump(s *spec.Spec, o Options) (string, error) {
	var text strings.Builder
	_, err := compile(s, o, func(pass string, p *ir.Program) { fmt.Fprintf(&text, "== after %s\n%v\n", pass, p) })
	return text.String(), err
}
