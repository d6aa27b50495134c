package spec

import "github.com/proxgen/proxgen/internal/formula"

// Parse reads and checks a spec. The file's name labels errors and gives the
// default for Spec.Name. The error is of type Errors.
func Parse(file string, source []byte, cat *Catalogue) (*Spec, error) {
	text, document, errs := load(source)
	if errs != nil {
		return nil, errs.finish(file, text)
	}
	root, err := expand(document)
	if err != nil {
		return nil, Errors{err}.finish(file, text)
	}
	r := &reader{
		cat:     cat,
		spec:    &Spec{File: file, Source: text, Name: nameFromFile(file)},
		symbols: map[string]*symbol{},
		bound:   map[string]bool{},
		pinned:  map[string]pin{},
		noted:   map[condition]bool{},
	}
	r.read(root)
	if r.errs != nil {
		return nil, r.errs.finish(file, text)
	}
	return r.spec, nil
}

// reader builds a Spec. It goes on after an error, and keeps quiet about what
// follows from one: a nil Shape is one that an error left unknown.
type reader struct {
	cat  *Catalogue
	spec *Spec
	errs Errors

	// faults counts errors, and uses of what an error has broken. A part is sound
	// if the count did not rise while it was read.
	faults int

	symbols   map[string]*symbol
	declared  []*symbol
	bound     map[string]bool // the named sizes
	pinned    map[string]pin
	noted     map[condition]bool // those of spec.Fits
	lostNames bool               // a declaration could not be read, so any name may have been declared
	lostSizes bool               // likewise for sizes

	formulas *formula.Checker        // nil in a spec of terms
	lines    []string                // of the source, for formulas
	locals   map[string]Pos          // the variables, and the names under let
	computed map[string]formula.Size // what the axes of data that are written as arithmetic must equal

	expanding []*symbol // the named operators that are being read
	operators int       // how many have been expanded
}

// Errorf implements Checker.
func (r *reader) Errorf(pos Pos, format string, args ...any) {
	r.faults++
	r.errs = append(r.errs, errorAt(pos, format, args...))
}

func (r *reader) read(root *node) {
	inFormulas := usesFormulas(root)
	top := r.fields(root, "the spec", specKeys(inFormulas))
	if top == nil || !r.knownVersion(top["version"]) {
		return
	}
	if top[strayKey] != nil {
		r.lostNames, r.lostSizes = true, top["data"] == nil
	}
	if n := top["name"]; n != nil && r.checkName(n, "the solver", nameSigns) {
		r.spec.Name = exported(n.text, "Problem")
	}
	if n := top["precision"]; n != nil {
		r.spec.Precision = Precision(max(r.choice(n, "precision", precisionNames()), 0))
	}
	if inFormulas {
		r.readFormulas(root, top)
	} else {
		r.readTerms(top)
	}
	r.readMethod(top["method"])
	r.readStop(top["stop"])
}

// readTerms reads the model of a spec that has a variable and an objective.
func (r *reader) readTerms(top map[string]*node) {
	r.readData(top["data"])
	r.readParams(top["params"])
	r.readOperators(top["operators"])
	r.readSizes(top["sizes"])
	intercept := r.readVariable(top["variable"])
	if objective := top["objective"]; objective != nil {
		r.spec.Method.Pos = objective.pos
		if mayHaveTarget := r.readObjective(objective); r.spec.Variable.Intercept && !mayHaveTarget {
			r.Errorf(intercept, "an intercept is added to the terms that have a target, but no term has one")
		}
		r.giveDualsGoNames()
	}
}

// knownVersion reports whether the rest is worth reading. Of a later language, only the version is reported.
func (r *reader) knownVersion(n *node) bool {
	if n == nil {
		return true
	}
	v, _ := parseNumber(n.text)
	if v > languageVersion {
		r.errs = nil
	}
	if v != languageVersion {
		r.Errorf(n.pos, "unknown version %s; this proxgen reads version %d", clip(n.text), languageVersion)
	}
	return !(v > languageVersion)
}

func (r *reader) readStop(n *node) {
	if n.isNull() {
		return
	}
	values := r.fields(n, "stop", stopKeys())
	if n := values["tolerance"]; n != nil {
		r.spec.Stop.Tolerance, _ = r.literal(n, "tolerance", Positive)
	}
	if n := values["max_passes"]; n != nil {
		r.spec.Stop.MaxPasses, _ = r.literal(n, "max_passes", Positive)
	}
	if n := values["max_time"]; n != nil {
		r.spec.Stop.MaxTime = r.duration(n, "max_time")
	}
}
