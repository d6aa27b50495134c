// Package language tests every term, operator and rule of the calculus through generated code.
package language

import (
	"flag"
	"maps"
	"os"
	"testing"

	"pgregory.net/rapid"

	"github.com/proxgen/proxgen/internal/solvertest"
)

func TestMain(m *testing.M) {
	solvertest.Main(m, func() solvertest.Specs {
		specs := solvertest.Specs{}
		for _, p := range randomProblems() {
			for k, method := range p.methods {
				specs[p.name(k)] = p.text(method)
			}
		}
		if os.Getenv(specsVariable) == "" {
			addProbes(specs)
			addRules(specs)
			maps.Copy(specs, inputSpecs)
		}
		return specs
	})
}

// ordinary skips a test in a run of random specs alone, which lacks its solvers.
func ordinary(t *testing.T) {
	if os.Getenv(specsVariable) != "" {
		t.Skip(specsVariable + " is set")
	}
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
