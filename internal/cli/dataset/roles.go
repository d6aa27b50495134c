package dataset

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/spec"
)

// Role is what a column of the table does for the loss, beside the target. Its value is the name of its flag.
type Role string

// The roles.
const (
	Weights  Role = "weights"
	Exposure Role = "exposure" // multiplies the mean of a loss with a log link
	Event    Role = "event"    // tells events from censored times
)

// Roles lists them.
func Roles() []Role { return []Role{Weights, Exposure, Event} }

// Check reports the first of a column's values that the role cannot take. Gaps pass.
func (r Role) Check(t *dataio.Table, values []float64) error {
	for i, v := range values {
		switch {
		case math.IsNaN(v):
		case r == Weights && !(v >= 0 && num.Finite(v)):
			return fmt.Errorf("%s: %s: the weight is %g, but it must be finite and at least 0", t.Name, RowName(t.Lines, i), v)
		case r == Exposure && !(v > 0 && num.Finite(v)):
			return fmt.Errorf("%s: %s: the exposure is %g, but it must be finite and above 0; give it as it is, not its logarithm", t.Name, RowName(t.Lines, i), v)
		case r == Event && v != 0 && v != 1:
			return fmt.Errorf("%s: %s: the event is %g, but it must be 1 if it happened and 0 if the time is censored", t.Name, RowName(t.Lines, i), v)
		}
	}
	return nil
}

// RowName gives row i as a message does: by its line, if the file has lines.
func RowName(lines []int, i int) string {
	if lines == nil {
		return fmt.Sprint("row ", i+1)
	}
	return fmt.Sprint("line ", lines[i])
}

// field returns the field of the loss that the role fills, and whether the spec has left it open.
func (r Role) field(loss *spec.Term) (n *spec.Number, open bool) {
	if r == Event {
		n = &loss.Args[traits(loss).Field].Number
		return n, n.Data == nil
	}
	field := &loss.Weights
	if r == Exposure {
		field = &loss.Offset
	}
	if open = *field == nil; open {
		*field = &spec.Number{Pos: loss.Pos}
	}
	return *field, open
}

func (r Role) data(loss *spec.Term) *spec.Data {
	n, _ := r.field(loss)
	return n.Data
}

// AddRoles gives the loss of s the data that flags such as --weights fill, unless it has them.
func AddRoles(s *spec.Spec, settings Settings) error {
	for _, role := range Roles() {
		if settings[string(role)] == nil {
			continue
		}
		loss := LossTerm(s)
		switch {
		case loss == nil:
			return usage.Errorf("--%s is for a linear model: the spec must have exactly one term with a target, and its operator must be a matrix of samples", role)
		case role == Exposure && !traits(loss).LogLink:
			return usage.Errorf("--exposure multiplies a mean that is exp of the score, as for poisson, but the loss is %s; --weights makes a row count more", loss.Kind.Name)
		case role == Event && !traits(loss).Censored:
			return usage.Errorf("--event is for times that may be censored, as with cox, but the loss is %s", loss.Kind.Name)
		}
		rows := loss.Operator[0].Matrix.Shape[:1]
		field, open := role.field(loss)
		if open {
			field.Data = newData(s, string(role), rows)
			s.Data = append(s.Data, field.Data)
		}
		if d := field.Data; d == nil || !d.Shape.Equal(rows) || role == Exposure && !loss.Shape.Equal(rows) {
			return s.Errorf(field.Pos, "--%s gives one number for each row, which cannot stand in this place", role)
		}
	}
	return nil
}

// newData returns a vector whose name is like the wanted one, and still free.
func newData(s *spec.Spec, name string, shape spec.Shape) *spec.Data {
	for slices.ContainsFunc(s.Data, func(d *spec.Data) bool { return strings.EqualFold(d.GoName, name) }) ||
		slices.ContainsFunc(s.Params, func(p *spec.Param) bool { return strings.EqualFold(p.GoName, name) }) {
		name += "Column"
	}
	return &spec.Data{Name: name, GoName: strings.ToUpper(name[:1]) + name[1:], Type: spec.VectorData, Shape: shape}
}

// takeRoles fills the loss's data from the table's extra columns.
func (r *reader) takeRoles(t *dataio.Table, o *Options) error {
	for k, role := range o.Roles() {
		column := t.Extra[k]
		if err := role.Check(t, column.Values); err != nil {
			return err
		}
		if role == Exposure {
			for i, v := range column.Values {
				column.Values[i] = -math.Log(v) // the offset is subtracted
			}
		}
		item := vector(t, column.Name, column.Values)
		item.Role = role
		r.items[role.data(LossTerm(r.spec))] = item
	}
	return nil
}

func vector(t *dataio.Table, name string, values []float64) *Item {
	item := &Item{File: t.Name, essential: true}
	item.Array = matrix.Array[float64]{Shape: []int{len(values)}, Data: values}
	if name != "" {
		item.Columns = []string{name}
	}
	return item
}
