package gen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen/plan"
	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/internal/order"
)

// statement returns the model in the user's own words.
func statement(m *formula.Model) (lines []string) {
	var variables []string
	for _, v := range m.Variables {
		variables = append(variables, fmt.Sprint(v.Name, " ", v.Shape))
	}
	lines = append(lines, "variables   "+strings.Join(variables, ", "))
	entry := func(head, text string) {
		if slices.ContainsFunc(lines, func(line string) bool { return strings.HasPrefix(line, head) }) {
			head = ""
		}
		lines = append(lines, fmt.Sprintf("%-12s%s", head, text))
	}
	for _, let := range m.Lets {
		entry("let", fmt.Sprint(let.Name, " = ", let.Source))
	}
	goal := "minimize"
	if m.Maximize {
		goal = "maximize"
	}
	for i, summand := range m.Summands {
		entry(goal, []string{"", "+ "}[min(i, 1)]+summand.String())
	}
	for _, k := range m.Constraints {
		entry("subject to", strings.TrimPrefix(fmt.Sprint(k.Name, ": ", k.Source), ": "))
	}
	return lines
}

// translation returns each term below the part of a formula that it comes from, in the order of their places.
func translation(p *plan.Plan) (lines []string) {
	lowered := p.Problem.Spec.Formulas.Lowered
	byPlace := make([]int, len(p.Problem.Terms))
	for i := range byPlace {
		byPlace[i] = i
	}
	order.By(byPlace, func(i, j int) int { return lowered.Origins[i].Source.Pos.Compare(lowered.Origins[j].Source.Pos) })
	if p.Problem.Spec.Formulas.Maximize {
		lines = append(lines, "the terms are minimised, so they sum to minus the objective")
	}
	var last *formula.Source
	for _, i := range byPlace {
		origin := lowered.Origins[i]
		if last == nil || *last != *origin.Source {
			lines, last = append(lines, origin.Source.String()), origin.Source
		}
		if lines = append(lines, "    "+p.Problem.Terms[i].String()); origin.Why != "" {
			lines = append(lines, "    since "+origin.Why)
		}
	}
	if !lowered.Constant.Is(0) {
		lines = append(lines, "what holds no variable", "    the constant "+lowered.Constant.String())
	}
	return lines
}

func derivedValues(lowered *formula.Lowered) (lines []string) {
	for _, d := range lowered.Derived {
		if d.Array {
			lines = append(lines, fmt.Sprint(d.Name, ", of shape ", d.Node.Shape))
		}
	}
	return lines
}

func assumptions(m *formula.Model) (lines []string) {
	for _, a := range m.Assumptions {
		if !slices.Contains(lines, a.Rule) {
			lines = append(lines, a.Rule)
		}
	}
	return lines
}
