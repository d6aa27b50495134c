package solver

import "testing"

func TestPostponeYieldsToTheToleranceAndTheLimit(t *testing.T) {
	for _, c := range []struct {
		estimate, passes float64
		want             int
	}{{1e-3, 0, 1}, {1e-7, 0, 0}, {1e-3, 10, 0}} {
		var m Monitor
		if err := m.Start(t.Context(), &Options{Tolerance: 1e-6, MaxPasses: 10}, 0x1p-52); err != nil {
			t.Fatal(err)
		}
		m.Running()
		m.Due()
		m.Passes = c.passes
		if m.Postpone(c.estimate); m.Due() != c.want {
			t.Errorf("with %+v, the check did not come when it should", c)
		}
	}
}
