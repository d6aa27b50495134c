package gen_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/gen"
)

// manyTerms is a spec with the given number of cones, each on three entries of x.
func manyTerms(method string, terms int) []byte {
	var text strings.Builder
	fmt.Fprintf(&text, "name: Many\ndata: {y: {type: vector, shape: [n]}}\nvariable: {shape: [n]}\nmethod: %s\n", method)
	text.WriteString("objective:\n  smooth: [{type: least_squares, target: y}]\n  prox:\n")
	for i := range terms {
		fmt.Fprintf(&text, "    - {type: second_order_cone, operator: {type: select, indices: [%d, %d, %d]}}\n", 3*i, 3*i+1, 3*i+2)
	}
	return []byte(text.String())
}

// BenchmarkManyTerms shows how the time to generate grows with the number of terms.
func BenchmarkManyTerms(b *testing.B) {
	for _, method := range [][2]string{{"auto", "auto"}, {"dys", "dys"}, {"scaled", "{algorithm: dys, scaling: auto}"}} {
		for _, terms := range []int{100, 300, 900} {
			b.Run(fmt.Sprint(method[0], "/", terms), func(b *testing.B) {
				source := manyTerms(method[1], terms)
				for b.Loop() {
					s, err := gen.Parse("many.yaml", source)
					if err != nil {
						b.Fatal(err)
					}
					if _, err := gen.Generate(s, gen.Options{}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*terms), "µs/term")
			})
		}
	}
}
