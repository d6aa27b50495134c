package solver

// Postpone puts the next check off by one iteration, if a method's own estimate
// of its relative error says that the check would fail. It is for methods with a
// Pace of zero, which must not postpone for ever.
func (m *Monitor) Postpone(estimate float64) {
	if m.ctx != nil && estimate > m.options.Tolerance && !(m.options.MaxPasses > 0 && m.Passes >= m.options.MaxPasses) {
		m.schedule.remaining = 1
	}
}
