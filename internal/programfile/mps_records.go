package programfile

import (
	"math"
	"strings"
)

func (m *mps) declareRow(f []string) {
	if len(f) != 2 {
		m.fail("a row needs a kind and a name, but the line has %d fields", len(f))
		return
	}
	kind, name := strings.ToUpper(f[0]), f[1]
	if len(kind) != 1 || !strings.Contains("NELG", kind) {
		m.fail("the kind of row %s is %s, but must be N, E, L or G", quote(name), quote(f[0]))
		return
	}
	if at, taken := m.rowAt[name]; taken {
		m.fail("row %s was already declared on line %d", quote(name), m.rows[at].declaredOn)
	}
	if kind == "N" && m.objective == "" {
		m.objective = name
	}
	m.rowAt[name] = len(m.rows)
	m.rows = append(m.rows, mpsRow{name: name, kind: kind[0], declaredOn: m.line})
}

func (m *mps) row(name string) (int, bool) {
	at, ok := m.rowAt[name]
	if !ok {
		m.fail("row %s is not declared in ROWS", quote(name))
	}
	return at, ok
}

func (m *mps) column(name string) (int, bool) {
	at, ok := m.columnAt[name]
	if !ok {
		m.fail("column %s is not declared in COLUMNS", quote(name))
	}
	return at, ok
}

// marker reads a line that opens or closes the integer columns.
func (m *mps) marker() bool {
	n := len(m.fields)
	if n < 2 || strings.Trim(m.fields[n-2], `'"`) != "MARKER" || m.isName(m.fields[n-2]) {
		return false
	}
	switch kind := strings.Trim(m.fields[n-1], `'"`); kind {
	case "INTORG", "INTEND":
		m.integer = kind == "INTORG"
	default:
		m.fail("the marker is %s, but must be 'INTORG' or 'INTEND'", quote(kind))
	}
	return true
}

// hasPairs checks that f is one or two names, each with its number.
func (m *mps) hasPairs(f []string, of string) bool {
	if len(f) != 2 && len(f) != 4 {
		m.fail("a line of %s needs a name and then one or two pairs of a %s and a number", m.section, of)
	}
	return m.err == nil
}

func (m *mps) coefficients(f []string) {
	if !m.hasPairs(f[min(1, len(f)):], "row") {
		return
	}
	j, known := m.columnAt[f[0]]
	switch {
	case f[0] == "" && m.Columns == 0:
		m.fail("the first column has no name")
	case f[0] == "":
		j = int(m.linear[len(m.linear)-1].col)
	case !known:
		j = m.addVariables(1)
		m.Columns, m.columnAt[f[0]], m.Program.Lower[j] = j+1, j, 0
		m.columnNames, m.bounded = append(m.columnNames, strings.Clone(f[0])), append(m.bounded, boundsGiven{})
		if m.integer {
			m.Integers = append(m.Integers, j)
		}
	}
	for k := 1; k < len(f); k += 2 {
		i, _ := m.row(f[k])
		m.linear.add(i, j, m.number(f[k+1]), m.line)
	}
}

// inFirstSet reports whether a line belongs to the first set that its section names.
func (m *mps) inFirstSet(name string) bool {
	if m.sets[m.section] == "" {
		m.sets[m.section] = name
	}
	first := m.sets[m.section]
	if name != "" && name != first {
		m.note("%s has several sets, and only the first, %s, is used", m.section, quote(first))
	}
	return name == "" || name == first
}

func (m *mps) rowValues(f []string) {
	set := ""
	if len(f)%2 == 1 {
		set, f = f[0], f[1:]
	}
	if !m.hasPairs(f, "row") {
		return
	}
	for k := 0; k < len(f); k += 2 {
		i, ok := m.row(f[k])
		value := m.limit(f[k+1])
		if !ok || !m.inFirstSet(set) {
			continue
		}
		r := &m.rows[i]
		into, on := &r.rhs, &r.rhsOn
		if m.section == "RANGES" {
			into, on = &r.width, &r.rangeOn
		}
		if *on != 0 {
			m.fail("%s already has a value for row %s, on line %d", m.section, quote(r.name), *on)
		}
		*into, *on = value, m.line
	}
}

// boundsGiven holds the last lines that set a variable's bounds.
type boundsGiven struct{ lowerOn, upperOn int }

func (m *mps) bound(f []string) {
	if len(f) < 2 || len(f) > 4 {
		m.fail("a bound needs a kind, a set's name, a column and a number, but the line has %d fields", len(f))
		return
	}
	kind, f := strings.ToUpper(f[0]), f[1:]
	needsValue := false
	switch kind {
	case "LO", "UP", "FX", "LI", "UI":
		needsValue = true
	case "FR", "MI", "PL", "BV", "SC":
	default:
		m.fail("the kind of a bound is %s, but must be LO, UP, FX, FR, MI, PL, BV, LI, UI or SC", quote(kind))
	}
	set := ""
	if m.namesSet(f, needsValue) {
		set, f = f[0], f[1:]
	}
	j, _ := m.column(f[0])
	value := math.Inf(1)
	if len(f) > 1 {
		value = widen(m.limit(f[1]))
	} else if needsValue {
		m.fail("the %s bound of column %s has no value", kind, quote(f[0]))
	}
	if m.err == nil && m.inFirstSet(set) {
		m.setBound(kind, j, value)
	}
}

// namesSet reports whether the fields of a bound start with the name of a set. That
// may be missing, as may a value that the kind does not need.
func (m *mps) namesSet(f []string, needsValue bool) bool {
	if len(f) != 2 {
		return len(f) == 3
	}
	_, firstIsColumn := m.columnAt[f[0]]
	_, secondIsColumn := m.columnAt[f[1]]
	if needsValue {
		return secondIsColumn && !firstIsColumn
	}
	return secondIsColumn || !firstIsColumn
}

func (m *mps) setBound(kind string, j int, value float64) {
	lower := func(v float64) { m.Program.Lower[j], m.bounded[j].lowerOn = v, m.line }
	upper := func(v float64) { m.Program.Upper[j], m.bounded[j].upperOn = v, m.line }
	switch kind {
	case "LO", "LI":
		lower(value)
	case "UP", "UI":
		upper(value)
	case "FX":
		lower(value)
		upper(value)
	case "FR":
		lower(math.Inf(-1))
		upper(math.Inf(1))
	case "MI":
		lower(math.Inf(-1))
	case "PL":
		upper(math.Inf(1))
	case "BV":
		lower(0)
		upper(1)
	case "SC":
		upper(value)
		m.semicontinuous = append(m.semicontinuous, j)
	}
	if kind == "LI" || kind == "UI" || kind == "BV" || kind == "SC" {
		m.Integers = append(m.Integers, j)
	}
	if math.IsInf(m.Program.Lower[j], 1) || math.IsInf(m.Program.Upper[j], -1) {
		m.fail("the %s bound of column %s is %g, which no value meets", kind, quote(m.columnNames[j]), value)
	}
}

func (m *mps) quadratic(f []string) {
	if !m.hasPairs(f[min(1, len(f)):], "column") {
		return
	}
	i, _ := m.column(f[0])
	for k := 1; k < len(f); k += 2 {
		j, _ := m.column(f[k])
		if value := m.number(f[k+1]); m.section == "QMATRIX" {
			m.square.add(i, j, value, m.line)
		} else {
			m.triangle.add(min(i, j), max(i, j), value, m.line)
		}
	}
}
