package lift

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/solver"
)

// Conflicts returns the names of the constraints that the proof of infeasibility rests on, if there is one.
func (m *Model) Conflicts() []string {
	if len(m.conflicts) == 0 {
		return nil
	}
	return m.conflicts
}

// bystander is the share of the largest part in a proof of infeasibility below which
// a constraint has none. Interior points leave no dual at exactly 0.
const bystander = 1e-6

// mostTrials bounds the solves that narrow a conflict.
const mostTrials = 12

// findConflicts names the constraints whose duals take part in the proof. An interior point's proof
// takes in all that can, so each is left out in turn, the least part first, and stays out if the
// rest still conflict. That is the deletion filter of Chinneck and Dravnieks (1991).
func (m *Model) findConflicts() {
	m.weighParts()
	report, trials := m.result.Report, 0
	for ; trials < mostTrials; trials++ {
		k := m.suspect()
		if k < 0 {
			break
		}
		m.arguments[k].tried, m.arguments[k].relaxed = true, true
		if m.arguments[k].relaxed = m.stillInfeasible(); m.arguments[k].relaxed {
			m.recoverDuals()
			m.weighParts()
		}
	}
	for k := range m.arguments {
		a := &m.arguments[k]
		if a.tried, a.relaxed = false, false; m.parts[k] > 0 && !slices.Contains(m.conflicts, a.name) {
			m.conflicts = append(m.conflicts, a.name)
		}
	}
	if m.result.Report = report; trials > 0 {
		m.assemble()
		_ = m.solver.Update(&m.program) // Load has passed these numbers
	}
}

// suspect returns the term with the least part that has not been tried, or -1 if there is none or it is alone.
func (m *Model) suspect() int {
	least, count := -1, 0
	for k, part := range m.parts {
		if part == 0 {
			continue
		}
		if count++; !m.arguments[k].tried && (least < 0 || part < m.parts[least]) {
			least = k
		}
	}
	if count < 2 {
		return -1
	}
	return least
}

// stillInfeasible solves without the intervals of the relaxed terms, within what is left of the time.
func (m *Model) stillInfeasible() bool {
	ctx, o := m.monitor.Delegate(0)
	m.assemble()
	m.solver.Options.MaxTime, m.solver.Options.Progress = o.MaxTime, nil
	if m.solver.Update(&m.program) != nil {
		return false
	}
	r, err := m.solver.Solve(ctx)
	if err != nil || r.Status != solver.Infeasible {
		return false
	}
	m.result = r
	return true
}

// weighParts sets each term's part in the proof, or 0.
func (m *Model) weighParts() {
	clear(m.parts)
	for k, a := range m.arguments {
		for j := a.first; j < a.first+a.definition.Len(); j++ {
			m.parts[k] = max(m.parts[k], math.Abs(m.duals[j])*m.length(int32(j)))
		}
	}
	for j, lower := range m.program.Lower {
		if lower > m.program.Upper[j] { // bounds that cross are a proof without duals
			clear(m.parts)
			m.blame(m.lowerSource[j])
			m.blame(m.upperSource[j])
			break
		}
	}
	largest := slices.Max(m.parts)
	for k, part := range m.parts {
		if !(part > bystander*largest) {
			m.parts[k] = 0
		}
	}
}

// blame gives a part to the term that wrote a bound.
func (m *Model) blame(s source) {
	row := int(s.row)
	for _, r := range m.ranges {
		if row >= 0 && row < r.rows.Len() {
			m.parts[r.term] = 1
		}
		row -= r.rows.Len()
	}
}
