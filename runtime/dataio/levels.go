package dataio

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
)

// A coder numbers the spellings in a categorical column as they come.
type coder struct {
	codes     map[string]float64 // NaN for a way to write a gap
	spellings []string
}

func newCoder() *coder { return &coder{codes: map[string]float64{}} }

func (c *coder) code(cell []byte) float64 {
	code, known := c.codes[string(cell)]
	if !known {
		text := string(cell)
		if code = math.NaN(); !isMissing(cell) {
			code, c.spellings = float64(len(c.spellings)), append(c.spellings, text)
		}
		c.codes[text] = code
	}
	return code
}

// findNumbers corrects the guess that these columns are text, where the whole
// of one is mostly numbers. It reports whether it found any.
func (r *tableReader) findNumbers(guessed []int) (found bool) {
	// So many different numbers are measurements, however often a word stands among them.
	const manyNumbers = 10
	for _, j := range guessed {
		spellings := r.coders[j].spellings
		isNumber, different := make([]bool, len(spellings)), 0
		for k, spelling := range spellings {
			if isNumber[k] = isAmount([]byte(spelling)); isNumber[k] {
				different++
			}
		}
		balance := 0
		for k := r.place[j]; k < len(r.data); k += len(r.kept) {
			if code := r.data[k]; !math.IsNaN(code) && isNumber[int(code)] {
				balance++
			} else if !math.IsNaN(code) {
				balance--
			}
		}
		if balance >= 0 || different >= manyNumbers && 2*different > len(spellings) {
			r.levels[j], r.numeric[j], found = false, true, true
		}
	}
	return found
}

// checkLevels refuses the columns of text whose values are nearly all different:
// an indicator for each would only learn the rows by heart.
func (r *tableReader) checkLevels(guessed []int) error {
	const fewLevels = 10 // a short table may have this many, and little repetition
	var flags []string
	var first string
	for _, j := range guessed {
		if !r.levels[j] {
			continue
		}
		spellings, filled := r.coders[j].spellings, 0
		for k := r.place[j]; k < len(r.data); k += len(r.kept) {
			if !math.IsNaN(r.data[k]) {
				filled++
			}
		}
		if n := len(spellings); n > fewLevels && 2*n > filled || n > 2 && 5*n > 4*filled {
			flags = append(flags, r.flagValue(j))
			first = cmp.Or(first, fmt.Sprintf("%s has %d different values in %d, such as %s", r.title(j), n, filled, quote(spellings[0])))
		}
	}
	if flags == nil {
		return nil
	}
	return fmt.Errorf("%s, which are too many to be levels; carry such text along with --id %s, leave it out with --drop %[2]s, or insist with --categorical", first, strings.Join(flags, ","))
}

// takeLevels numbers the levels of each categorical column in sorted order.
func (t *Table) takeLevels(r *tableReader) {
	for k, j := range r.features() {
		if !r.levels[j] {
			continue
		}
		levels := t.setLevels(k, len(r.features()), r.coders[j].spellings, r.mark)
		folded := map[string]string{}
		for _, level := range levels {
			if twin, ok := folded[foldName(level)]; ok {
				t.note("in %s, %s and %s differ only in case or spacing, and are two levels", r.title(j), quote(twin), quote(level))
				break
			}
			folded[foldName(level)] = level
		}
	}
}

// setLevels sorts the levels of column k, whose values number the spellings.
// Spellings of one thing, such as 8 and 8.0, become one level.
func (t *Table) setLevels(k, columns int, spellings []string, mark byte) []string {
	names, values := make([]string, len(spellings)), map[string]float64{}
	numeric := !slices.ContainsFunc(spellings, func(s string) bool {
		_, _, ok := number.Parse([]byte(s), mark)
		return !ok
	})
	for code, spelling := range spellings {
		name, value := norm.NFC.String(spelling), 0.0
		if numeric {
			value, _, _ = number.Parse([]byte(spelling), mark)
			if strings.IndexByte(spelling, mark) >= 0 { // 007 keeps its zeros
				name = spell(value)
			}
		}
		names[code], values[name] = name, value
	}
	order := func(a, b string) int { return cmp.Or(cmp.Compare(values[a], values[b]), strings.Compare(a, b)) }
	levels := slices.AppendSeq(make([]string, 0, len(values)), maps.Keys(values))
	slices.SortFunc(levels, order)
	rank := make([]int, len(names))
	for code, name := range names {
		rank[code], _ = slices.BinarySearchFunc(levels, name, order)
	}
	for data, i := t.Array.Data, k; i < len(data); i += t.Array.Shape[1] {
		if !math.IsNaN(data[i]) {
			data[i] = float64(rank[int(data[i])])
		}
	}
	if t.Levels == nil {
		t.Levels = make([][]string, columns)
	}
	t.Levels[k] = levels
	return levels
}

// numbersAsLevels makes columns categorical in a format that holds only numbers.
func (t *Table) numbersAsLevels(s *selection) error {
	for k, j := range s.features() {
		if !s.levels[j] {
			continue
		}
		if t.Sparse != nil {
			return errors.New("--categorical needs a table or a dense array, and the file is sparse")
		}
		c, columns := newCoder(), t.Array.Shape[1]
		for i := k; i < len(t.Array.Data); i += columns {
			t.Array.Data[i] = c.code([]byte(spell(t.Array.Data[i])))
		}
		t.setLevels(k, columns, c.spellings, '.')
	}
	return nil
}

// spell writes a number that serves as a name, and so without an exponent.
func spell(v float64) string { return strconv.FormatFloat(v+0, 'f', -1, 64) }
