package result

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/internal/cli/linear"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/path"
)

const savedFormat = "proxgen result"

// A result has the lowest version whose readers cannot misread it.
const (
	firstVersion  = 1
	tablesVersion = 2 // adds categorical inputs and the exposure
	latestVersion = tablesVersion
)

// Saved is the content of a .json result.
type Saved struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Name    string `json:"name"`
	Report
	Params map[string]Number `json:"params"`
	Model  *Model            `json:"model,omitempty"`
	Shape  []int             `json:"shape"`
	X      []Number          `json:"x"` // row-major
	Path   *Path             `json:"path,omitempty"`

	Arrays map[string]savedArray `json:"arrays,omitempty"` // variables and multipliers, by name
}

// savedArray is an array of a .json result.
type savedArray struct {
	Shape  []int    `json:"shape"`
	Values []Number `json:"values"`
	Names  []string `json:"names,omitempty"`
}

func (s *Saved) addArray(name string, a matrix.Array[float64], labels []string) {
	if s.Arrays == nil {
		s.Arrays = map[string]savedArray{}
	}
	s.Arrays[name] = savedArray{append([]int{}, a.Shape...), convert[Number](a.Data), labels}
}

// Load reads a result that predict can apply.
func Load(file string) (*Saved, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	var head struct {
		Format  string
		Version int
	}
	s := new(Saved)
	if err = json.Unmarshal(text, &head); err != nil || head.Format != savedFormat {
		return nil, fmt.Errorf("%s is not a whole proxgen result; save one with solve --out FILE.json", file)
	}
	if head.Version < firstVersion || head.Version > latestVersion {
		return nil, fmt.Errorf("%s has format version %d, but this proxgen reads versions %d to %d", file, head.Version, firstVersion, latestVersion)
	}
	if err = json.Unmarshal(text, s); err == nil {
		err = s.check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return s, nil
}

func (s *Saved) check() error {
	size := 1.0
	for _, n := range s.Shape {
		size *= float64(max(n, 0))
	}
	m := s.Model
	switch {
	case m == nil:
		return fmt.Errorf("it holds no model to predict with: %w", linear.ErrNoModel)
	case m.Offset:
		return errors.New("the model's loss has an offset, which predict cannot give to new rows; for counts over an exposure, fit with --exposure COLUMN in its place")
	case len(s.Shape) == 0 || size == 0 || size != float64(len(s.X)):
		return fmt.Errorf("x has %d elements, which do not fill the shape %v", len(s.X), s.Shape)
	case m.Columns != nil && len(m.Columns) != s.Shape[0]:
		return fmt.Errorf("it names %d columns, but x has shape %v", len(m.Columns), s.Shape)
	case m.Inputs != nil && m.Inputs.Width() != s.Shape[0]:
		return fmt.Errorf("its inputs make %d columns, but x has shape %v", m.Inputs.Width(), s.Shape)
	case m.Missing != "" && m.Missing != dataset.Drop && m.Missing != dataset.Mean:
		return fmt.Errorf("its remedy for gaps, %q, is neither drop nor mean", m.Missing)
	case m.Multinomial() && len(m.Labels) != len(s.X)/s.Shape[0], !m.Multinomial() && m.Labels != nil && len(m.Labels) != 2,
		m.Labels != nil && m.Classes != nil && len(m.Classes) != len(m.Labels), !slices.IsSorted(m.Labels):
		return errors.New("its labels, classes and shape do not agree")
	}
	return nil
}

// Point returns the saved solution or, if at is not nil, that of the path's value nearest to it.
func (s *Saved) Point(at *float64) (*path.Point[float64], error) {
	p := &path.Point[float64]{Size: len(s.X), Nonzeros: convert[float64](s.X), Intercept: convert[float64](s.Intercept)}
	p.Status = s.Status
	for i := range s.X {
		p.Index = append(p.Index, i)
	}
	if at != nil {
		if s.Path == nil || len(s.Path.Points) == 0 {
			return nil, errors.New("--at needs the result of a path")
		}
		nearest := s.Path.Points[0]
		for _, q := range s.Path.Points {
			if math.Abs(q.Value-*at) < math.Abs(nearest.Value-*at) {
				nearest = q
			}
		}
		p.Value, p.Status = nearest.Value, nearest.Status
		p.Index, p.Nonzeros, p.Intercept = nearest.Index, convert[float64](nearest.X), convert[float64](nearest.Intercept)
	}
	switch {
	case len(p.Index) != len(p.Nonzeros) || slices.ContainsFunc(p.Index, func(i int) bool { return i < 0 || i >= p.Size }),
		len(p.Intercept) > 0 && len(p.Intercept) != p.Size/s.Shape[0]:
		return nil, errors.New("the solution does not fit its shape")
	case slices.ContainsFunc(slices.Concat(p.Nonzeros, p.Intercept), func(x float64) bool { return !num.Finite(x) }):
		return nil, fmt.Errorf("the solution is not finite; its status is %s", p.Status)
	}
	return p, nil
}
