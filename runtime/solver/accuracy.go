package solver

// Accuracy returns the tolerance of the solve under way, or 0 for an iteration outside any solve.
func (m *Monitor) Accuracy() float64 {
	if m.ctx == nil {
		return 0
	}
	return m.options.Tolerance
}
