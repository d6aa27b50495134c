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

// ReadInputs receives what WriteInputs sent. It calls allocated before it fills the large arrays.
func ReadInputs[T num.Float](r *bufio.Reader, allocated func()) ([]Input[T], error) {
	var headers []header
	if err := gob.NewDecoder(r).Decode(&headers); err != nil {
		return nil, err
	}
	inputs := make([]Input[T], len(headers))
	var arrays [][]byte
	for i, h := range headers {
		values := make([]T, h.Values)
		if h.Sparse {
			a := &matrix.Sparse[T]{Rows: h.Shape[0], Cols: h.Shape[1], RowStart: make([]int, h.Shape[0]+1), Col: make([]int32, h.Values), Val: values}
			inputs[i].Sparse, arrays = a, append(arrays, Bytes(a.RowStart), Bytes(a.Col))
		} else {
			inputs[i] = Input[T]{Array: matrix.Array[T]{Shape: h.Shape, Data: values}, Groups: h.Groups, Graph: h.Graph}
		}
		arrays = append(arrays, Bytes(values))
	}
	allocated()
	for _, array := range arrays {
		if _, err := io.ReadFull(r, array); err != nil {
			return nil, err
		}
	}
	return inputs, nil
}

type element interface{ num.Float | int | int32 }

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
