// Package checkpoint saves a solver's whole state, and loads it into another
// solver. Saved from inside Options.Progress while the status is Unsolved, and
// loaded into a new solver with the same data, params and options, the next
// Solve goes on exactly as the unbroken one. A solver that a later release has
// generated from the same spec goes on at least from the saved point.
//
// To replace a file so that a crash leaves the earlier checkpoint whole, write
// the bytes through dataio.WriteAtomic.
//
// # Format
//
// Numbers are little-endian, and a string is a uint64 length and its bytes.
//
//	"proxgen checkpoint\n", the version as a uint32
//	the three strings of the Identity
//	for each piece of state: its name, a kind byte, a uint64 count, the elements
//	the CRC-32C of all the above
//
// The pieces x, best, xIntercept, bestIntercept, y, y1, y2 and so on, monitor.warm,
// monitor.passes and monitor.last.objective mean the same in every release. The rest
// belongs to the method. Where there are nodes, each has its pieces in turn.
//
// This package is for people.
package checkpoint

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/proxgen/proxgen/runtime/solver"
)

const (
	magic   = "proxgen checkpoint\n"
	version = 1
)

// Solver is the part of a generated solver that a checkpoint needs.
type Solver interface {
	State(v solver.Visitor) error
	Reset()
}

// Identity says what was being solved, in any words that change when it does,
// such as digests. A checkpoint loads only under the identity it was saved with.
type Identity struct {
	Spec, Params, Data string
}

// The reasons for which a checkpoint is refused.
var (
	ErrDamaged     = errors.New("the checkpoint is damaged")
	ErrOtherSpec   = errors.New("the checkpoint belongs to another spec, method or version of proxgen")
	ErrOtherParams = errors.New("the checkpoint was saved with other params")
	ErrOtherData   = errors.New("the checkpoint was saved with other data")
)

// Append appends a checkpoint of s to dst.
func Append(dst []byte, s Solver, id Identity) ([]byte, error) {
	w := writer{binary.LittleEndian.AppendUint32(append(dst, magic...), version)}
	w.text(id.Spec)
	w.text(id.Params)
	w.text(id.Data)
	if err := s.State(visitor{&w}); err != nil {
		return dst, err
	}
	return binary.LittleEndian.AppendUint32(w.out, checksum(w.out[len(dst):])), nil
}

// Check reports whether saved is a whole checkpoint with this identity.
func Check(saved []byte, id Identity) error {
	_, err := open(saved, id)
	return err
}

// Load gives s the saved state. If s keeps other state than was saved, as it may once
// another release has generated it, Load does as LoadPoint. If Check fails, s is left
// as it was; if not even the point fits, s is reset.
func Load(saved []byte, s Solver, id Identity) error {
	r, err := open(saved, id)
	if err != nil {
		return err
	}
	var before writer // half of a state is no state, so a misfit is undone
	if err := s.State(visitor{&before}); err != nil {
		s.Reset()
		return err
	}
	misfit := r.loadInto(s)
	if misfit == nil {
		return nil
	}
	if (&reader{rest: before.out}).loadInto(s) != nil {
		s.Reset()
	} else if LoadPoint(saved, s, id) == nil {
		return nil
	}
	return misfit
}

// loadInto gives s the rest, which must fit piece by piece.
func (r *reader) loadInto(s Solver) error {
	switch err := s.State(visitor{r}); {
	case r.err != nil:
		return r.err
	case err == nil && len(r.rest) > 0:
		return fmt.Errorf("%w: it holds %q, which this solver lacks", ErrOtherSpec, r.text())
	default:
		return err
	}
}

// IdentityOf returns the identity that a whole checkpoint was saved with.
func IdentityOf(saved []byte) (Identity, error) {
	r, err := unwrap(saved)
	if err != nil {
		return Identity{}, err
	}
	return r.identity()
}

func open(saved []byte, id Identity) (*reader, error) {
	r, err := unwrap(saved)
	if err != nil {
		return nil, err
	}
	switch was, err := r.identity(); {
	case err != nil:
		return nil, err
	case was.Data != id.Data: // first, since other sizes can bring another method
		return nil, ErrOtherData
	case was.Spec != id.Spec:
		return nil, ErrOtherSpec
	case was.Params != id.Params:
		return nil, fmt.Errorf("%w: %q, not %q", ErrOtherParams, was.Params, id.Params)
	}
	return r, nil
}

// unwrap returns a reader for what lies between the version and the checksum.
func unwrap(saved []byte) (*reader, error) {
	body, ok := bytes.CutPrefix(saved, []byte(magic))
	if !ok {
		return nil, errors.New("this is not a proxgen checkpoint")
	}
	if len(body) < 8 {
		return nil, fmt.Errorf("%w: it is cut short", ErrDamaged)
	}
	if v := binary.LittleEndian.Uint32(body); v != version {
		return nil, fmt.Errorf("the checkpoint has format version %d, but this proxgen reads version %d", v, version)
	}
	if end := len(saved) - 4; checksum(saved[:end]) != binary.LittleEndian.Uint32(saved[end:]) {
		return nil, fmt.Errorf("%w: its checksum does not match", ErrDamaged)
	}
	return &reader{rest: body[4 : len(body)-4]}, nil
}

func (r *reader) identity() (Identity, error) {
	id := Identity{Spec: r.text(), Params: r.text(), Data: r.text()}
	return id, r.err
}

func checksum(b []byte) uint32 { return crc32.Checksum(b, crc32.MakeTable(crc32.Castagnoli)) }
