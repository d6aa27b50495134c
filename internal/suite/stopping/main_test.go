// Package stopping holds the shared check to its promises, and the scaled splitting to arriving.
package stopping

import (
	"fmt"
	"maps"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/planted"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

func TestMain(m *testing.M) { solvertest.Main(m, specs) }

const (
	scaled = "{algorithm: dys, scaling: auto}"
	plain  = "{algorithm: dys, preconditioner: pddy}" // slow on bad data, so it offers the check many poor points
)

func specs() solvertest.Specs {
	all := solvertest.Specs{}
	for _, f := range families() {
		all[f.name] = f.spec() + "method: " + scaled
		if f.alsoPlain {
			all[f.name+" plain"] = f.spec() + "method: " + plain
		}
		if f.alsoSingle {
			all[f.name+" float32"] = f.spec() + "precision: float32\nmethod: " + scaled
		}
	}
	maps.Copy(all, edgeSpecs())
	maps.Copy(all, raySpecs())
	return all
}

type family struct {
	name string
	planted.Regression
	alsoPlain, alsoSingle bool
}

func families() []family {
	return []family{
		{"least squares", planted.Regression{Loss: "squares", Penalty: "none", Intercept: true}, true, true},
		{"lasso", planted.Regression{Loss: "squares", Penalty: "l1", Intercept: true}, true, true},
		{"nonnegative", planted.Regression{Loss: "squares", Penalty: "nonnegative"}, true, false},
		{"logistic", planted.Regression{Loss: "logistic", Penalty: "none"}, true, false},
		{"ridge logistic", planted.Regression{Loss: "logistic", Penalty: "ridge", Intercept: true}, false, true},
		{"sparse poisson", planted.Regression{Loss: "poisson", Penalty: "l1", Intercept: true}, false, false},
		{"median", planted.Regression{Loss: "median", Penalty: "none", Intercept: true}, true, false},
		{"sparse median", planted.Regression{Loss: "median", Penalty: "l1", Intercept: true}, false, true},
		{"basis pursuit", planted.Regression{Loss: "equal", Penalty: "l1"}, true, false},
		{"least norm", planted.Regression{Loss: "equal", Penalty: "ridge"}, true, false},
	}
}

func (f family) spec() string { return textOf(f.Terms()) }

// textOf returns a spec over the data that all tests of the suite draw on.
func textOf(variable, smooth, prox string) string {
	return fmt.Sprintf(`
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
  shift: {type: vector, shape: [n]}
  w: {type: vector, shape: [d]}
params: {unit: 1, penalty: 1}
variable: {%s}
objective:
  smooth: [%s]
  prox: [%s]
`, variable, smooth, prox)
}
