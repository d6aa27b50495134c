package checkpoint

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"

	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// LoadPoint gives s only what means the same to every method: the saved point, the
// duals that fit, and the count of passes. The method starts anew from those, and
// proves its accuracy anew. If Check fails, s is left as it was; if the point does
// not fit, s is reset.
func LoadPoint(saved []byte, s Solver, id Identity) error {
	r, err := open(saved, id)
	if err != nil {
		return err
	}
	p := &pointLoader{pieces: r.lastingPieces(), err: r.err}
	if err = s.State(p); p.err != nil {
		err = p.err
	} else if err == nil && len(p.pieces["x"])+len(p.pieces["xIntercept"]) > 0 {
		err = fmt.Errorf("%w: its point has more parts than this solver's", ErrOtherSpec)
	} else if err == nil && !p.restarted {
		err = startAtCurrent(s)
	}
	if err != nil {
		s.Reset()
	}
	return err
}

// startAtCurrent restarts a solver whose code is older than solver.Restarts. That loses the duals.
func startAtCurrent(s Solver) error {
	switch s := s.(type) {
	case solver.Solver[float64]:
		x, intercept := s.Current()
		return s.SetStart(x, intercept...)
	case solver.Solver[float32]:
		x, intercept := s.Current()
		return s.SetStart(x, intercept...)
	}
	return fmt.Errorf("%w: a %T cannot start from its point", ErrOtherSpec, s)
}

// lasts reports whether a piece means the same in every release.
func lasts(name string) bool {
	switch name {
	case "x", "best", "xIntercept", "bestIntercept", "monitor.warm", "monitor.passes", "monitor.last.objective":
		return true
	}
	return strings.TrimRight(name, "0123456789") == "y"
}

// lastingPieces reads the rest. It returns for each name the values of each node in turn.
func (r *reader) lastingPieces() map[string][][]float64 {
	pieces := map[string][][]float64{}
	for r.err == nil && len(r.rest) > 0 {
		name, k, count := r.text(), r.take(1), r.count()
		if r.err != nil {
			break
		}
		width := kind(k[0]).width()
		elements := r.take(min(count, math.MaxUint64/8) * uint64(width))
		if r.err != nil || !lasts(name) {
			continue
		}
		values := make([]float64, count)
		for i := range values {
			switch b := elements[i*width:]; kind(k[0]) {
			case float64Kind:
				values[i] = math.Float64frombits(binary.LittleEndian.Uint64(b))
			case float32Kind:
				values[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(b)))
			case boolKind:
				values[i] = float64(b[0])
			}
		}
		pieces[name] = append(pieces[name], values)
	}
	return pieces
}

func (k kind) width() int {
	switch k {
	case boolKind:
		return 1
	case float32Kind, int32Kind:
		return 4
	}
	return 8
}

// pointLoader is a solver.Visitor that finds pieces by their names.
type pointLoader struct {
	pieces    map[string][][]float64
	restarted bool // the solver has asked, so it will start anew
	err       error
}

// Restarts answers solver.Restarts.
func (p *pointLoader) Restarts() bool {
	p.restarted = true
	return true
}

func fill[T num.Float](p *pointLoader, name string, v []T) {
	var saved []float64
	if turns := p.pieces[name]; len(turns) > 0 {
		saved, p.pieces[name] = turns[0], turns[1:]
	}
	if len(saved) == len(v) {
		num.Convert(v, saved)
	} else if p.err == nil && (name == "x" || name == "xIntercept") {
		p.err = fmt.Errorf("%w: %q has %d elements, not %d", ErrOtherSpec, name, len(saved), len(v))
	} else if lasts(name) {
		clear(v)
	}
}

func (p *pointLoader) Float64s(name string, v []float64) { fill(p, name, v) }
func (p *pointLoader) Float32s(name string, v []float32) { fill(p, name, v) }
func (p *pointLoader) Float(name string, v *float64)     { one(p.Float64s, name, v) }

func (p *pointLoader) Bool(name string, v *bool) {
	value := num.Select(*v, 1.0, 0)
	p.Float(name, &value)
	*v = value != 0
}

func (*pointLoader) Ints(string, []int)     {}
func (*pointLoader) Int32s(string, []int32) {}
func (*pointLoader) Bools(string, []bool)   {}
func (*pointLoader) Int(string, *int)       {}
func (*pointLoader) Uint64(string, *uint64) {}
