package spec_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/spec"
)

func TestGoNames(t *testing.T) {
	for names, want := range map[string]string{
		"l1 b step_size type func len λ λ₂ max-lag": "L1 B StepSize Type Func Len Λ Λ2 MaxLag",
		"重み _ _1 ß e\u0301":                         "X重み X X1 Xß É",
		"a A":                                       "A2 A",
		"a A a2 a_":                                 "A3 A A2 A4",
		"l1 L1 l_1":                                 "L1_2 L1 L1_3",
	} {
		var got []string
		for _, p := range parse(t, smallest+"params: {"+strings.ReplaceAll(names, " ", ": 1, ")+": 1}").Params {
			got = append(got, p.GoName)
		}
		expect(t, names, strings.Join(got, " "), want)
	}
}

func TestNameFromFile(t *testing.T) {
	for file, want := range map[string]string{
		"specs/fused_lasso.yaml": "FusedLasso", "2d-tv.yaml": "Problem2dTv", "my model.v2.yml": "MyModelV2",
		"-": "Problem", "": "Problem", "a*\n.yaml": "A", "模型.yaml": "Problem模型",
	} {
		s, err := spec.Parse(file, []byte(smallest), catalogue())
		if err != nil {
			t.Fatal(err)
		}
		expect(t, file, s.Name, want)
	}
}

func TestWordsThatYAMLKnowsAreNames(t *testing.T) {
	for _, name := range []string{"y", "n", "on", "No", "null", "Null", "true", "nan", "type"} {
		s := parse(t, fmt.Sprintf("data: {%[1]s: {type: vector, shape: [%[1]s]}}\nvariable: {shape: [%[1]s]}\n"+
			"objective: {smooth: [{type: logistic, target: %[1]s}]}", name))
		expect(t, "target", s.Terms[0].Target.Data.Name, name)
		expect(t, "size", s.Variable.Shape.String(), "["+name+"]")
	}
}

func TestUnsafeNamesAreRefusedEverywhere(t *testing.T) {
	for _, place := range []string{"name: %q", "data: {%q: {type: graph}}", "data: {b: {type: vector, shape: [%q]}}", "params: {%q: 1}", "operators: {%q: []}"} {
		for _, name := range []string{"a\nb", "a\rb", "a*/", "a,b", "a=b", "a b", `a"`, "a`", "a%d", "-a", "a\u2028", "a\u202e", "a\ufeff", "a\x00", ""} {
			source := fmt.Sprintf(place, name)
			list := refusal(t, source, source+"\n"+smallest)
			if want := (spec.Pos{Line: 1, Column: strings.Index(place, "%") + 1}); len(list) != 1 || list[0].Pos != want {
				t.Errorf("want one error at %v, got %v", want, list)
			}
		}
	}
}
