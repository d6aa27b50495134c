package transform

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/parallel"
)

func convolutionMatrix(shape, kernelShape []int, taps []float64) *mat.Dense {
	k := extent{1, 1, 1}
	copy(k[:], kernelShape)
	return matrixOf(product(shape), product(shape), func(i, j int) float64 {
		to, from, tap := position(i, shape), position(j, shape), 0
		for axis, n := range k {
			at := to[axis] - from[axis] + n/2
			if at < 0 || at >= n {
				return 0
			}
			tap = tap*n + at
		}
		return taps[tap]
	})
}

func forced(tb testing.TB, shape, kernelShape []int, byFFT bool) *Convolution {
	c, err := newConvolution(shape, kernelShape, func(int, int) bool { return byFFT })
	if err != nil {
		tb.Fatal(err)
	}
	return c
}

func TestConvolution(t *testing.T) {
	for _, c := range []struct {
		shape, kernel []int
		slack         float64
	}{
		{[]int{1}, []int{1}, 1.001}, {[]int{1}, []int{5}, 1.001}, {[]int{3}, []int{9}, 2}, {[]int{150}, []int{7}, 1.03},
		{[]int{7, 9}, []int{3, 5}, 2}, {[]int{6, 5}, []int{3, 1}, 2}, {[]int{6, 5}, []int{1, 3}, 2}, {[]int{6, 5}, []int{3}, 2},
		{[]int{2, 3}, []int{7, 7}, 3}, {[]int{14, 15}, []int{3, 3}, 1.1}, {[]int{37, 31}, []int{5, 11}, 0},
		{[]int{5, 6, 3}, []int{3, 5}, 2}, {[]int{4, 5, 6}, []int{3, 5, 3}, 2}, {[]int{4, 1, 6}, []int{3, 3, 5}, 2},
	} {
		taps := normal(product(c.kernel))
		want := convolutionMatrix(c.shape, c.kernel, taps)
		for _, byFFT := range []bool{false, true} {
			name, op := fmt.Sprint(c.shape, c.kernel, byFFT), forced(t, c.shape, c.kernel, byFFT)
			SetKernel(op, normal(len(taps) + 1)[1:])
			if testing.AllocsPerRun(3, func() { SetKernel(op, taps) }) != 0 {
				t.Errorf("%s: SetKernel allocates", name)
			}
			checkOperator(t, name, want, op, Convolve, Convolve)
			checkOperator(t, name+" adjoint", want.T(), op, ConvolveAdjoint, ConvolveAdjoint)
			if c.slack > 0 {
				checkNormBound(t, name, want, op.NormBound(), c.slack)
			}
		}
	}
}

// The peak of these kernels' spectra moves across the sampled frequencies.
func TestConvolutionNormBound(t *testing.T) {
	shape, kernelShape := []int{90}, []int{5}
	for i := range 20 {
		taps := []float64{-1, float64(i) / 5, 2, float64(i) / 5, -1}
		op := forced(t, shape, kernelShape, false)
		SetKernel(op, taps)
		checkNormBound(t, fmt.Sprint(taps), convolutionMatrix(shape, kernelShape, taps), op.NormBound(), 1.03)
	}
}

func TestBadConvolution(t *testing.T) {
	for want, shapes := range map[string][2][]int{
		"length 4 along axis 1": {{9, 9}, {3, 4}},
		"length 0 along axis 0": {{9}, {0}},
		"cannot act on":         {{9}, {3, 3}},
		"axis 1 is empty":       {{9, 0}, {3}},
	} {
		_, err := NewConvolution(shapes[0], shapes[1])
		checkError(t, err, want)
	}
}

func BenchmarkConvolution(b *testing.B) {
	for _, c := range [][2][]int{
		{{128, 160}, {5, 5}}, {{128, 160}, {15, 15}}, {{128, 160}, {31, 31}}, {{512, 512}, {21, 21}}, {{10000}, {301}},
	} {
		x := normal(product(c[0]))
		y := make([]float64, len(x))
		for _, byFFT := range []bool{false, true} {
			op := forced(b, c[0], c[1], byFFT)
			SetKernel(op, normal(product(c[1])))
			b.Run(fmt.Sprint(c, "fft=", byFFT), func(b *testing.B) {
				for b.Loop() {
					Convolve(y, op, x)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(op.out)), "ns/element")
			})
		}
	}
}

func TestConvolutionOnThreadsMatchesTheSum(t *testing.T) {
	var pool parallel.Pool
	pool.Start(3)
	defer pool.Stop()
	for _, shape := range [][]int{{211, 173}, {1, 40001}} {
		h, w := shape[0], shape[1]
		x, taps, got := normal(h*w), normal(3*5), make([]float32, h*w)
		for _, byFFT := range []bool{false, true} {
			op := forced(t, shape, []int{3, 5}, byFFT)
			op.UseThreads(&pool)
			SetKernel(op, taps)
			Convolve(got, op, x)
			for at, value := range got {
				want := 0.0
				for k, tap := range taps {
					if i, j := at/w+1-k/5, at%w+2-k%5; 0 <= i && i < h && 0 <= j && j < w {
						want += tap * x[i*w+j]
					}
				}
				if math.Abs(float64(value)-want) > 1e-5 {
					t.Fatalf("%v, by FFT %v: element %d is %g, want %g", shape, byFFT, at, value, want)
				}
			}
		}
	}
}
