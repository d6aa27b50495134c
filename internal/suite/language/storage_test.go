package language

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

func mean(head, size string) string {
	return head + fmt.Sprintf(`
data: {y: {type: vector, shape: [%s]}}
variable: {shape: [%[1]s]}
objective:
  smooth: [{type: least_squares, target: y}]
  prox: [{type: box, upper: 0.1}]`, size)
}

var storageSpecs = solvertest.Specs{"fixed": mean("", "5"), "single": mean("precision: float32", "n")}

func TestFixedSizesLieWithinTheStruct(t *testing.T) {
	skipUnless(t, "")
	s := solvertest.New(t, "fixed", solvertest.Data{"y": []float64{-2, -1, 0, 1, 2}})
	if x := s.Generated().Elem().FieldByName("x").Type(); x != reflect.TypeFor[[5]float64]() {
		t.Errorf("x is a %v", x)
	}
	solvertest.Near(t, "x", s.Converge(t).X, []float64{-2, -1, 0, 0.1, 0.1}, 1e-3)
}

// A float32 sum of so many equal summands would be wrong in its third digit.
func TestFloat32KeepsSumsAndBoundsExact(t *testing.T) {
	skipUnless(t, "")
	s := solvertest.New(t, "single", solvertest.Data{"y": slices.Repeat([]float64{3}, 1<<19)})
	r := s.Converge(t)
	if want := math.Pow(3-r.X[0], 2) / 2; math.Abs(r.Objective-want) > 1e-9 || slices.Max(r.X) > 0.1 {
		t.Errorf("the objective is %.12g, want %.12g; the largest element is %v", r.Objective, want, slices.Max(r.X))
	}
}
