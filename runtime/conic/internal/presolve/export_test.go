package presolve

import "reflect"

// StepKinds names the type of each step.
func (r *Reduction) StepKinds() (kinds []string) {
	for _, s := range r.steps {
		kinds = append(kinds, reflect.TypeOf(s).Elem().Name())
	}
	return kinds
}
