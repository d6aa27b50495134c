package solvertest

import (
	"fmt"
	"math"
	"reflect"
	"testing"
)

// UpdatesAlike fails the test unless changing each vector by its own method, and each
// param, leads where a whole Update does. The two solvers run a few passes after each change.
func UpdatesAlike(t testing.TB, name string, data Data) {
	t.Helper()
	quick, whole := New(t, name, data), New(t, name, data)
	current := quick.fill(data)
	compare := func(changed string, quickErr error) {
		t.Helper()
		wholeErr, _ := whole.value.MethodByName("Update").Call([]reflect.Value{current})[0].Interface().(error)
		if quickErr != nil && wholeErr != nil {
			return
		}
		var outcomes [2]string
		var objectives [2]float64
		for k, s := range []*Solver{quick, whole} {
			s.Options.MaxPasses, s.Options.Threads = 0, 1
			// A solve returns its best check, and the work of an Update moves the checks. A last single step shows where both are.
			for _, s.Options.MaxIterations = range []int{12, 1} {
				r, err := s.TrySolve(t.Context())
				outcomes[k], objectives[k] = outcomes[k]+fmt.Sprint(err), r.Objective
			}
		}
		if quickErr != nil || wholeErr != nil || outcomes[0] != outcomes[1] || math.Abs(objectives[0]-objectives[1]) > 1e-6*max(math.Abs(objectives[1]), 1e-6) {
			t.Errorf("after a change of %s alone, the errors are %v and %v, and the objective is %.15g; after Update, %v, %v and %.15g",
				changed, quickErr, outcomes[0], objectives[0], wholeErr, outcomes[1], objectives[1])
		}
	}
	compare("nothing", nil)
	for field, value := range current.Fields() {
		update := quick.value.MethodByName("Update" + field.Name)
		if !update.IsValid() || value.Kind() != reflect.Slice || value.Len() == 0 || !value.Index(0).CanFloat() {
			continue
		}
		old, scaled := reflect.ValueOf(value.Interface()), reflect.MakeSlice(value.Type(), value.Len(), value.Len())
		for i := range value.Len() {
			scaled.Index(i).SetFloat(1.25 * value.Index(i).Float())
		}
		value.Set(scaled)
		err, _ := update.Call([]reflect.Value{scaled})[0].Interface().(error)
		if compare(field.Name, err); err != nil {
			value.Set(old)
			compare("a refused "+field.Name, nil)
		}
	}
	for field, value := range quick.value.Elem().FieldByName("Params").Fields() {
		value.SetFloat(0.75 * value.Float())
		whole.value.Elem().FieldByName("Params").FieldByName(field.Name).SetFloat(value.Float())
		compare(field.Name, nil)
	}
}
