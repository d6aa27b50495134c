package spec_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"gopkg.in/yaml.v3"

	"github.com/proxgen/proxgen/spec"
)

// validator compiles the schema, which also checks it against that of its draft.
func validator(t *testing.T) func(source string) error {
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(spec.Schema(catalogue())))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("spec.json", document); err != nil {
		t.Fatal(err)
	}
	schema, err := compiler.Compile("spec.json")
	if err != nil {
		t.Fatal(err)
	}
	return func(source string) error {
		var value any
		// JSON has no infinite numbers, so the validator gets the spelling that is text.
		if err := yaml.Unmarshal([]byte(strings.ReplaceAll(source, ".inf", "inf")), &value); err != nil {
			t.Fatal(err)
		}
		return schema.Validate(value)
	}
}

func TestSchemaAcceptsValidSpecs(t *testing.T) {
	validate := validator(t)
	for _, path := range glob(t, "testdata/valid/*.yaml") {
		if err := validate(string(read(t, path))); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestSchemaAgreesWithParse(t *testing.T) {
	validate := validator(t)
	term := func(list, term string) string {
		return "variable: {shape: [3]}\nobjective: {" + list + ": [{type: " + term + "}]}"
	}
	// Each spec holds a choice, written <good|bad>.
	for _, source := range []string{
		smallest + "<name|title>: X",
		smallest + "version: <1|2>",
		smallest + "precision: <float32|float16>",
		smallest + "data: {<a|a b>: {type: graph}}",
		smallest + "data: {a: {type: <dense|matrix>, shape: [n]}}",
		smallest + "data: {a: {type: <groups|vector>}}",
		smallest + "data: {a: {type: sparse, shape: <[n, 2]|[n]>}}",
		smallest + "data: {a: {type: vector, shape: [<n|n-1>]}}",
		smallest + "params: {a: <'1e-6'|small>}",
		smallest + "operators: {D: [{type: diff, order: <2|0>}]}",
		smallest + "operators: {D: {type: <diff|gradient>, order: 2}}",
		smallest + "operators: {D: {type: stack, of: <[[]]|[]>}}",
		smallest + "method: {algorithm: <pddy|adam>}",
		smallest + "method: {batch: <2|2.5>}",
		smallest + "method: {step: <adaptive|-1>}",
		smallest + "method: {topology: <ring|3>}",
		smallest + "stop: {tolerance: <1e-3|0>}",
		smallest + "stop: {max_time: <1h30m|soon>}",
		"<variable: {shape: [3]}|>\nobjective: {prox: [{type: l1}]}",
		term("<prox|smooth>", "l1"),
		term("<smooth|prox>", "linear, coefficients: 1"),
		term("prox", "l1, <weight|wieght>: 1"),
		term("prox", "l1, weight: <0|-1>"),
		term("prox", "l1, weight: <'1e-3'|'-1e-3'>"),
		term("prox", "<l1|pinball>"),
		term("prox", "pinball, target: 0, quantile: <1|1.5>"),
		term("prox", "pinball, target: 0, quantile: 1, reduce: <sum|max>"),
		term("prox", "box, lower: <-inf|[0]>"),
		term("prox", "group_l2, groups: {size: 2, <overlap|axis>: 0}"),
		term("prox", "group_l2, groups: {grid: <[1, 3]|[3]>}"),
		term("prox", "custom, func: <f|pkg.F>"),
	} {
		before, rest, _ := strings.Cut(source, "<")
		choices, after, _ := strings.Cut(rest, ">")
		good, bad, _ := strings.Cut(choices, "|")
		good, bad = before+good+after, before+bad+after
		parse(t, good)
		refusal(t, bad, bad)
		if err := validate(good); err != nil {
			t.Errorf("the schema refuses\n%s\n%v", good, err)
		}
		if validate(bad) == nil {
			t.Errorf("the schema accepts\n%s", bad)
		}
	}
}

func TestReference(t *testing.T) {
	golden(t, "testdata/reference.golden", spec.Reference(catalogue()))
}
