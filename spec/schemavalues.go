package spec

import (
	"math"
	"strings"
)

// schema describes the value of k.
func (k key) schema() *schema {
	s := k.form.schema(k)
	if k.form != wordForm && k.words != nil {
		s = anyOf(&schema{Enum: k.words}, s)
	}
	if s.Ref != "" {
		s = &schema{AllOf: []*schema{s}} // draft 7 ignores what stands beside a reference
	}
	s.Description = k.doc
	if d := k.field.Default; d != nil && Real.Contains(*d) {
		s.Default = d
	}
	return s
}

func (f form) schema(k key) *schema {
	switch f {
	case wordForm:
		return &schema{Enum: k.words}
	case versionForm:
		return &schema{Type: "integer", Minimum: new(1.0), Maximum: new(float64(languageVersion))}
	case nameForm:
		return ref("name")
	case booleanForm:
		return anyOf(&schema{Type: "boolean"}, &schema{Type: "string", Pattern: "^(yes|no|on|off)$"})
	case literalForm:
		return literalSchema(k.field.Range)
	case durationForm:
		return anyOf(literalSchema(Positive), &schema{Type: "string", Pattern: `^([0-9.]+ *(h|m|s|ms|us|µs|ns) *)+$`})
	case dataForm:
		return sectionSchema(namePattern, ref("data"))
	case paramsForm:
		return sectionSchema(namePattern, literalSchema(Extended))
	case sizesForm:
		return sectionSchema(sizePattern, integerSchema(Positive))
	case variableForm:
		return objectSchema(variableKeys())
	case operatorsForm:
		return sectionSchema(namePattern, ref("operator"))
	case objectiveForm:
		s := objectSchema(objectiveKeys())
		s.MinProperties = 1
		return s
	case smoothForm:
		return orEmpty(listSchema(ref("smoothTerm"), 0, 0))
	case proxForm:
		return orEmpty(listSchema(ref("proxTerm"), 0, 0))
	case variablesForm:
		s := sectionSchema(sizePattern, anyOf(extentForm.schema(k), objectSchema(unknownKeys()))).AnyOf[0]
		s.MinProperties = 1
		return s
	case extentForm:
		return listSchema(anyOf(&schema{Type: "string"}, integerSchema(Positive)), 0, maxAxes)
	case letForm:
		return sectionSchema(sizePattern, anyOf(ref("formula"), &schema{Type: "array"}))
	case goalForm:
		return anyOf(ref("formula"), listSchema(ref("formula"), 1, 0))
	case constraintsForm:
		named := sectionSchema(namePattern, ref("formula"))
		return anyOf(ref("formula"), named, listSchema(anyOf(ref("formula"), named), 0, 0))
	case methodForm:
		s := objectSchema(methodKeys())
		return anyOf(s, s.Properties["algorithm"], &schema{Type: "null"})
	case stopForm:
		return orEmpty(objectSchema(stopKeys()))
	case axesForm:
		return anyOf(integerSchema(NonNegative), listSchema(integerSchema(NonNegative), 1, 0))
	case boundForm:
		return anyOf(Field{Type: ElementField}.schema(), objectSchema(affineKeys()))
	}
	return k.field.schema()
}

func (f Field) schema() *schema {
	number := literalSchema(f.Range)
	number.AnyOf = append(number.AnyOf, ref("name"))
	switch f.Type {
	case ScalarField, ElementField:
		return number
	case IntField:
		return integerSchema(f.Range)
	case IndicesField:
		return anyOf(listSchema(integerSchema(NonNegative), 1, 0), ref("name"))
	case GroupsField:
		return ref("groups")
	case OperatorField:
		return ref("operator")
	case OperatorsField:
		return listSchema(ref("operator"), 1, 0)
	case FuncField:
		return &schema{Type: "string", Pattern: sizePattern}
	case ArgumentsField:
		return listSchema(number, 0, 0)
	case WordField:
		return &schema{Enum: strings.Fields(f.Words)}
	case ShapeField:
		return listSchema(ref("size"), 1, maxDataAxes)
	}
	return ref("name")
}

func rangeSchema(kind string, allowed Range) *schema {
	s := &schema{Type: kind}
	switch allowed {
	case NonNegative:
		s.Minimum = new(0.0)
	case Positive:
		s.Above = new(0.0)
	case Fraction:
		s.Minimum, s.Maximum = new(0.0), new(1.0)
	}
	return s
}

// literalSchema admits numbers as text too: to some YAML readers 1e-6 or 1_000 is a string.
func literalSchema(allowed Range) *schema {
	pattern := decimalSyntax
	if allowed.Contains(math.Inf(1)) {
		pattern = "(" + decimalSyntax + "|" + infinitySyntax + ")"
	}
	sign := `\+?`
	if allowed.Contains(-1) {
		sign = `[-+]?`
	}
	return anyOf(rangeSchema("number", allowed), &schema{Type: "string", Pattern: "^" + sign + pattern + "$"})
}

func integerSchema(allowed Range) *schema {
	return anyOf(rangeSchema("integer", allowed), &schema{Type: "string", Pattern: `^[1-9][0-9_]*([eE]\+?[0-9]+)?$`})
}
