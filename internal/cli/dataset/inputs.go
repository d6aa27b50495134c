package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
	"github.com/proxgen/proxgen/spec"
)

// missingLevel stands for the gaps in a categorical column, which have no mean.
const missingLevel = "(missing)"

// Input says how one column of a table becomes columns of the matrix.
type Input struct {
	Name      string   `json:"name,omitempty"`      // empty if the table had no header
	Levels    []string `json:"levels,omitempty"`    // each has an indicator, in this order
	Reference string   `json:"reference,omitempty"` // a further level, which has none
	Fill      *float64 `json:"fill,omitempty"`      // the mean of a column of numbers
}

// Categorical reports whether the column holds levels.
func (in Input) Categorical() bool { return in.Levels != nil || in.Reference != "" }

// Width returns the number of columns of the matrix that it makes.
func (in Input) Width() int { return num.Select(in.Categorical(), len(in.Levels), 1) }

// Inputs describes a table, column by column.
type Inputs []Input

// Categorical reports whether any column is.
func (inputs Inputs) Categorical() bool { return slices.ContainsFunc(inputs, Input.Categorical) }

// Width returns the number of columns of the matrix.
func (inputs Inputs) Width() (width int) {
	for _, in := range inputs {
		width += in.Width()
	}
	return width
}

func (inputs Inputs) title(j int) string { return cmp.Or(inputs[j].Name, fmt.Sprint("column ", j+1)) }

// names returns those of the matrix's columns.
func (inputs Inputs) names() (names []string) {
	for j, in := range inputs {
		if !in.Categorical() {
			names = append(names, inputs.title(j))
		}
		for _, level := range in.Levels {
			names = append(names, inputs.title(j)+"="+level)
		}
	}
	return names
}

// A Census is what one column's rows hold. Those of several ranks add up.
type Census struct {
	Categorical bool
	Levels      []string
	Sum         float64
	Known, Gaps int
}

func (it *Item) census() []Census {
	all := make([]Census, it.width())
	it.eachValue(func(at cell, v *float64) {
		if c := &all[at.column]; math.IsNaN(*v) {
			c.Gaps++
		} else {
			c.Sum += *v
		}
	})
	for j := range all {
		if all[j].Known = it.Shape()[0] - all[j].Gaps; it.levels != nil {
			all[j].Categorical, all[j].Levels = it.levels[j] != nil, it.levels[j]
		}
	}
	return all
}

// needsCensus reports whether d is to be encoded or filled, or is a table whose means predict may want.
func (r *reader) needsCensus(d *spec.Data) bool {
	it := r.items[d]
	return isArray(d) && it != nil && (it.levels != nil || it.Missing == Mean || it.Columns != nil && onlyInLoss(r.spec, d))
}

// describe decides on the inputs of d. Without a penalty, a full set of indicators would repeat
// the intercept, or else the first such set, so one level is the reference.
func (r *reader) describe(d *spec.Data, census []Census) (Inputs, error) {
	it, inputs := r.items[d], make(Inputs, len(census))
	free := onlyInLoss(r.spec, d) && Unpenalised(r.spec, r.Fixed)
	constant := free && HasConstant(r.spec)
	var filled, levelled counts
	for j, c := range census {
		in := &inputs[j]
		if len(it.Columns) == len(census) {
			in.Name = it.Columns[j]
		}
		if c.Known == 0 {
			return nil, fmt.Errorf("%s: %s holds no values; leave it out with --drop", it.File, it.columnName(j))
		}
		if mean := c.Sum / float64(c.Known); !c.Categorical {
			if filled.addMany(it.columnName(j), c.Gaps); num.Finite(mean) {
				in.Fill = &mean
			} else if c.Gaps > 0 && it.Missing == Mean {
				return nil, fmt.Errorf("%s: %s has no finite mean to fill its gaps with", it.File, it.columnName(j))
			}
			continue
		}
		if c.Gaps > 0 && it.Missing == "" {
			return nil, fmt.Errorf("%s: %s has missing values (NaN); --missing drop leaves their rows out", it.File, it.columnName(j))
		}
		in.Levels = slices.Clone(c.Levels)
		if levelled.addMany(it.columnName(j), c.Gaps); c.Gaps > 0 && !slices.Contains(in.Levels, missingLevel) {
			in.Levels = append(in.Levels, missingLevel)
		}
		if free && constant {
			in.Reference, in.Levels = in.Levels[0], in.Levels[1:]
		}
		constant = true
		r.noteLevels(it, j, inputs)
	}
	if filled.of != nil && it.Missing == Mean {
		r.notef("%s: filled gaps with their column's mean: %s", it.File, &filled)
	}
	if levelled.of != nil {
		r.notef("%s: text has no mean, so its gaps are the level %s: %s", it.File, missingLevel, &levelled)
	}
	if inputs.Width() == 0 {
		return nil, fmt.Errorf("%s: no column is left for the matrix, since each has only one level", it.File)
	}
	return inputs, nil
}

func (r *reader) noteLevels(it *Item, j int, inputs Inputs) {
	in, made := inputs[j], "indicators "
	var names []string
	for _, level := range in.Levels {
		names = append(names, fmt.Sprintf("%q", inputs.title(j)+"="+level))
	}
	if len(names) == 1 {
		made = "indicator "
	}
	switch {
	case len(names) == 0:
		r.notef("%s: %s is %q in every row, and was left out", it.File, it.columnName(j), in.Reference)
	case in.Reference != "":
		r.notef("%s: %s became the %s%s; the reference level is %q", it.File, it.columnName(j), made, someOf(names), in.Reference)
	default:
		r.notef("%s: %s became the %s%s", it.File, it.columnName(j), made, someOf(names))
	}
}

// fill puts each column's mean into its gaps, and remembers where.
func (it *Item) fill(inputs Inputs) {
	starts := make([]int, len(inputs))
	for j := 1; j < len(inputs); j++ {
		starts[j] = starts[j-1] + inputs[j-1].Width()
	}
	for _, gap := range it.gaps() {
		if in := inputs[gap.column]; in.Fill != nil {
			*it.at(gap), it.filled = *in.Fill, append(it.filled, cell{gap.row, starts[gap.column]})
		}
	}
}

// Few enough indicators are not zero that products with a sparse matrix win. Narrower
// matrices stay dense, since they are cheap either way and their kernels are faster.
const sparseShare, sparseWidth = 0.125, 100

func (inputs Inputs) suitSparse() bool {
	width := inputs.Width()
	return width >= sparseWidth && float64(len(inputs)) <= sparseShare*float64(width)
}

// expand replaces the codes of a dense table by indicators. The code k in column j sets
// the indicator slots[j][k], and a gap the last of the slots; a negative slot sets none.
func (it *Item) expand(inputs Inputs, slots [][]int, sparse bool) error {
	rows, width, codes := it.Array.Shape[0], inputs.Width(), it.Array.Data
	bytes := float64(rows) * num.Select(sparse, 12*float64(len(inputs)), 8*float64(width))
	if err := solver.Reserve(bytes); err != nil {
		return fmt.Errorf("%s makes %d columns: %w; declare the matrix as sparse", it.File, width, err)
	}
	a, filled := &matrix.Sparse[float64]{Rows: rows, Cols: width, RowStart: make([]int, 1, rows+1)}, it.filled
	if it.Array = (matrix.Array[float64]{}); sparse {
		it.Sparse = a
	} else {
		it.Array = matrix.Array[float64]{Shape: []int{rows, width}, Data: make([]float64, rows*width)}
	}
	put := func(at cell, v float64) {
		wasGap := len(filled) > 0 && filled[0] == at // it keeps its place, to be filled anew
		if wasGap {
			filled = filled[1:]
		}
		if !sparse {
			it.Array.Data[at.row*width+at.column] = v
		} else if v != 0 || wasGap {
			a.Col, a.Val = append(a.Col, int32(at.column)), append(a.Val, v)
		}
	}
	for i := range rows {
		start := 0
		for j, v := range codes[i*len(inputs):][:len(inputs)] {
			if slots[j] == nil {
				put(cell{i, start}, v)
			} else if slot := slots[j][int(num.Select(math.IsNaN(v), float64(len(slots[j])-1), v))]; slot >= 0 {
				put(cell{i, start + slot}, 1)
			}
			start += inputs[j].Width()
		}
		a.RowStart = append(a.RowStart, len(a.Val))
	}
	it.Columns, it.levels = inputs.names(), nil
	return nil
}

// encode fills the gaps of d and turns its levels into indicators.
func (r *reader) encode(d *spec.Data, census []Census) (err error) {
	it := r.items[d]
	if it.Inputs, err = r.describe(d, census); err != nil {
		return err
	}
	if it.Missing == Mean {
		it.fill(it.Inputs)
	}
	if !it.Inputs.Categorical() {
		return nil
	}
	// Ranks have built their program before they read.
	if d.Type == spec.DenseData && it.Inputs.suitSparse() && onlyInLoss(r.spec, d) && r.Gather == nil {
		d.Type = spec.SparseData
		r.notef("%s has %d columns, mostly of zeros, and is held as sparse", d.Name, it.Inputs.Width())
	}
	slots := make([][]int, len(it.Inputs))
	for j, in := range it.Inputs {
		if in.Categorical() {
			slots[j], _ = in.slots(it.levels[j])
		}
	}
	return it.expand(it.Inputs, slots, d.Type == spec.SparseData)
}
