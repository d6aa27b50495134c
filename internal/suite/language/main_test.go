// Package language tests every term, operator and rule of the calculus through generated code.
package language

import (
	"cmp"
	"flag"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// Each of these variables narrows the suite to one part.
const (
	specsVariable = "PROXGEN_SPECS" // so many random specs, from PROXGEN_FIRST_SPEC on
	entryVariable = "PROXGEN_ENTRY" // the terms or operators of these names, parted by commas, each with every method
	conesVariable = "PROXGEN_CONES" // all tests of cone forms and epigraphs whose names match this pattern
)

// allVariable crosses every operator with every method.
const allVariable = "PROXGEN_ALL"

// wanted reports whether an entry of the catalogue is to be tested.
func wanted(name string) bool {
	return slices.Contains(strings.Split(cmp.Or(os.Getenv(entryVariable), name), ","), name)
}

// operatorNames has matrix data, and then the catalogue's operators.
func operatorNames() []string {
	names := []string{"matrix"}
	for _, kind := range gen.Catalogue().Operators {
		names = append(names, kind.Name)
	}
	return names
}

// runs reports whether the part that a variable selects is to run; "" stands for the rest.
func runs(part string) bool {
	return os.Getenv(part) != "" || os.Getenv(specsVariable)+os.Getenv(entryVariable)+os.Getenv(conesVariable) == ""
}

func skipUnless(t *testing.T, part string) {
	if !runs(part) {
		t.Skip("the environment selects another part of the suite")
	}
}

func TestMain(m *testing.M) {
	solvertest.Main(m, func() solvertest.Specs {
		specs := solvertest.Specs{}
		if runs(entryVariable) || runs(conesVariable) {
			addConeProbes(specs)
		}
		if runs(specsVariable) {
			addRandom(specs)
		}
		if runs(entryVariable) {
			addProbes(specs)
			addCrossings(specs)
		}
		if runs("") {
			addRules(specs)
			maps.Copy(specs, inputSpecs)
			maps.Copy(specs, storageSpecs)
		}
		return specs
	})
}

// check runs a property on the same cases every time, unless -rapid.seed says otherwise.
func check(t *testing.T, property func(*rapid.T)) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "12", "rapid.nofailfile": "true"} {
		if f := flag.Lookup(name); f.Value.String() == f.DefValue {
			if err := f.Value.Set(value); err != nil {
				t.Fatal(err)
			}
		}
	}
	rapid.Check(t, property)
}
