package checkpoint_test

import (
	"bytes"
	"errors"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/proxgen/proxgen/runtime/checkpoint"
	"github.com/proxgen/proxgen/runtime/solver"
)

// state has a piece of every kind.
type state struct {
	X      []float64
	Memory []float32
	Order  []int
	Active []int32
	Seen   []bool
	Step   float64
	Count  int
	Random uint64
	Warm   bool

	Extra  func(v solver.Visitor)
	Resets int
}

func (s *state) Reset() { s.Resets++ }

func (s *state) State(v solver.Visitor) error {
	v.Float64s("x", s.X)
	v.Float32s("memory", s.Memory)
	v.Ints("order", s.Order)
	v.Int32s("active", s.Active)
	v.Bools("seen", s.Seen)
	v.Float("step", &s.Step)
	v.Int("count", &s.Count)
	v.Uint64("random", &s.Random)
	v.Bool("warm", &s.Warm)
	if s.Extra != nil {
		s.Extra(v)
	}
	return nil
}

func filled() *state {
	return &state{
		X: []float64{1.5, math.NaN(), math.Inf(-1), 5e-324}, Memory: []float32{-0.1, 3e38}, Order: []int{2, -1},
		Active: []int32{math.MinInt32}, Seen: []bool{true, false, true}, Step: 0.25, Count: -7, Random: math.MaxUint64 - 1, Warm: true,
	}
}

func blank() *state {
	return &state{X: make([]float64, 4), Memory: make([]float32, 2), Order: make([]int, 2), Active: make([]int32, 1), Seen: make([]bool, 3)}
}

func identity() checkpoint.Identity {
	return checkpoint.Identity{Spec: "lasso", Params: "l1=0.1", Data: "houses"}
}

func save(t *testing.T, s *state) []byte {
	t.Helper()
	saved, err := checkpoint.Append(nil, s, identity())
	if err != nil {
		t.Fatal(err)
	}
	return saved
}

// The stored file was packed from the description of the format, not by this package.
func TestVersion1(t *testing.T) {
	stored, err := os.ReadFile("testdata/version1.ckpt")
	if err != nil {
		t.Fatal(err)
	}
	got := blank()
	if err := checkpoint.Load(stored, got, identity()); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(filled(), got, cmpopts.EquateNaNs()); diff != "" {
		t.Error(diff)
	}
	if !bytes.Equal(save(t, got), stored) {
		t.Error("the same state is now saved as other bytes")
	}
}

func TestAppendReusesABuffer(t *testing.T) {
	used := bytes.Repeat([]byte{0xff}, 1000)
	got, err := checkpoint.Append(used[:3], filled(), identity())
	if err != nil || !bytes.Equal(got[3:], save(t, filled())) {
		t.Errorf("a used buffer changes the checkpoint (error %v)", err)
	}
}

func TestAllDamageIsRefusedAndChangesNothing(t *testing.T) {
	saved := save(t, filled())
	for i := range saved {
		flipped := bytes.Clone(saved)
		flipped[i] ^= 0x10
		for _, damaged := range [][]byte{flipped, saved[:i], append(bytes.Clone(saved), byte(i))} {
			s := blank()
			if checkpoint.Load(damaged, s, identity()) == nil || !cmp.Equal(s, blank()) {
				t.Fatalf("damage at byte %d was loaded", i)
			}
		}
	}
}

func TestALaterVersionIsNamed(t *testing.T) {
	saved := save(t, filled())
	saved[len("proxgen checkpoint\n")] = 2
	if err := checkpoint.Check(saved, identity()); err == nil || !strings.Contains(err.Error(), "format version 2") {
		t.Errorf("got %v", err)
	}
}

func TestAnotherProblemIsRefused(t *testing.T) {
	saved := save(t, filled())
	for want, id := range map[error]checkpoint.Identity{
		checkpoint.ErrOtherSpec:   {Spec: "ridge", Params: "l1=0.1", Data: "houses"},
		checkpoint.ErrOtherParams: {Spec: "lasso", Params: "l1=0.2", Data: "houses"},
		checkpoint.ErrOtherData:   {Spec: "lasso", Params: "l1=0.1", Data: "flats"},
	} {
		if err := checkpoint.Load(saved, blank(), id); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestAStateThatDoesNotFitResetsTheSolver(t *testing.T) {
	piece := func(name string) func(solver.Visitor) { return func(v solver.Visitor) { v.Float(name, new(1.0)) } }
	for name, c := range map[string]struct {
		saved, loaded func(solver.Visitor)
		want          error
	}{
		"more":   {piece("y"), nil, checkpoint.ErrOtherSpec},
		"fewer":  {nil, piece("y"), checkpoint.ErrOtherSpec},
		"name":   {piece("y"), piece("z"), checkpoint.ErrOtherSpec},
		"kind":   {piece("y"), func(v solver.Visitor) { v.Int("y", new(1)) }, checkpoint.ErrOtherSpec},
		"length": {piece("y"), func(v solver.Visitor) { v.Float64s("y", make([]float64, 2)) }, checkpoint.ErrOtherData},
	} {
		from, into := filled(), blank()
		from.Extra, into.Extra = c.saved, c.loaded
		if err := checkpoint.Load(save(t, from), into, identity()); !errors.Is(err, c.want) || into.Resets != 1 {
			t.Errorf("%s: got %v and %d resets, want %v and 1", name, err, into.Resets, c.want)
		}
	}
}
