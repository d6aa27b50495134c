package host

import (
	"bufio"
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/proxgen/proxgen/runtime/checkpoint"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

func sampleInputs[T num.Float]() []Input[T] {
	long := make([]T, 300_000)
	for i := range long {
		long[i] = T(float64(i) / 3)
	}
	return []Input[T]{
		{Sparse: &matrix.Sparse[T]{Rows: 2, Cols: 5, RowStart: []int{0, 0, 2}, Col: []int32{1, 4}, Val: []T{0.1, -2}}},
		{Groups: matrix.Groups{{0, 1}, {}, {2}}},
		{Array: matrix.Array[T]{Shape: []int{1000, 100, 3}, Data: long}},
		{Graph: matrix.Graph{{0, 0}, {3, 1}}},
		{Array: matrix.Array[T]{Shape: []int{1}, Data: []T{7}}},
	}
}

func testInputs[T num.Float](t *testing.T) {
	var pipe bytes.Buffer
	if err := WriteInputs[T](&pipe, sampleInputs[float64]()); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadInputs[T](bufio.NewReader(bytes.NewReader(pipe.Bytes()[:pipe.Len()-1])), func() {}); err == nil {
		t.Error("inputs that were cut short were accepted")
	}
	got, err := ReadInputs[T](bufio.NewReader(&pipe), func() {})
	if err != nil || !cmp.Equal(got, sampleInputs[T](), cmp.Comparer(slices.Equal[[]T]), cmp.Comparer(slices.Equal[[]int])) {
		t.Errorf("the inputs changed on the way (error %v)", err)
	}
}

func TestInputsCrossThePipe(t *testing.T) {
	t.Run("float64", testInputs[float64])
	t.Run("float32", testInputs[float32])
}

type counter struct{ checks int }

func (c *counter) Reset()                       {}
func (c *counter) State(v solver.Visitor) error { v.Int("checks", &c.checks); return nil }

func TestWhichChecksAreSaved(t *testing.T) {
	for name, c := range map[string]struct {
		every  time.Duration
		checks int
		want   []int
	}{
		"the first, and the last regular one": {time.Hour, 5, []int{1, 4}},
		"the ending, if there is no other":    {time.Hour, 1, []int{1}},
		"all, at no interval":                 {0, 4, []int{1, 2, 3, 3}},
	} {
		var got []int
		s := new(counter)
		w := &watcher{request: &Request{Checkpoint: &Checkpointing{Every: c.every}}, solver: s, send: func(e Event) {
			loaded := new(counter)
			if err := checkpoint.Load(e.Checkpoint, loaded, checkpoint.Identity{}); err != nil {
				t.Fatal(err)
			}
			got = append(got, loaded.checks)
		}}
		for s.checks = 1; s.checks < c.checks; s.checks++ {
			w.observe(solver.Report{})
		}
		w.observe(solver.Report{Status: solver.Canceled})
		if !cmp.Equal(got, c.want) {
			t.Errorf("%s: saved the checks %v, want %v", name, got, c.want)
		}
	}
}

func TestALongHistoryIsThinnedEvenly(t *testing.T) {
	const checks = 5*historyLimit + 3
	w := &watcher{request: &Request{History: true}}
	for i := range checks {
		w.observe(solver.Report{Iterations: i})
	}
	w.observe(solver.Report{Iterations: checks, Status: solver.Converged})
	last := len(w.history) - 1
	if last >= historyLimit || w.history[last].Iterations != checks {
		t.Fatalf("the history has %d reports and ends with %v", last+1, w.history[last])
	}
	for i, r := range w.history[:last] {
		if r.Iterations != 8*i {
			t.Fatalf("report %d is of check %d", i, r.Iterations)
		}
	}
}
