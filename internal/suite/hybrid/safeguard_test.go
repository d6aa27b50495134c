package hybrid

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

// tamperer visits a solver's state, as a checkpoint does. It reads the counts, and replaces the proposal if spoil is set.
type tamperer struct {
	spoil              func(i int, current float64) float64
	point, proposal    []float64
	accepted, rejected int
}

func (v *tamperer) Float64s(name string, values []float64) {
	switch name {
	case "point":
		v.point = values
	case "proposal":
		v.proposal = values
	}
}

func (v *tamperer) Bool(name string, value *bool) {
	if name == "proposed" && v.spoil != nil {
		*value = true
	}
}

func (v *tamperer) Int(name string, value *int) {
	switch name {
	case "monitor.accepted":
		v.accepted = *value
	case "monitor.rejected":
		v.rejected = *value
	}
}

func (*tamperer) Float32s(string, []float32) {}
func (*tamperer) Ints(string, []int)         {}
func (*tamperer) Int32s(string, []int32)     {}
func (*tamperer) Bools(string, []bool)       {}
func (*tamperer) Float(string, *float64)     {}
func (*tamperer) Uint64(string, *uint64)     {}

func (v *tamperer) visit(t *testing.T, s *solvertest.Solver) {
	t.Helper()
	if err := s.State(v); err != nil {
		t.Fatal(err)
	}
	for i := 0; v.spoil != nil && i < len(v.proposal); i++ {
		v.proposal[i] = v.spoil(i, v.point[i])
	}
}

func step(t *testing.T, s *solvertest.Solver) []float64 {
	t.Helper()
	if err := s.Step(); err != nil {
		t.Fatal(err)
	}
	x, _ := s.Point()
	return x
}

func notANumber(int, float64) float64 { return math.NaN() }

// One proposal is spoilt, so that the basic method is compared too.
func TestIteratesMatchThePaper(t *testing.T) {
	const steps, spoilt, seed = 12, 5, 7
	for _, v := range slices.DeleteFunc(variants(), func(v variant) bool { return v.extra != "" }) {
		t.Run(v.String(), func(t *testing.T) {
			m, data := problem()
			s, want, counts := solvertest.New(t, v.String(), data), newNaive(m, v, seed), &tamperer{}
			s.Options.Seed = seed
			for k := 1; k <= steps; k++ {
				solvertest.Near(t, fmt.Sprint("step ", k, ": x"), step(t, s), want.answer, 1e-4)
				if counts.visit(t, s); counts.accepted != want.accepted || counts.rejected != want.rejected {
					t.Fatalf("step %d: %d accepted and %d rejected, want %d and %d", k, counts.accepted, counts.rejected, want.accepted, want.rejected)
				}
				spoil := len(want.points) > 1 && want.accepted == spoilt && want.rejected == 0
				if spoil {
					(&tamperer{spoil: notANumber}).visit(t, s)
				}
				want.iterate(spoil)
			}
			if want.accepted == 0 || want.rejected == 0 {
				t.Fatalf("a branch went untested: %d accepted, %d rejected", want.accepted, want.rejected)
			}
		})
	}
}

func TestConvergesWhenEveryProposalIsBad(t *testing.T) {
	const steps = 6000
	r := solvertest.NewRandom(3)
	for name, spoil := range map[string]func(int, float64) float64{
		"garbage":  func(int, float64) float64 { return 3 * r.NormFloat64() },
		"huge":     func(_ int, z float64) float64 { return z + 1e200 },
		"NaN":      notANumber,
		"infinite": func(i int, z float64) float64 { return []float64{math.Inf(-1), z}[min(i, 1)] },
	} {
		for _, v := range variants() {
			t.Run(name+"-"+v.String(), func(t *testing.T) {
				_, data := problem()
				s, bad := solvertest.New(t, v.String(), data), &tamperer{spoil: spoil}
				x := step(t, s)
				for range steps {
					bad.visit(t, s)
					x = step(t, s)
				}
				solvertest.Near(t, "x", x, optima()[v.fused()], 1e-3)
				// Early on, garbage may be no worse than the current point, and a line search may drag it back at any time.
				mended := name == "garbage" && v.acceleration == "lbfgs"
				if bad.visit(t, s); bad.accepted+bad.rejected != steps || !mended && bad.rejected < steps*99/100 {
					t.Errorf("%d accepted and %d rejected, of %d bad proposals", bad.accepted, bad.rejected, steps)
				}
			})
		}
	}
}

// A proposal that goes nowhere passes both safeguards a million times.
func TestStandingStillIsRejected(t *testing.T) {
	_, data := problem()
	s := solvertest.New(t, variant{"none", "saga", "anderson", ""}.String(), data)
	x, bad := step(t, s), &tamperer{spoil: func(_ int, z float64) float64 { return z }}
	for range 20000 {
		bad.visit(t, s)
		x = step(t, s)
	}
	solvertest.Near(t, "x", x, optima()[false], 1e-3)
}

func TestSolveReportsItsRejections(t *testing.T) {
	for _, v := range variants() {
		_, data := problem()
		s, spoilt := solvertest.New(t, v.String(), data), 0
		s.Options.Tolerance = 1e-10
		s.Options.Progress = func(r solver.Report) {
			if r.Status == solver.Unsolved && spoilt < 3 {
				(&tamperer{spoil: notANumber}).visit(t, s)
				spoilt++
			}
		}
		result := s.Converge(t)
		solvertest.Near(t, v.String(), result.X, optima()[v.fused()], 1e-4)
		if spoilt == 0 || result.Rejected < spoilt {
			t.Errorf("%v: %d rejected, but %d proposals were NaN", v, result.Rejected, spoilt)
		}
	}
}
