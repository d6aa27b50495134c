package spec

import (
	"fmt"
	"strings"
)

// Reference returns Markdown tables of the terms, the operators, the fields of
// groups, method and stop, and the limits, each under a second-level heading.
func Reference(cat *Catalogue) string {
	var doc markdown
	doc.table("Fields that terms share", "field", "meaning")
	general := TermKind{Target: RealTarget, Summands: Elements}
	for _, k := range general.commonKeys() {
		doc.row(code(k.name), k.doc+k.defaultNote())
	}
	doc.terms("Smooth terms", cat.terms(true))
	doc.terms("Prox terms", cat.terms(false))
	doc.table("Operators", "type", "meaning", "fields")
	for _, k := range cat.Operators {
		doc.row(code(k.Name), k.Meaning, strings.Join(fieldNotes(k.Fields), "\n"))
	}
	doc.settings("Fields of groups", groupsKeys())
	doc.settings("Method fields", methodKeys())
	doc.settings("Stop fields", stopKeys())
	doc.limits()
	return strings.TrimPrefix(doc.String(), "\n")
}

type markdown struct{ strings.Builder }

func (m *markdown) table(title string, columns ...string) {
	fmt.Fprintf(m, "\n## %s\n\n", title)
	m.row(columns...)
	m.WriteString(strings.Repeat("| --- ", len(columns)) + "|\n")
}

func (m *markdown) row(cells ...string) {
	escape := strings.NewReplacer("|", `\|`, "*", `\*`, "<", `\<`, "\n", "<br>")
	for _, cell := range cells {
		m.WriteString("| " + escape.Replace(cell) + " ")
	}
	m.WriteString("|\n")
}

func (m *markdown) terms(title string, kinds []*TermKind) {
	m.table(title, "type", "f(z)", "fields")
	for _, k := range kinds {
		formula, notes := k.Formula, fieldNotes(k.Fields)
		if k.Constraint {
			formula = "constraint: " + formula
		}
		if k.Target != NoTarget {
			target := [...]string{RealTarget: "numbers", TwoClasses: "two classes", ManyClasses: "a class for each row"}[k.Target]
			notes = append(notes, code("target")+" ("+target+"; required)")
		}
		if k.Summands != NoSummands {
			summand := [...]string{Elements: "element", Rows: "row", EachGroup: "group"}[k.Summands]
			if k.Summands == Elements && k.Target != NoTarget {
				summand = "element or row"
			}
			notes = append(notes, code("weights")+" (by "+summand+")")
		}
		m.row(code(k.Name), formula, strings.Join(notes, "\n"))
	}
}

func (m *markdown) settings(title string, keys []key) {
	m.table(title, "field", "values", "meaning")
	for _, k := range keys {
		var values []string
		for _, word := range k.words {
			values = append(values, code(word))
		}
		switch k.form {
		case fieldForm:
			values = append(values, k.field.values())
		case literalForm:
			values = append(values, "number"+k.field.Range.note())
		case durationForm:
			values = append(values, "time")
		case axesForm:
			values = append(values, "integer, or list of them")
		}
		m.row(code(k.name), strings.Join(values, ", "), k.doc)
	}
}

func (m *markdown) limits() {
	m.table("Limits of a spec", "what", "at most")
	for _, limit := range []struct {
		what string
		most int64
	}{
		{"bytes in the file", maxSourceBytes},
		{"YAML values, with aliases expanded", maxValues},
		{"depth of nesting, or of operators that name others", maxDepth},
		{"terms", maxTerms},
		{"operators, with names expanded", maxOperators},
		{"a fixed size, a count or an index", maxInteger},
		{"elements in an array of fixed sizes", maxElements},
		{"axes of data or the variable", maxDataAxes},
		{"axes of an operator's result", maxAxes},
		{"characters in a name", maxNameLength},
	} {
		m.row(limit.what, fmt.Sprint(limit.most))
	}
}

func code(text string) string { return "`" + text + "`" }

func (k key) defaultNote() string {
	if k.field.Default == nil {
		return ""
	}
	return " The default is " + formatNumber(*k.field.Default) + "."
}

func fieldNotes(fields []Field) []string {
	notes := make([]string, len(fields))
	for i, f := range fields {
		facts := f.values()
		if f.Required {
			facts += "; required"
		} else if f.Default != nil {
			facts += "; default " + formatNumber(*f.Default)
		} else if f.Type == WordField {
			facts += "; default " + strings.Fields(f.Words)[0]
		}
		if notes[i] = code(f.Name) + " (" + facts + ")"; f.Doc != "" {
			notes[i] += ": " + f.Doc
		}
	}
	return notes
}

// values says what may be written in f.
func (f Field) values() string {
	return [...]string{
		ScalarField:    "number or param",
		ElementField:   "number, param or data",
		IntField:       "integer",
		IndicesField:   "list of indices, or vector data",
		MatrixField:    "matrix data",
		ArrayField:     "vector or dense data",
		GraphField:     "graph data",
		GroupsField:    "groups",
		OperatorField:  "operator",
		OperatorsField: "list of operators",
		FuncField:      "Go function",
		ArgumentsField: "list of numbers, params and data",
		ShapeField:     "shape",
		WordField:      series(strings.Fields(f.Words), "or"),
	}[f.Type] + f.Range.note()
}

func (r Range) note() string {
	if r == Real || r == Extended {
		return ""
	}
	return ", " + r.String()
}
