package solver

// Impatient reports whether the solve is to end, and is in a step that may be abandoned:
// its set-up or an iteration, but not a check. It may be called from any thread.
func (m *Monitor) Impatient() bool { return !m.checking && m.interruption() != Unsolved }

// Abandon ends a solve whose step did not return. Its best point is the last that was checked, if any was.
func (m *Monitor) Abandon() {
	if !m.running {
		m.begin()
	}
	m.status = m.interruption()
}
