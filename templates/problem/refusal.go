package problem

import "fmt"

// Refusal says why a method cannot solve a problem. The planner adds the place, and a method that can.
type Refusal struct {
	Field  string // the field of the method block that is at fault
	Reason string
}

func (r *Refusal) Error() string { return r.Reason }

// Refuse returns a Refusal.
func Refuse(field, format string, args ...any) error {
	return &Refusal{field, fmt.Sprintf(format, args...)}
}
