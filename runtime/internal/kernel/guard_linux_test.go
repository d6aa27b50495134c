package kernel

import (
	"math/rand/v2"
	"os"
	"syscall"
	"testing"
	"unsafe"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/num"
)

// guarded returns a rows x cols matrix of ones that ends at a page which faults.
func guarded[T num.Float](t *testing.T, rows, cols int) Block[T] {
	page, size := os.Getpagesize(), rows*cols*int(unsafe.Sizeof(T(0)))
	end := (size/page + 1) * page
	memory, err := syscall.Mmap(-1, 0, end+page, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { syscall.Munmap(memory) })
	if err := syscall.Mprotect(memory[end:], syscall.PROT_NONE); err != nil {
		t.Fatal(err)
	}
	data := unsafe.Slice((*T)(unsafe.Pointer(&memory[end-size])), rows*cols)
	for i := range data {
		data[i] = 1
	}
	return Block[T]{rows, cols, cols, 1, data}
}

// Data may be a mapped file, so even a load whose value is dropped must stay inside.
// The values of the kernels are tested through packages linalg and factor.
func TestKernelsStayInsideTheirOperands(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, _ *rand.Rand) {
		for n := 1; n <= 70; n++ {
			runGuarded[float64](t, 1+n%12, n)
			runGuarded[float32](t, 1+n%12, n)
		}
	})
}

func runGuarded[A num.Float](t *testing.T, m, n int) {
	expect := func(what string, got []float64, want int) {
		for _, v := range got {
			numtest.Close(t, what, v, float64(want), 0)
		}
	}
	a, x, y := guarded[A](t, m, n), guarded[float64](t, 1, n).Data, guarded[float64](t, 1, m).Data
	last := a.Row(m - 1)
	expect("Dot", []float64{Dot(last, x)}, n)
	MulVec(y, a, x)
	AddMulVecTrans(x, 1, a, y)
	Axpy(x, 1, last)
	AddSquares(x, last)
	expect("vector kernels", x, m*n+3)
	Convert(x, last)

	index, sums := make([]int32, n), guarded[float64](t, 1, n).Data
	for k := range index {
		index[k] = int32(k)
	}
	RisingAxpy(sums, 2, index, last)
	expect("sparse kernels", []float64{RisingDot(index, last, sums)}, 3*n)

	b, c := guarded[float64](t, n, n), guarded[float64](t, m, n)
	AddMulThin(c.Data, a, b.Data, n)
	multiplier := NewMultiplier[A, float64](n, 0, nil)
	multiplier.Add(Product[A, float64]{C: c, Alpha: 1, A: a, B: b, Scale: x})
	expect("products", c.Data, 2*n+1)

	transposed := guarded[float64](t, n, m)
	clear(transposed.Data)
	Transpose(transposed, a)
	expect("Transpose", transposed.Data, 1)

	panels := Panels{m, Aligned(PanelsLen(m, n))}
	Scale(x, -2, x)
	Pack(panels, 0, a, x, nil)
	AddGram(b, panels, Block[float64]{}, m, 0, n, Upcoming{})
	expect("Gram", b.Row(0), 1+9*m)
}
