package command

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/internal/cli/generate"
	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/term"
)

// Problem holds the flags that say what is to be solved.
type Problem struct {
	Spec        string
	Method      string // a method block in YAML, in place of the spec's
	Data        []string
	Reader      dataset.Settings
	Set         []string
	GoFiles     []string
	Standardize bool
	Limits      host.Limits
}

// readSpec reads no more than the parser would accept, should file be the data by mistake.
func readSpec(file string) ([]byte, error) {
	f, err := os.Open(file)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(io.LimitReader(f, 64<<20))
}

// loadSpec reads a spec, and gives it another method block if that is not empty.
func loadSpec(file, method string) (*spec.Spec, error) {
	source, err := readSpec(file)
	if err != nil {
		return nil, err
	}
	s, err := gen.Parse(file, source)
	if err != nil || method == "" {
		return s, err
	}
	if strings.Contains(method, ":") && !strings.HasPrefix(method, "{") {
		method = "{" + method + "}"
	}
	// The block is read in its place, since it may name the spec's params and data.
	marker := spec.Method{Algorithm: "given_by_the_flag"}
	if source, err = spec.SetMethod(s.Source, marker); err != nil {
		return nil, inSpec(file, err)
	}
	if s, err = gen.Parse(file, bytes.Replace(source, []byte(marker.String()), []byte(method), 1)); err != nil {
		if faults, ok := errors.AsType[spec.Errors](err); ok {
			err = errors.New(faults[0].Message)
		}
		return nil, usage.Errorf("--method %s: %w", method, err)
	}
	return s, nil
}

// inSpec names the file in the errors of spec.SetMethod.
func inSpec(file string, err error) error {
	faults, _ := errors.AsType[spec.Errors](err)
	for _, fault := range faults {
		fault.File = file
	}
	return err
}

// load reads the spec with the method and the sizes that the flags give, and returns it with the values of its params.
func (p *Problem) load() (*spec.Spec, map[*spec.Param]float64, error) {
	s, err := loadSpec(p.Spec, p.Method)
	if err != nil {
		return nil, nil, err
	}
	s, settings, err := withSizes(s, p.Set)
	if err != nil {
		return nil, nil, err
	}
	params, err := paramValues(s, settings)
	return s, params, err
}

func loadSpecs(files []string) ([]*spec.Spec, error) {
	var specs []*spec.Spec
	var errs []error
	for i, file := range files {
		if slices.ContainsFunc(files[:i], func(earlier string) bool { return generate.SameFile(earlier, file) }) {
			continue
		}
		s, err := loadSpec(file, "")
		specs, errs = append(specs, s), append(errs, err)
	}
	return specs, errors.Join(errs...)
}

func findParam(s *spec.Spec, flag, name string) (*spec.Param, error) {
	var names []string
	for _, p := range s.Params {
		if names = append(names, p.Name); p.Name == name {
			return p, nil
		}
	}
	if s.Formulas != nil && slices.ContainsFunc(s.Data, func(d *spec.Data) bool { return slices.ContainsFunc(d.Shape, spec.NamedSize(name).Equal) }) {
		return nil, usage.Errorf("%s: %s is a size that the data binds", flag, name)
	}
	return nil, usage.Errorf("%s: the spec has no param called %q; it has %s", flag, name, cmp.Or(strings.Join(names, ", "), "none"))
}

// paramValues applies the values of --set to the spec's defaults.
func paramValues(s *spec.Spec, settings []string) (map[*spec.Param]float64, error) {
	values := map[*spec.Param]float64{}
	for _, p := range s.Params {
		values[p] = p.Default
	}
	for _, list := range settings {
		for setting := range strings.SplitSeq(list, ",") {
			name, text, _ := strings.Cut(setting, "=")
			value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
			if err != nil || math.IsNaN(value) {
				return nil, usage.Errorf("--set %s is not of the form PARAM=NUMBER, as in l1=0.01", list)
			}
			p, err := findParam(s, "--set "+list, strings.TrimSpace(name))
			if err != nil {
				return nil, err
			}
			values[p] = value
		}
	}
	return values, nil
}

// request asks for the data that the flags name.
func (p *Problem) request(fixed map[*spec.Param]float64) dataset.Request {
	return dataset.Request{Data: p.Data, Settings: p.Reader, Fixed: fixed}
}

// readData reads the files, and refuses text labels where the spec takes quantities.
func (c *Console) readData(s *spec.Spec, request dataset.Request) (*dataset.Set, error) {
	done := c.busy(func() string { return "reading the data" })
	var notes []string
	request.Note = func(note string) { notes = append(notes, note) }
	request.Sheets = c.readSheet
	set, err := dataset.Read(s, request)
	done()
	for _, note := range notes {
		c.Notef("%s", note)
	}
	if err != nil {
		return nil, err
	}
	for _, d := range s.Data {
		item := set.Items[d]
		i := slices.IndexFunc(s.Terms, func(t *spec.Term) bool {
			return t.Target != nil && t.Target.Data == d && t.Kind.Target != spec.RealTarget
		})
		switch count := len(item.Classes); {
		case i >= 0 && term.HasLiteralLabels(s.Terms[i]) && (count == 0 || count == 2):
			c.signLabels(d, item)
		case count == 0 || i >= 0 && (count == 2 || s.Terms[i].Kind.Target == spec.ManyClasses):
		case i >= 0:
			return nil, fmt.Errorf("data %s: %s takes two classes, but %s has %d: %s", d.Name, s.Terms[i].Kind.Name, item.File, count, someOf(item.Classes))
		case count == 2:
			c.Notef("%s: in %s, %q counts as 0 and %q as 1", item.File, d.Name, item.Classes[0], item.Classes[1])
		default:
			return nil, fmt.Errorf("data %s must be numbers, but %s has text: %s; classes need the multinomial loss", d.Name, item.File, someOf(item.Classes))
		}
	}
	c.noteTraps(set)
	return set, nil
}

// signLabels makes -1 and 1 of two words that a formula multiplies by. Numbers stay as they are.
func (c *Console) signLabels(d *spec.Data, item *dataset.Item) {
	labels := item.Array.Data
	if item.Classes != nil {
		for i, class := range labels {
			labels[i] = 2*class - 1
		}
	} else if values := slices.Compact(order.Sorted(labels)); len(values) == 2 && values[0] >= 0 {
		c.Notef("%s: %s holds %g and %g, and the formula multiplies by those; classes are -1 and 1, or two words", item.File, d.Name, values[0], values[1])
	}
}

// someOf quotes the first few names.
func someOf(names []string) string {
	const most = 6
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, strconv.Quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, "...")
	}
	return strings.Join(quoted, ", ")
}
