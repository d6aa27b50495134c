package dataset

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/spec"
)

// The slots of levels without an indicator.
const (
	referenceSlot = -1
	unknownSlot   = -2
)

// slots returns the indicator of each of a file's levels, and last that of a gap, and lists
// the levels that the input lacks. A level that is spelled in another way is still found.
func (in Input) slots(levels []string) (slots []int, unknown []string) {
	exact, loose := map[string]int{}, map[string]int{}
	for k, level := range slices.Concat([]string{in.Reference}, in.Levels) {
		if _, taken := loose[looseKey(level)]; taken {
			loose[looseKey(level)] = unknownSlot
		} else {
			loose[looseKey(level)] = k + referenceSlot
		}
		exact[level] = k + referenceSlot
	}
	for k, level := range slices.Concat(levels, []string{missingLevel}) {
		slot, found := exact[level]
		if !found {
			if slot, found = loose[looseKey(level)]; !found {
				slot = unknownSlot
			}
		}
		if slots = append(slots, slot); slot == unknownSlot && k < len(levels) {
			unknown = append(unknown, strconv.Quote(level))
		}
	}
	return slots, unknown
}

// looseKey ignores letter case and spacing, and how a number is written.
func looseKey(level string) string {
	if v, err := strconv.ParseFloat(level, 64); err == nil {
		return fmt.Sprint(v)
	}
	return strings.ToLower(strings.Join(strings.Fields(level), " "))
}

// NewRows is a table that has been encoded as the training rows were.
type NewRows struct {
	*Item
	Void  []bool // by row: it has a gap that was not filled, and so gets no prediction
	Notes []string
}

// Encode prepares the rows of t, which was read with gaps and has a column for each input.
func (inputs Inputs) Encode(t *dataio.Table, missing Missing) (*NewRows, error) {
	kind := spec.DenseData
	if t.Sparse != nil && !inputs.Categorical() {
		kind = spec.SparseData
	}
	item, err := FromTable(t, kind, 2)
	if err != nil {
		return nil, err
	}
	rows := &NewRows{Item: item, Void: make([]bool, item.Shape()[0])}
	slots, err := rows.matchLevels(inputs)
	if err != nil {
		return nil, err
	}
	if err := rows.settleGaps(t, inputs, slots, missing); err != nil || !inputs.Categorical() {
		return rows, err
	}
	return rows, rows.expand(inputs, slots, inputs.suitSparse())
}

func (r *NewRows) notef(format string, args ...any) {
	r.Notes = append(r.Notes, r.File+": "+fmt.Sprintf(format, args...))
}

func (r *NewRows) matchLevels(inputs Inputs) ([][]int, error) {
	slots := make([][]int, len(inputs))
	for j, in := range inputs {
		var levels, unknown []string
		if r.levels != nil {
			levels = r.levels[j]
		}
		if !in.Categorical() {
			if len(levels) > 0 {
				return nil, fmt.Errorf("%s: %s holds text, such as %q, where the model has numbers", r.File, r.columnName(j), levels[0])
			}
			continue
		}
		if levels == nil {
			levels = r.numbersAsLevels(j)
		}
		if slots[j], unknown = in.slots(levels); unknown == nil {
			continue
		}
		count, effect := 0, "no level's effect is added"
		r.eachCode(j, func(code *float64) {
			if slots[j][int(*code)] == unknownSlot {
				count++
			}
		})
		if in.Reference != "" {
			effect = fmt.Sprintf("the reference level %q stands in", in.Reference)
		}
		r.notef("%s has a new level in %d of %d rows (%s); there %s", r.columnName(j), count, len(r.Void), someOf(unknown), effect)
	}
	return slots, nil
}

// numbersAsLevels codes a column that no header told the reader to take as levels.
func (r *NewRows) numbersAsLevels(j int) (levels []string) {
	codes := map[float64]int{}
	r.eachCode(j, func(v *float64) { codes[*v] = 0 })
	for k, v := range order.Keys(codes) {
		codes[v], levels = k, append(levels, strconv.FormatFloat(v, 'f', -1, 64))
	}
	r.eachCode(j, func(v *float64) { *v = float64(codes[*v]) })
	return levels
}

// settleGaps fills the gaps or voids their rows, and refuses what is not finite.
func (r *NewRows) settleGaps(t *dataio.Table, inputs Inputs, slots [][]int, missing Missing) (err error) {
	gaps := make([]int, len(r.Void))
	r.eachValue(func(at cell, v *float64) {
		if math.IsNaN(*v) {
			gaps[at.row]++
		} else if math.IsInf(*v, 0) && err == nil {
			err = fmt.Errorf("%s: %s: %s is %g, and no prediction follows from that", r.File, RowName(t.Lines, at.row), r.columnName(at.column), *v)
		}
	})
	if err != nil {
		return err
	}
	var filled, unlevelled counts
	for _, gap := range r.gaps() {
		in, name := inputs[gap.column], r.columnName(gap.column)
		switch empty := t.Lines != nil && len(inputs) > 1 && gaps[gap.row] == len(inputs); {
		case missing == Drop || empty:
			r.Void[gap.row] = true
		case missing == "":
			return fmt.Errorf("%s: %s: the value of %s is missing (NaN); --missing drop gives such rows no prediction, and --missing mean fills in the training mean",
				r.File, RowName(t.Lines, gap.row), name)
		case in.Categorical() && slots[gap.column][len(slots[gap.column])-1] == unknownSlot:
			unlevelled.add(name)
		case in.Categorical():
		case in.Fill == nil:
			return fmt.Errorf("%s: %s: the value of %s is missing, and the result holds no mean for it; fit again with --missing mean, or use --missing drop",
				r.File, RowName(t.Lines, gap.row), name)
		default:
			*r.at(gap) = *in.Fill
			filled.add(name)
		}
	}
	if filled.of != nil {
		r.notef("filled gaps with the training mean: %s", &filled)
	}
	if unlevelled.of != nil {
		r.notef("text that had no gaps in training has some here, and they count as a new level: %s", &unlevelled)
	}
	return nil
}
