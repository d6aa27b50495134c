package presolve

import "reflect"

// StepKinds names the type of each step.
func (r *Reduction) StepKinds() (kinds []string) {
	for _, s := range r.steps {
		kind := reflect.TypeOf(s).Elem().Name()
		if s, ok := s.(*substitution); ok && len(s.others) == 1 {
			kind = "doubleton"
		}
		kinds = append(kinds, kind)
	}
	return kinds
}
