// Package result shows and saves what a solve found.
package result

import (
	"encoding/json"
	"io"
	"math"
	"time"

	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Number is a float64 that is null in JSON unless it is finite.
type Number float64

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	if !num.Finite(float64(n)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON reads null as NaN.
func (n *Number) UnmarshalJSON(text []byte) error {
	*n = Number(math.NaN())
	return json.Unmarshal(text, (*float64)(n))
}

func convert[D, S ~float64](v []S) []D {
	if v == nil {
		return nil
	}
	converted := make([]D, len(v))
	for i, x := range v {
		converted[i] = D(x)
	}
	return converted
}

// Report is the object that solve --json prints.
type Report struct {
	Status       solver.Status `json:"status"`
	Method       string        `json:"method"`
	Objective    Number        `json:"objective"`
	Violation    Number        `json:"violation"`
	Residual     Number        `json:"residual"`
	Gap          Number        `json:"gap"`
	Accuracy     Accuracy      `json:"accuracy,omitempty"`
	Intercept    []Number      `json:"intercept"`
	Iterations   int           `json:"iterations"`
	Passes       Number        `json:"passes"`
	SetupSeconds float64       `json:"setup_seconds"`
	SolveSeconds float64       `json:"solve_seconds"`
	Accepted     *int          `json:"accepted,omitempty"` // both or neither
	Rejected     *int          `json:"rejected,omitempty"`
	BytesSent    int           `json:"bytes_sent,omitempty"`
	Conflict     []Constraint  `json:"conflict,omitempty"`
}

// Constraint is one of a spec's constraints that exclude each other.
type Constraint struct {
	Name string `json:"name"`
}

// Accuracy says what the residual rests on. Results of earlier releases leave it out.
type Accuracy string

// The kinds of accuracy.
const (
	Proven    Accuracy = "proven"
	Estimated Accuracy = "estimated"
)

func accuracyOf(r solver.Report) Accuracy {
	if r.Proven() {
		return Proven
	}
	return Estimated
}

// NewReport describes a point.
func NewReport(p *path.Point[float64], setup, solve time.Duration) Report {
	r := Report{
		Status: p.Status, Method: p.Method, Intercept: convert[Number](p.Intercept),
		Objective: Number(p.Objective), Violation: Number(p.Violation), Residual: Number(p.Residual), Gap: Number(p.Gap),
		Iterations: p.Iterations, Passes: Number(p.Passes), SetupSeconds: setup.Seconds(), SolveSeconds: solve.Seconds(),
		BytesSent: p.BytesSent, Accuracy: accuracyOf(p.Report),
	}
	if p.Accepted+p.Rejected > 0 {
		r.Accepted, r.Rejected = new(p.Accepted), new(p.Rejected)
	}
	return r
}

// WriteJSON writes v on one line.
func WriteJSON(w io.Writer, v any) error {
	out := json.NewEncoder(w)
	out.SetEscapeHTML(false)
	return out.Encode(v)
}

// Path is a sweep of one param.
type Path struct {
	Param  string      `json:"param"`
	Points []PathPoint `json:"points"`
	Chosen int         `json:"chosen"` // the point that stands for the path
	CV     *Validation `json:"cv,omitempty"`
}

// Validation sums up a cross-validation. Its numbers are places in Path.Points.
type Validation struct {
	Folds            int    `json:"folds"`
	Metric           string `json:"metric"`
	Best             int    `json:"best"`
	OneStandardError int    `json:"one_se"`
}

// PathPoint is the solution at one value. Index and X hold its nonzeros, in files only.
type PathPoint struct {
	Value     float64       `json:"value"`
	Status    solver.Status `json:"status"`
	Objective Number        `json:"objective"`
	Nonzeros  int           `json:"nonzeros"`
	Passes    Number        `json:"passes"`
	Intercept []Number      `json:"intercept"`
	CVMean    *Number       `json:"cv_mean,omitempty"`
	CVError   *Number       `json:"cv_se,omitempty"`
	Index     []int         `json:"index,omitempty"`
	X         []Number      `json:"x,omitempty"`
}

// NewPath describes a sweep, without its solutions. The last point is the chosen one.
func NewPath(param string, points []path.Point[float64]) *Path {
	described := &Path{Param: param, Chosen: len(points) - 1}
	for _, p := range points {
		described.Points = append(described.Points, PathPoint{
			Value: p.Value, Status: p.Status, Objective: Number(p.Objective), Nonzeros: len(p.Index),
			Passes: Number(p.Passes), Intercept: convert[Number](p.Intercept),
		})
	}
	return described
}

// SetValidation adds the held-out errors.
func (p *Path) SetValidation(v *path.Validation, folds int, metric string) {
	p.CV = &Validation{Folds: folds, Metric: metric, Best: v.Best, OneStandardError: v.OneStandardError}
	for k := range p.Points {
		p.Points[k].CVMean, p.Points[k].CVError = new(Number(v.Mean[k])), new(Number(v.StandardError[k]))
	}
}
