package solvertest

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

type entry struct {
	constructor reflect.Value
	iterate     reflect.Value
	goNames     map[string]string
	node        reflect.Value // the constructor of one node, if the solver is distributed
}

// registry is filled by the init of the rebuilt binary.
var registry = map[string]entry{}

// Register is called by generated code.
func Register[D, S any](name string, constructor func(D) (*S, error), iterate func(*S, int), goNames map[string]string) {
	registry[name] = entry{constructor: reflect.ValueOf(constructor), iterate: reflect.ValueOf(iterate), goNames: goNames}
}

// Solver is a generated solver of either precision, seen in float64.
type Solver struct {
	Options *solver.Options
	typed
	entry
	value reflect.Value
}

// typed is the part of a solver that depends on its precision.
type typed interface {
	// TrySolve returns a result whose vectors are copies.
	TrySolve(ctx context.Context) (solver.Result[float64], error)
	// SolveInPlace solves without touching the result's vectors, for counting allocations and timing.
	SolveInPlace(ctx context.Context) (solver.Report, error)
	// Point returns a copy of Current.
	Point() (x, intercept []float64)
	// Duals returns a copy of the multipliers of the named constraints.
	Duals() map[string]matrix.Array[float64]
	Start(x []float64, intercept ...float64) error
	Step() error
	Reset()
	State(v solver.Visitor) error
}

// TryNew returns the named solver, or the error of its constructor.
func TryNew(name string, data Data) (*Solver, error) {
	e, ok := registry[name]
	if !ok {
		panic(fmt.Sprintf("solvertest: no spec is called %q", name))
	}
	return e.wrap(e.constructor.Call([]reflect.Value{e.fill(data)}))
}

// wrap takes the results of a constructor.
func (e entry) wrap(results []reflect.Value) (*Solver, error) {
	if !results[1].IsNil() {
		return nil, results[1].Interface().(error)
	}
	s := &Solver{entry: e, value: results[0], Options: results[0].Elem().FieldByName("Options").Addr().Interface().(*solver.Options)}
	switch generated := results[0].Interface().(type) {
	case solver.Solver[float64]:
		s.typed = adapter[float64]{generated}
	case solver.Solver[float32]:
		s.typed = adapter[float32]{generated}
	}
	return s, nil
}

// New returns the named solver.
func New(t testing.TB, name string, data Data) *Solver {
	t.Helper()
	s, err := TryNew(name, data)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return s
}

// Set changes a param, by its name in the spec.
func (s *Solver) Set(param string, value float64) {
	s.value.Elem().FieldByName("Params").FieldByName(s.goNames[param]).SetFloat(value)
}

// Update hands the solver new data.
func (s *Solver) Update(data Data) error {
	err, _ := s.value.MethodByName("Update").Call([]reflect.Value{s.fill(data)})[0].Interface().(error)
	return err
}

// Generated returns the solver itself.
func (s *Solver) Generated() reflect.Value { return s.value }

// TimeIterations times the bare loop on one thread, count iterations at a time.
// It also reports the fastest round, which a busy machine disturbs least.
func (s *Solver) TimeIterations(b *testing.B, count int) {
	if err := s.Step(); err != nil {
		b.Fatal(err)
	}
	args, fastest := []reflect.Value{s.value, reflect.ValueOf(count)}, math.Inf(1)
	for b.Loop() {
		start := time.Now()
		s.iterate.Call(args)
		fastest = min(fastest, time.Since(start).Seconds())
	}
	b.ReportMetric(1e3*fastest, "best-ms")
}

// Solve solves, and fails the test on an error.
func (s *Solver) Solve(t testing.TB) solver.Result[float64] {
	t.Helper()
	result, err := s.TrySolve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// Converge solves, and fails the test unless that converges.
func (s *Solver) Converge(t testing.TB) solver.Result[float64] {
	t.Helper()
	result := s.Solve(t)
	if result.Status != solver.Converged {
		t.Fatalf("%s did not converge: %+v", result.Method, result.Report)
	}
	return result
}

type adapter[T num.Float] struct{ solver.Solver[T] }

func (a adapter[T]) TrySolve(ctx context.Context) (solver.Result[float64], error) {
	r, err := a.Solve(ctx)
	return solver.Result[float64]{Report: r.Report, Method: r.Method, Conflicts: r.Conflicts, X: convert[float64](r.X), Intercept: convert[float64](r.Intercept)}, err
}

func (a adapter[T]) SolveInPlace(ctx context.Context) (solver.Report, error) {
	r, err := a.Solve(ctx)
	return r.Report, err
}

func (a adapter[T]) Point() (x, intercept []float64) {
	current, constant := a.Current()
	return convert[float64](current), convert[float64](constant)
}

func (a adapter[T]) Duals() map[string]matrix.Array[float64] {
	duals := map[string]matrix.Array[float64]{}
	for name, dual := range a.Solver.(interface {
		DualsByName() map[string]matrix.Array[T]
	}).DualsByName() {
		duals[name] = matrix.Array[float64]{Shape: dual.Shape, Data: convert[float64](dual.Data)}
	}
	return duals
}

func (a adapter[T]) Start(x []float64, intercept ...float64) error {
	return a.SetStart(convert[T](x), convert[T](intercept)...)
}

func convert[D, S num.Float](src []S) []D {
	if src == nil {
		return nil
	}
	dst := make([]D, len(src))
	num.Convert(dst, src)
	return dst
}
