package programfile

import (
	"math"
	"strings"

	"github.com/proxgen/proxgen/runtime/dataio"
)

// mps reads the sections of an MPS or QPS file.
type mps struct {
	builder
	lines
	fixed bool // fields are found by their columns, so names may hold blanks

	section   string
	rows      []mpsRow
	rowAt     map[string]int
	columnAt  map[string]int
	objective string // the name of its row
	namedOn   int    // the line that gave that name
	integer   bool   // between markers
	sets      map[string]string
	bounded   []boundsGiven
	linear    entries // by the places in rows
	triangle  entries // QUADOBJ
	square    entries // QMATRIX

	semicontinuous []int
}

type mpsRow struct {
	name            string
	kind            byte
	rhs, width      float64
	rhsOn, rangeOn  int // the lines that gave them
	declaredOn, inA int
}

// parseMPS tries the free format and then the fixed one. A name with a blank
// changes the number of fields, so it cannot be misread as free.
func parseMPS(text string) (*File, error) {
	var furthest *dataio.Error
	for _, fixed := range []bool{false, true} {
		m := mps{
			lines: lines{rest: text, comments: "*"}, fixed: fixed,
			rowAt: map[string]int{}, columnAt: map[string]int{}, sets: map[string]string{},
		}
		const bytesPerEntry = 32 // in the usual layout; growing the list by steps would leave four times as much garbage
		m.linear = make(entries, 0, len(text)/bytesPerEntry)
		if m.read(); m.err == nil {
			if strings.HasPrefix(text, "*SENSE:Max") && !m.Maximize { // as PuLP writes
				m.note("line 1 is only a comment, so the objective is minimised; to maximise it, add the line OBJSENSE MAX before ROWS")
			}
			m.assemble()
			return m.finish(&m.lines)
		}
		if furthest == nil || m.err.Line > furthest.Line {
			furthest = m.err
		}
	}
	return nil, furthest
}

func (m *mps) read() {
	ended := false
	for m.next() {
		if m.header() {
			// Some writers put the quadratic part after a first ENDATA, as if in a second file.
			ended = m.section == "ENDATA" || ended && m.section == "NAME"
		} else if !ended {
			m.data()
		}
	}
	if !ended {
		m.fail("the file ends without ENDATA; it may be cut short")
	}
}

// header starts a section, if the line is a heading.
func (m *mps) header() bool {
	word, rest := strings.ToUpper(m.fields[0]), m.fields[1:]
	indented := !strings.HasPrefix(m.text, m.fields[0])
	if indented && (len(rest) > 0 && m.section != "" || m.section == "OBJNAME" && m.objective == "") {
		return false
	}
	switch word {
	case "NAME":
		if m.section != "" && m.section != "ENDATA" && m.section != "OBJSENSE" {
			return false
		}
		if m.Name == "" {
			m.Name = strings.Join(rest, " ")
		}
	case "OBJSENSE", "OBJSENS", "OBJNAME":
		if m.section = word; word == "OBJSENS" {
			m.section = "OBJSENSE"
		}
		if m.fields = rest; len(rest) > 0 {
			m.data()
		}
		return true
	case "ROWS", "LAZYCONS", "USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "QUADOBJ", "QMATRIX", "ENDATA":
		if len(rest) > 1 {
			return false // data of a set that is named like its section
		}
		if word == "ROWS" && len(m.rows) > 0 {
			m.fail("a second ROWS section starts; a file holds one program")
		}
	case "QSECTION":
		if len(rest) > 0 && strings.Join(rest, " ") != m.objective {
			m.fail("quadratic constraints are not read from MPS files; state them as cones in a CBF file, or as formulas in a spec")
		}
	case "QCMATRIX", "CSECTION":
		m.fail("%s is not read from MPS files; state such constraints as cones in a CBF file, or as formulas in a spec", word)
	case "SOS", "SETS", "INDICATORS", "GENCONS", "PWLOBJ":
		m.fail("%s describes a program that is not convex", word)
	default:
		if !indented && len(rest) == 0 && m.section != "OBJSENSE" && m.section != "OBJNAME" && m.section != "ENDATA" {
			m.fail("%s is not a section of an MPS file", quote(m.fields[0]))
		}
		return false
	}
	m.section = word
	return true
}

func (m *mps) data() {
	switch m.section {
	case "OBJSENSE":
		switch sense := strings.ToUpper(strings.Join(m.fields, " ")); sense {
		case "MIN", "MINIMIZE", "MINIMISE", "MAX", "MAXIMIZE", "MAXIMISE":
			m.Maximize = sense[1] == 'A'
		default:
			m.fail("the objective's sense is %s, but must be MIN or MAX", quote(sense))
		}
	case "OBJNAME":
		m.objective, m.namedOn = strings.Join(m.fields, " "), m.line
	case "ROWS", "LAZYCONS", "USERCUTS":
		m.declareRow(m.record(true))
	case "COLUMNS":
		if !m.marker() {
			m.coefficients(m.record(false))
		}
	case "RHS", "RANGES":
		m.rowValues(m.record(false))
	case "BOUNDS":
		m.bound(m.record(true))
	case "QUADOBJ", "QSECTION", "QMATRIX":
		m.quadratic(m.record(false))
	default:
		m.fail("%s comes before the ROWS section", quote(strings.TrimSpace(m.text)))
	}
}

// record returns the fields of a line. In the fixed format, a blank name keeps its place.
func (m *mps) record(hasKind bool) []string {
	if m.fixed {
		m.cutFixedFields(hasKind)
	}
	for k := 2; k < len(m.fields); k++ {
		if field := m.fields[k]; strings.HasPrefix(field, "$") && !m.isName(field) {
			return m.fields[:k] // a comment
		}
	}
	return m.fields
}

func (m *mps) isName(field string) bool {
	_, row := m.rowAt[field]
	_, column := m.columnAt[field]
	return row || column
}

func (m *mps) cutFixedFields(hasKind bool) {
	const sequenceNumbers = 72 // cards were numbered from this column on
	text := []rune(m.text)
	cut := func(from, to int) string {
		return strings.TrimSpace(string(text[min(from, len(text)):min(to, len(text))]))
	}
	m.fields = m.fields[:0]
	end := 0
	for k, span := range [][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {sequenceNumbers, sequenceNumbers}} {
		field := cut(span[0], span[1])
		if cut(end, span[0]) != "" || k == 0 && !hasKind && field != "" {
			m.fail("the line does not fit the columns of the fixed format, which names with blanks need")
		}
		if (k == 2 || k == 4) && strings.HasPrefix(field, "$") && !m.isName(field) {
			break
		}
		if end = span[1]; k > 0 || hasKind {
			m.fields = append(m.fields, field)
		}
	}
	for len(m.fields) > 0 && m.fields[len(m.fields)-1] == "" {
		m.fields = m.fields[:len(m.fields)-1]
	}
}

// infinity is the size from which a bound is absent. It is just below the usual
// 1e20, since the sum of a right-hand side and such a range may fall short of that.
const infinity = 0.99999e20

func widen(bound float64) float64 {
	if math.Abs(bound) >= infinity {
		return math.Copysign(math.Inf(1), bound)
	}
	return bound
}
