package solver

// Accuracy returns the tolerance of the solve under way, or 0 for an iteration outside any solve.
func (m *Monitor) Accuracy() float64 {
	if m.ctx == nil {
		return 0
	}
	return m.options.Tolerance
}

// Spent is Interrupted, but also true once the passes are used up, with those that are not yet counted.
func (m *Monitor) Spent(uncounted float64) bool {
	return m.ctx != nil && (m.Interrupted() || m.options.MaxPasses > 0 && m.Passes+uncounted >= m.options.MaxPasses)
}
