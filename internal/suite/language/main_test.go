// Package language tests every term, operator and rule of the calculus through generated code.
package language

import (
	"flag"
	"maps"
	"os"
	"testing"

	"pgregory.net/rapid"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// Each of these variables narrows the suite to one part.
const (
	specsVariable = "PROXGEN_SPECS" // so many random specs, from PROXGEN_FIRST_SPEC on
	entryVariable = "PROXGEN_ENTRY" // the probes of the term or operator of this name
)

// runs reports whether the part that a variable selects is to run; "" stands for the rest.
func runs(part string) bool {
	return os.Getenv(part) != "" || os.Getenv(specsVariable)+os.Getenv(entryVariable) == ""
}

func skipUnless(t *testing.T, part string) {
	if !runs(part) {
		t.Skip("the environment selects another part of the suite")
	}
}

func TestMain(m *testing.M) {
	solvertest.Main(m, func() solvertest.Specs {
		specs := solvertest.Specs{}
		if runs(specsVariable) {
			addRandom(specs)
		}
		if runs(entryVariable) {
			addProbes(specs)
			addConeProbes(specs)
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
