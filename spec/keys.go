package spec

import "slices"

// key is one key of a mapping. The parser, the schema and the reference share these tables.
type key struct {
	name     string
	doc      string
	required bool
	form     form
	words    []string // the keywords that it takes
	field    Field    // for fieldForm
}

// form says what a key's value looks like.
type form uint8

const (
	fieldForm form = iota // as its Field says
	wordForm
	versionForm
	nameForm
	booleanForm
	literalForm // in its Field's Range
	durationForm
	dataForm
	paramsForm
	sizesForm
	variableForm
	operatorsForm
	objectiveForm
	smoothForm
	proxForm
	methodForm
	stopForm
	axesForm
	boundForm
	variablesForm
	extentForm
	letForm
	goalForm
	constraintsForm
)

const languageVersion = 1

func fieldKey(f Field) key { return key{name: f.Name, doc: f.Doc, required: f.Required, field: f} }

func wordKey(name, doc string, words ...string) key {
	return key{name: name, doc: doc, form: wordForm, words: words}
}

func typeKey(doc string, words ...string) key {
	return key{name: "type", doc: doc, required: true, form: wordForm, words: words}
}

func keyNames(keys []key) []string {
	names := make([]string, len(keys))
	for i, k := range keys {
		names[i] = k.name
	}
	return names
}

func precisionNames() []string { return []string{Float64: "float64", Float32: "float32"} }

func (p Precision) String() string { return precisionNames()[p] }

func dataTypeNames() []string {
	return []string{VectorData: "vector", DenseData: "dense", SparseData: "sparse", GroupsData: "groups", GraphData: "graph"}
}

func (t DataType) String() string { return dataTypeNames()[t] }

// axes returns the fewest and the most axes that a shape may give. Zero means that it may be left out.
func (t DataType) axes() (least, most int) {
	switch t {
	case VectorData:
		return 1, 1
	case DenseData:
		return 1, maxDataAxes
	case SparseData:
		return 2, 2
	}
	return 0, 1
}

// specKeys returns the keys of a spec of terms, or of one in formulas.
func specKeys(inFormulas bool) []key {
	sizes := "Typical values of named sizes, as a hint for choosing the method."
	operators := key{name: "operators", doc: "Linear operators, by name.", form: operatorsForm}
	model := []key{
		{name: "variable", doc: "The unknown x.", required: true, form: variableForm},
		operators,
		{name: "objective", doc: "The terms whose sum is minimised.", required: true, form: objectiveForm},
	}
	if inFormulas {
		sizes = "The value of each size that no data binds, and typical values of the others."
		model = []key{
			{name: "variables", doc: "The unknowns by name, each with its shape; [] is a scalar.", required: true, form: variablesForm},
			operators,
			{name: "let", doc: "Names for expressions, in order.", form: letForm},
			{name: "minimize", doc: "A convex formula, or a list of them that is summed.", form: goalForm},
			{name: "maximize", doc: "A concave formula, or a list of them that is summed.", form: goalForm},
			{name: "subject_to", doc: "The constraints. A mapping names them, and gives them multipliers; a list does not.", form: constraintsForm},
		}
	}
	return slices.Concat([]key{
		{name: "version", doc: "The version of the spec language.", form: versionForm},
		{name: "name", doc: "The solver's Go type; by default from the file's name.", form: nameForm},
		wordKey("precision", "The storage type of data and vectors; float64 by default.", precisionNames()...),
		{name: "data", doc: "The inputs that are handed to the constructor, by name.", form: dataForm},
		{name: "params", doc: "Numbers that may change between solves, with their defaults.", form: paramsForm},
		{name: "sizes", doc: sizes, form: sizesForm},
	}, model, []key{
		{name: "method", doc: "The algorithm and its settings; chosen for the problem by default.", form: methodForm},
		{name: "stop", doc: "When to stop.", form: stopForm},
	})
}

func unknownKeys() []key {
	return []key{
		{name: "shape", doc: "A size for each axis: a name, an integer, or arithmetic on those.", required: true, form: extentForm},
		{name: "symmetric", doc: "The variable is a square matrix that equals its transpose.", form: booleanForm},
	}
}

func dataKeys() []key {
	return []key{
		typeKey("The form of the input.", dataTypeNames()...),
		fieldKey(Field{Name: "shape", Type: ShapeField, Doc: "A size for each axis: a name, bound from the data, or an integer."}),
	}
}

func variableKeys() []key {
	return []key{
		fieldKey(Field{Name: "shape", Type: ShapeField, Required: true, Doc: "A size for each axis: a name that data binds, or an integer."}),
		{name: "intercept", doc: "Adds an unpenalised constant to the argument of every term that has a target.", form: booleanForm},
	}
}

func objectiveKeys() []key {
	return []key{
		{name: "smooth", doc: "Terms that are used through their gradient.", form: smoothForm},
		{name: "prox", doc: "Terms that are used through their proximal operator: penalties and constraints.", form: proxForm},
	}
}

func stopKeys() []key {
	positive := Field{Range: Positive}
	return []key{
		{name: "tolerance", doc: "The relative accuracy to reach.", form: literalForm, field: positive},
		{name: "max_passes", doc: "The most work to do, counted in full gradients.", form: literalForm, field: positive},
		{name: "max_time", doc: "The most time to take: 60s, 2m, or a number of seconds.", form: durationForm},
	}
}

func groupsKeys() []key {
	return []key{
		fieldKey(Field{Name: "size", Type: IntField, Range: Positive, Doc: "The length of each window."}),
		fieldKey(Field{Name: "overlap", Type: IntField, Range: NonNegative, Doc: "How many elements a window shares with the next; 0 by default."}),
		{name: "axis", doc: "Each group runs along this axis, or along a list of them, counted from 0.", form: axesForm},
		fieldKey(Field{Name: "grid", Type: ShapeField, Doc: "Height and width: each cell forms a group with its up to four neighbours."}),
	}
}

func reductions() []string { return []string{"mean", "sum"} }

// commonKeys returns the keys that a term of this kind takes beside its type and its own fields.
func (k *TermKind) commonKeys() []key {
	keys := []key{
		fieldKey(Field{Name: "operator", Type: OperatorField, Doc: "Applied to x: matrix data, a name under operators, a mapping, or a list of those, the last applied first."}),
		fieldKey(Field{Name: "weight", Type: ScalarField, Range: NonNegative, Default: new(1.0), Doc: "Multiplies the term."}),
		fieldKey(Field{Name: "offset", Type: ElementField, Doc: "Subtracted from the operator's result."}),
	}
	if k.Target != NoTarget {
		target := key{name: "target", required: true, form: nameForm}
		switch k.Target {
		case TwoClasses:
			target.doc = "Data with any two values; the larger becomes +1 and the other -1."
		case ManyClasses:
			target.doc = "Data with a class for each row."
		default:
			target = fieldKey(Field{Name: "target", Type: ElementField, Required: true, Doc: "The observations b."})
		}
		keys = append(keys, target, wordKey("reduce", "mean, the default, divides the term by its number of samples; sum does not.", reductions()...))
	}
	if k.Summands != NoSummands {
		keys = append(keys, key{name: "weights", doc: "Data with a weight for each summand.", form: nameForm})
	}
	keys = append(keys, key{name: "name", doc: "Of a constraint: results then hold its multipliers under this name.", form: nameForm})
	return append(keys, k.boundKeys()...)
}

func (k *TermKind) keys() []key {
	return append(kindKeys(k.Name, k.Formula, k.Fields), k.commonKeys()...)
}

func (k *OperatorKind) keys() []key { return kindKeys(k.Name, k.Meaning, k.Fields) }

func kindKeys(name, doc string, fields []Field) []key {
	keys := []key{typeKey(doc, name)}
	for _, f := range fields {
		keys = append(keys, fieldKey(f))
	}
	return keys
}

// terms returns the kinds that may stand under smooth, or those that may stand under prox.
func (c *Catalogue) terms(smooth bool) []*TermKind {
	var kinds []*TermKind
	for _, k := range c.Terms {
		if smooth && k.Smooth || !smooth && k.Prox {
			kinds = append(kinds, k)
		}
	}
	return kinds
}

func termNames(kinds []*TermKind) []string {
	names := make([]string, len(kinds))
	for i, k := range kinds {
		names[i] = k.Name
	}
	return names
}

func (c *Catalogue) operatorNames() []string {
	names := make([]string, len(c.Operators))
	for i, k := range c.Operators {
		names[i] = k.Name
	}
	return names
}
