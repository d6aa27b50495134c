package transform

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func cosine(k, i, n int) float64 {
	return math.Sqrt((1+indicator(k > 0))/float64(n)) * math.Cos(math.Pi*(float64(i)+0.5)*float64(k)/float64(n))
}

// wavelet returns element i of the k-th Haar vector: a step of zero mean and unit
// length over two neighbouring blocks.
func wavelet(k, i, n int) float64 {
	if k == 0 {
		return 1 / math.Sqrt(float64(n))
	}
	for width := 1 << 12; ; width /= 2 {
		for start := 0; start+width < n; start += 2 * width {
			if k--; k == 0 {
				a, b := float64(width), float64(min(width, n-start-width))
				inFirst, inSecond := start <= i && i < start+width, start+width <= i && i < start+2*width
				return (indicator(inFirst)/a - indicator(inSecond)/b) / math.Sqrt(1/a+1/b)
			}
		}
	}
}

func onlyMatrices(shape []int) *Basis {
	return newBasis(shape, func(n, inner int) axisBasis { return newMatrixDCT(n, inner) })
}

func onlyFFTs(shape []int) *Basis {
	return newBasis(shape, func(n, inner int) axisBasis { return newFastDCT(n, inner) })
}

func TestBases(t *testing.T) {
	shapes := [][]int{{64}, {101}, {202}, {210}, {1, 7}, {8, 8}, {6, 19}, {18, 9}, {103, 2}, {3, 17, 3}, {2, 20, 5}}
	for n := 1; n <= 20; n++ {
		shapes = append(shapes, []int{n})
	}
	for _, c := range []struct {
		name  string
		make  func([]int) *Basis
		entry func(k, i, n int) float64
	}{{"dct", NewDCT, cosine}, {"matrix dct", onlyMatrices, cosine}, {"fast dct", onlyFFTs, cosine}, {"haar", NewHaar, wavelet}} {
		for _, shape := range shapes {
			size, name := product(shape), fmt.Sprint(c.name, shape)
			want := matrixOf(size, size, func(k, i int) float64 {
				entry := 1.0
				for axis, n := range shape {
					entry *= c.entry(position(k, shape)[axis], position(i, shape)[axis], n)
				}
				return entry
			})
			var inverse mat.Dense
			if err := inverse.Inverse(want); err != nil {
				t.Fatal(err)
			}
			b := c.make(shape)
			checkOperator(t, name, want, b, Forward, Forward)
			checkOperator(t, name+" adjoint", want.T(), b, Inverse, Inverse)
			checkOperator(t, name+" inverse", &inverse, b, Inverse, Inverse)
		}
	}
}

func BenchmarkBasis(b *testing.B) {
	for _, shape := range [][]int{{64, 64}, {128, 160}, {97, 97}, {257, 257}, {512, 512}} {
		x := normal(product(shape))
		for i, basis := range []*Basis{onlyMatrices(shape), onlyFFTs(shape), NewHaar(shape)} {
			b.Run(fmt.Sprint(shape, []string{"matrix dct", "fast dct", "haar"}[i]), func(b *testing.B) {
				for b.Loop() {
					Forward(x, basis, x)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(x)), "ns/element")
			})
		}
	}
}
