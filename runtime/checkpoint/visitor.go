package checkpoint

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
)

// kind is the type of a piece's elements, as the format spells it.
type kind byte

const (
	float64Kind kind = 'd'
	float32Kind kind = 'f'
	intKind     kind = 'q'
	int32Kind   kind = 'i'
	uint64Kind  kind = 'Q'
	boolKind    kind = '?'
)

// A medium gives the bytes of the next piece: to be filled in, or to be read.
type medium interface {
	piece(name string, k kind, count, width int) (elements []byte, loading bool)
}

// visitor is a solver.Visitor for both directions.
type visitor struct{ medium }

func visit[E any](m medium, name string, k kind, width int, v []E, get func([]byte) E, put func([]byte, E)) {
	elements, loading := m.piece(name, k, len(v), width)
	for i := range len(elements) / width {
		if loading {
			v[i] = get(elements[i*width:])
		} else {
			put(elements[i*width:], v[i])
		}
	}
}

func one[E any](visit func(string, []E), name string, v *E) {
	box := []E{*v}
	visit(name, box)
	*v = box[0]
}

func (m visitor) Float64s(name string, v []float64) {
	visit(m, name, float64Kind, 8, v,
		func(b []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b)) },
		func(b []byte, x float64) { binary.LittleEndian.PutUint64(b, math.Float64bits(x)) })
}

func (m visitor) Float32s(name string, v []float32) {
	visit(m, name, float32Kind, 4, v,
		func(b []byte) float32 { return math.Float32frombits(binary.LittleEndian.Uint32(b)) },
		func(b []byte, x float32) { binary.LittleEndian.PutUint32(b, math.Float32bits(x)) })
}

func (m visitor) Ints(name string, v []int) {
	visit(m, name, intKind, 8, v,
		func(b []byte) int { return int(binary.LittleEndian.Uint64(b)) },
		func(b []byte, x int) { binary.LittleEndian.PutUint64(b, uint64(x)) })
}

func (m visitor) Int32s(name string, v []int32) {
	visit(m, name, int32Kind, 4, v,
		func(b []byte) int32 { return int32(binary.LittleEndian.Uint32(b)) },
		func(b []byte, x int32) { binary.LittleEndian.PutUint32(b, uint32(x)) })
}

func (m visitor) Bools(name string, v []bool) {
	visit(m, name, boolKind, 1, v,
		func(b []byte) bool { return b[0] != 0 },
		func(b []byte, x bool) {
			if b[0] = 0; x {
				b[0] = 1
			}
		})
}

func (m visitor) uint64s(name string, v []uint64) {
	visit(m, name, uint64Kind, 8, v, binary.LittleEndian.Uint64, binary.LittleEndian.PutUint64)
}

func (m visitor) Float(name string, v *float64) { one(m.Float64s, name, v) }
func (m visitor) Int(name string, v *int)       { one(m.Ints, name, v) }
func (m visitor) Uint64(name string, v *uint64) { one(m.uint64s, name, v) }
func (m visitor) Bool(name string, v *bool)     { one(m.Bools, name, v) }

type writer struct{ out []byte }

func (w *writer) text(s string) {
	w.out = append(binary.LittleEndian.AppendUint64(w.out, uint64(len(s))), s...)
}

func (w *writer) piece(name string, k kind, count, width int) ([]byte, bool) {
	w.text(name)
	w.out = binary.LittleEndian.AppendUint64(append(w.out, byte(k)), uint64(count))
	start := len(w.out)
	w.out = slices.Grow(w.out, count*width)[:start+count*width]
	return w.out[start:], false
}

// reader gives nothing more after its first error.
type reader struct {
	rest []byte
	err  error
}

func (r *reader) take(n uint64) []byte {
	if r.err == nil && n > uint64(len(r.rest)) {
		r.err = fmt.Errorf("%w: it is cut short", ErrDamaged)
	}
	if r.err != nil {
		return nil
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *reader) count() uint64 {
	if b := r.take(8); b != nil {
		return binary.LittleEndian.Uint64(b)
	}
	return 0
}

func (r *reader) text() string { return string(r.take(r.count())) }

func (r *reader) piece(name string, k kind, count, width int) ([]byte, bool) {
	if r.err == nil && len(r.rest) == 0 {
		r.err = fmt.Errorf("%w: it lacks %q", ErrOtherSpec, name)
	}
	switch savedName, savedKind, savedCount := r.text(), r.take(1), r.count(); {
	case r.err != nil:
	case savedName != name || kind(savedKind[0]) != k:
		r.err = fmt.Errorf("%w: it holds %q (%c) in place of %q (%c)", ErrOtherSpec, savedName, savedKind[0], name, k)
	case savedCount != uint64(count):
		r.err = fmt.Errorf("%w: %q has %d elements, not %d", ErrOtherData, name, savedCount, count)
	}
	return r.take(uint64(count * width)), true
}
