package host

import (
	"bufio"
	"encoding/gob"
	"io"
	"slices"
	"unsafe"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// Input is the value of one of a spec's data. The field for its type is set.
type Input[T num.Float] struct {
	Array  matrix.Array[T]
	Sparse *matrix.Sparse[T]
	Groups matrix.Groups
	Graph  matrix.Graph
}

// header describes an input. The large arrays follow it as raw memory, which
// spares both sides a copy.
type header struct {
	Shape  []int
	Sparse bool
	Values int
	Groups matrix.Groups
	Graph  matrix.Graph
}

// WriteInputs sends the inputs, with their values stored as T.
func WriteInputs[T num.Float](w io.Writer, inputs []Input[float64]) error {
	headers := make([]header, len(inputs))
	for i, in := range inputs {
		headers[i] = header{Shape: in.Array.Shape, Values: len(in.Array.Data), Groups: in.Groups, Graph: in.Graph}
		if a := in.Sparse; a != nil {
			headers[i] = header{Shape: []int{a.Rows, a.Cols}, Sparse: true, Values: len(a.Val)}
		}
	}
	out := bufio.NewWriter(w) // keeps the first error for Flush
	if err := gob.NewEncoder(out).Encode(headers); err != nil {
		return err
	}
	for _, in := range inputs {
		values := in.Array.Data
		if a := in.Sparse; a != nil {
			out.Write(Bytes(a.RowStart))
			out.Write(Bytes(a.Col))
			values = a.Val
		}
		for part := range slices.Chunk(values, 1<<16) {
			out.Write(Bytes(converted[T](part)))
		}
	}
	return out.Flush()
}

// ReadInputs receives what WriteInputs sent.
func ReadInputs[T num.Float](r *bufio.Reader) ([]Input[T], error) {
	var headers []header
	err := gob.NewDecoder(r).Decode(&headers)
	inputs := make([]Input[T], len(headers))
	for i, h := range headers {
		if !h.Sparse {
			inputs[i] = Input[T]{Array: matrix.Array[T]{Shape: h.Shape, Data: read[T](r, h.Values, &err)}, Groups: h.Groups, Graph: h.Graph}
			continue
		}
		inputs[i].Sparse = &matrix.Sparse[T]{
			Rows: h.Shape[0], Cols: h.Shape[1],
			RowStart: read[int](r, h.Shape[0]+1, &err), Col: read[int32](r, h.Values, &err), Val: read[T](r, h.Values, &err),
		}
	}
	return inputs, err
}

type element interface{ num.Float | int | int32 }

func read[E element](r io.Reader, n int, err *error) []E {
	if *err != nil {
		return nil
	}
	v := make([]E, n)
	preferHugePages(Bytes(v))
	_, *err = io.ReadFull(r, Bytes(v))
	return v
}

// Bytes returns the memory of v.
func Bytes[E element](v []E) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(v))), len(v)*int(unsafe.Sizeof(E(0))))
}

// converted returns v itself if it has the type already.
func converted[D, S num.Float](v []S) []D {
	if same, ok := any(v).([]D); ok || v == nil {
		return same
	}
	dst := make([]D, len(v))
	num.Convert(dst, v)
	return dst
}
