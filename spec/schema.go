package spec

import (
	"bytes"
	"encoding/json"

	"github.com/proxgen/proxgen/internal/formula/syntax"
	"slices"
)

// Schema returns a JSON Schema (draft 7) of specs, for editors. It holds keywords
// to lower case, and leaves names and shapes to Parse.
func Schema(cat *Catalogue) []byte {
	// Editors complete from the properties of the root, so it has those of both kinds of spec.
	terms, formulas := objectSchema(specKeys(false)), objectSchema(specKeys(true))
	root := objectSchema(append(specKeys(false), specKeys(true)...))
	for _, kind := range []*schema{terms, formulas} {
		for name := range kind.Properties {
			kind.Properties[name] = &schema{}
		}
	}
	terms.Properties["data"] = sectionSchema(namePattern, &schema{Properties: map[string]*schema{"shape": listSchema(ref("size"), 0, 0)}})
	formulas.Not = &schema{Required: []string{"minimize", "maximize"}}
	root.Required, root.If, root.Then, root.Else = nil, &schema{Required: []string{"variables"}}, formulas, terms
	root.Dialect = "http://json-schema.org/draft-07/schema#"
	root.Title = "proxgen spec"
	root.Description = "A convex problem, from which proxgen generates a solver."
	root.Definitions = map[string]*schema{
		"name":       {Type: "string", Pattern: namePattern, MaxLength: maxNameLength},
		"size":       anyOf(&schema{Type: "string", Pattern: sizePattern, MaxLength: maxNameLength}, integerSchema(Positive)),
		"data":       dataSchema(),
		"formula":    anyOf(&schema{Type: "string", MaxLength: syntax.MaxLength}, &schema{Type: "number"}),
		"groups":     groupsSchema(),
		"operator":   operatorSchema(cat),
		"smoothTerm": termSchema(cat.terms(true)),
		"proxTerm":   proxSchema(cat),
	}
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(root); err != nil {
		panic(err) // a schema holds only strings and finite numbers
	}
	return out.Bytes()
}

// schema is the part of JSON Schema that specs need.
type schema struct {
	Dialect     string   `json:"$schema,omitempty"`
	Ref         string   `json:"$ref,omitempty"`
	Title       string   `json:"title,omitempty"`
	Description string   `json:"description,omitempty"`
	Type        string   `json:"type,omitempty"`
	Default     *float64 `json:"default,omitempty"`

	Enum             []string `json:"enum,omitempty"`
	EnumDescriptions []string `json:"enumDescriptions,omitempty"` // editors show these beside the choices
	Pattern          string   `json:"pattern,omitempty"`
	MaxLength        int      `json:"maxLength,omitempty"`

	Minimum *float64 `json:"minimum,omitempty"`
	Above   *float64 `json:"exclusiveMinimum,omitempty"`
	Maximum *float64 `json:"maximum,omitempty"`

	Items    *schema `json:"items,omitempty"`
	MinItems int     `json:"minItems,omitempty"`
	MaxItems int     `json:"maxItems,omitempty"`

	Properties    map[string]*schema `json:"properties,omitempty"`
	Required      []string           `json:"required,omitempty"`
	Additional    *bool              `json:"additionalProperties,omitempty"`
	ByPattern     map[string]*schema `json:"patternProperties,omitempty"`
	MinProperties int                `json:"minProperties,omitempty"`

	AnyOf []*schema `json:"anyOf,omitempty"`
	AllOf []*schema `json:"allOf,omitempty"`
	If    *schema   `json:"if,omitempty"`
	Then  *schema   `json:"then,omitempty"`
	Else  *schema   `json:"else,omitempty"`
	Not   *schema   `json:"not,omitempty"`

	Definitions map[string]*schema `json:"definitions,omitempty"`
}

// Editors' patterns lack Unicode classes, so these exclude what is wrong in ASCII.
const (
	nameStart   = `^[^\x00-\x40\x5b-\x5e\x60\x7b-\x7f]`
	namePattern = nameStart + `[^\x00-\x2c\x2f\x3a-\x40\x5b-\x5e\x60\x7b-\x7f]*$`
	sizePattern = nameStart + `[^\x00-\x2f\x3a-\x40\x5b-\x5e\x60\x7b-\x7f]*$`
)

func ref(name string) *schema          { return &schema{Ref: "#/definitions/" + name} }
func anyOf(choices ...*schema) *schema { return &schema{AnyOf: choices} }
func orEmpty(s *schema) *schema        { return anyOf(s, &schema{Type: "null"}) }

func listSchema(item *schema, least, most int) *schema {
	return &schema{Type: "array", Items: item, MinItems: least, MaxItems: most}
}

func objectSchema(keys []key) *schema {
	s := &schema{Type: "object", Properties: map[string]*schema{}, Additional: new(false)}
	for _, k := range keys {
		s.Properties[k.name] = k.schema()
		if k.required {
			s.Required = append(s.Required, k.name)
		}
	}
	return s
}

// sectionSchema describes a mapping from the user's names to values.
func sectionSchema(pattern string, value *schema) *schema {
	return orEmpty(&schema{Type: "object", ByPattern: map[string]*schema{pattern: value}, Additional: new(false)})
}

// whenType applies then to a mapping of the given type.
func whenType(name string, then *schema) *schema {
	test := &schema{Properties: map[string]*schema{"type": {Enum: []string{name}}}, Required: []string{"type"}}
	return &schema{If: test, Then: then}
}

// kindsSchema describes a mapping whose type picks its keys. Each table starts with that type's key.
func kindsSchema(what string, tables [][]key) *schema {
	choice := &schema{Description: "The type of " + what + ".", Type: "string"}
	s := &schema{Type: "object", Properties: map[string]*schema{"type": choice}, Required: []string{"type"}}
	for _, keys := range tables {
		name := keys[0].words[0]
		choice.Enum = append(choice.Enum, name)
		choice.EnumDescriptions = append(choice.EnumDescriptions, keys[0].doc)
		s.AllOf = append(s.AllOf, whenType(name, objectSchema(keys)))
	}
	return s
}

func termSchema(kinds []*TermKind) *schema {
	var tables [][]key
	for _, k := range kinds {
		tables = append(tables, k.keys())
	}
	return kindsSchema("term", tables)
}

// proxSchema also admits the terms without a prox, as constraints.
func proxSchema(cat *Catalogue) *schema {
	kinds, needs := cat.terms(false), []*schema{}
	for _, k := range cat.terms(true) {
		if !slices.Contains(termNames(kinds), k.Name) {
			kinds = append(kinds, k)
			needs = append(needs, whenType(k.Name, anyOf(&schema{Required: []string{"at_most"}}, &schema{Required: []string{"each_at_most"}})))
		}
	}
	s := termSchema(kinds)
	s.AllOf = append(s.AllOf, needs...)
	return s
}

func operatorSchema(cat *Catalogue) *schema {
	var tables [][]key
	for _, k := range cat.Operators {
		tables = append(tables, k.keys())
	}
	return anyOf(ref("name"), kindsSchema("operator", tables), listSchema(ref("operator"), 0, 0))
}

func dataSchema() *schema {
	s := objectSchema(dataKeys())
	s.Properties["shape"].Items = extentForm.schema(key{}).Items
	for i, name := range dataTypeNames() {
		least, most := DataType(i).axes()
		then := &schema{Properties: map[string]*schema{"shape": listSchema(nil, least, most)}}
		if least > 0 {
			then.Required = []string{"shape"}
		}
		s.AllOf = append(s.AllOf, whenType(name, then))
	}
	return s
}

func groupsSchema() *schema {
	keys := groupsKeys()
	windows, axis, grid := objectSchema(keys[:2]), objectSchema(keys[2:3]), objectSchema(keys[3:])
	windows.Required, axis.Required, grid.Required = []string{"size"}, []string{"axis"}, []string{"grid"}
	grid.Properties["grid"].MinItems, grid.Properties["grid"].MaxItems = 2, 2
	return anyOf(ref("name"), windows, axis, grid)
}
