package language

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/gen/plan"
	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/templates/scope"
)

// everyMethod has each algorithm, and each variant that has code of its own.
var everyMethod = []string{
	"vrtos", "admm", "interior_point", "conic", "active_set", "fista", "newton", "coordinate", "curvature", "destroy", "licosgd", "prilicosgd",
	"dys, preconditioner: none", "pddy", "pd3o, estimator: saga", "condat_vu, estimator: sega", "condat_vu_2", "pddy, step: adaptive", "dys, scaling: auto",
}

// crossing is a least squares fit with further terms, and a method that takes them all.
type crossing struct {
	*draft
	method string
	of     []string // the entries of the catalogue that the terms stand for
}

func (c crossing) block() string { return "{algorithm: " + c.method + "}" }

func (c crossing) taken() bool {
	s, err := c.parse(c.block())
	if err != nil {
		panic(err)
	}
	_, err = plan.New(s, scope.Hints{})
	return err == nil
}

// fit returns a draft of least squares on a vector, which the operators see as an array of three axes.
func fit() *draft {
	d := newDraft(5)
	d.fixed = true
	rows := d.size(func(*naive.Model) int { return 150 })
	d.over("60")
	d.smooth = []string{fmt.Sprintf("{type: least_squares, operator: %s, target: %s, reduce: sum}", d.declare("dense", rows, "60"), d.declare("dense", rows))}
	return d
}

const asArray = "{type: reshape, shape: [5, 4, 3]}"

// variant is one way to write an operator.
type variant struct{ name, text string }

// variantsOf draws operators of one type from its recipe, and keeps those that give some field a new value.
func (d *draft) variantsOf(name string) (variants []variant) {
	seen, numbered := map[string]bool{}, regexp.MustCompile(`\b([ap])\d+`)
	for range 40 {
		c := d.clone()
		text := c.after(name, asArray)
		if text == "" {
			continue
		}
		op, novel := c.probe("type: l1, operator: " + text).Operator[1], false
		values := regexp.MustCompile(`, \w+: [^:]*[^:\w]`).FindAllString(numbered.ReplaceAllString(strings.ReplaceAll(strings.TrimSuffix(text, ", "+asArray+"]"), ", ", ",, "), "$1"), -1)
		if op.Matrix != nil {
			values = []string{op.Matrix.Type.String()}
		}
		for _, value := range append(values, fmt.Sprint(slices.Sorted(maps.Keys(op.Args)))) {
			novel, seen[value] = novel || !seen[value], true
		}
		if novel {
			*d, variants = *c, append(variants, variant{name, text})
		}
	}
	return variants
}

// operatorVariants returns the variants of the wanted operators, and a fit that declares their data.
var operatorVariants = sync.OnceValues(func() (variants []variant, d *draft) {
	d = fit()
	for _, name := range operatorNames() {
		if wanted(name) {
			variants = append(variants, d.variantsOf(name)...)
		}
	}
	return variants, d
})

// crossOperators puts the variants that a method takes, in a smooth term or in a norm, into as few specs as it allows.
func crossOperators(method string, smooth bool) (all []crossing) {
	const mostTerms = 12
	variants, base := operatorVariants()
	if base = base.clone(); strings.HasSuffix(method, "licosgd") {
		base.prox = []string{"{type: equal, operator: {type: sum}}"}
	}
	with := func(c crossing, v variant) crossing {
		c.draft, c.of = c.clone(), append(slices.Clone(c.of), v.name)
		if smooth {
			c.smooth = append(c.smooth, "{type: squared_l2, weight: 0.25, operator: "+v.text+"}")
		} else {
			c.prox = append(c.prox, "{type: l1, weight: 0.03, operator: "+v.text+"}")
		}
		return c
	}
	for _, v := range variants {
		alone := with(crossing{draft: base, method: method}, v)
		switch last := len(all) - 1; {
		case !alone.taken():
		case last >= 0 && len(all[last].of) < mostTerms && with(all[last], v).taken():
			all[last] = with(all[last], v)
		default:
			all = append(all, alone)
		}
	}
	return all
}

// crossings are those of the wanted entries with every method. Where all are
// wanted, that takes minutes, so the methods then only take turns.
var crossings = sync.OnceValue(func() (all []crossing) {
	entries := os.Getenv(entryVariable) != ""
	for turn, method := range everyMethod {
		switch {
		case entries || os.Getenv(allVariable) != "":
			all = slices.Concat(all, crossOperators(method, true), crossOperators(method, false))
		case turn < readersOfOperators:
			own := crossOperators(method, false)
			all = append(all, own[min(turn, len(own)):min(turn+1, len(own))]...)
		}
		for _, kind := range gen.Catalogue().Terms {
			c := crossing{fit(), method, []string{kind.Name}}
			if c.thorough = true; entries && wanted(kind.Name) && c.try(func(d *draft) bool { return d.addTerm(kind, !kind.Prox, "[]", "{size: 3}") }) && c.taken() {
				all = append(all, c)
			}
		}
	}
	return all
})

// readersOfOperators is how many of everyMethod read an operator's traits, and not just its products.
const readersOfOperators = 5

// writtenOut is the same problems with their operators as plain matrices, which the naive evaluator fills.
const writtenOut = `
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
  Squares: {type: dense, shape: [s, d]}
  Norms: {type: dense, shape: [m, d]}
  Zeros: {type: dense, shape: [e, d]}
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b, reduce: sum}
    - {type: squared_l2, weight: 0.25, operator: Squares}
  prox:
    - {type: l1, weight: 0.03, operator: Norms}
    - {type: equal, operator: Zeros}
method: {algorithm: interior_point}
`

func addCrossings(specs solvertest.Specs) {
	specs["written out"] = writtenOut
	for i, c := range crossings() {
		specs[fmt.Sprint("crossing ", i)] = c.text(c.block())
	}
}

// optimumWrittenOut returns the optimum of a crossing of operators.
func optimumWrittenOut(t *testing.T, m *naive.Model) float64 {
	loss, n := m.Spec.Terms[0], len(m.Anchor())
	data := solvertest.Data{"A": m.Data[loss.Operator[0].Name], "b": m.Data[loss.Target.Data.Name]}
	for kind, name := range map[string]string{"squared_l2": "Squares", "l1": "Norms", "equal": "Zeros"} {
		rows := make([]float64, n) // data may not be empty
		for _, term := range m.Spec.Terms {
			if term.Kind.Name == kind {
				rows = append(rows, mat.DenseCopyOf(transposedMatrix(m, term).T()).RawMatrix().Data...)
			}
		}
		data[name] = mat.NewDense(len(rows)/n, n, rows)
	}
	s := solvertest.New(t, "written out", data)
	s.Options.Tolerance = 1e-8
	return s.Converge(t).Objective
}

func TestEveryMethodAgrees(t *testing.T) {
	skipUnless(t, entryVariable)
	const tolerance = 1e-6
	optima := map[string]float64{} // of each term, as the first method found it
	for i, c := range crossings() {
		entries := strings.Join(slices.Compact(slices.Clone(c.of)), "+")
		t.Run(entries+"/"+c.method, func(t *testing.T) {
			m := c.sample()
			s := solvertest.New(t, fmt.Sprint("crossing ", i), m.Data)
			s.Options.Tolerance, s.Options.MaxTime = tolerance, 2*time.Minute
			r := s.Converge(t)
			objective, violation := m.Evaluate(r.X, nil)
			if slices.Contains(operatorNames(), c.of[0]) {
				optima[entries] = optimumWrittenOut(t, m)
			}
			optima[entries] = cmp.Or(optima[entries], objective)
			if !(math.Abs(objective-r.Objective) <= 1e-10*math.Abs(objective) && math.Abs(objective/optima[entries]-1) <= 20*tolerance && violation <= 10*tolerance) {
				t.Errorf("it reports %.12g at a point where the objective is %.12g and the violation %.2g; the optimum is %.12g\n%s",
					r.Objective, objective, violation, optima[entries], c.text(c.block()))
			}
			solvertest.UpdatesAlike(t, fmt.Sprint("crossing ", i), m.Data)
		})
	}
}

func TestRecipesSetEveryField(t *testing.T) {
	skipUnless(t, entryVariable)
	variants, _ := operatorVariants()
	for _, kind := range gen.Catalogue().Operators {
		for _, f := range kind.Fields {
			if wanted(kind.Name) && !slices.ContainsFunc(variants, func(v variant) bool { return v.name == kind.Name && strings.Contains(v.text, ", "+f.Name+": ") }) {
				t.Errorf("the recipe for %s never sets %s", kind.Name, f.Name)
			}
		}
	}
}
