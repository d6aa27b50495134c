package main

import (
	"bytes"
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/bench/specs"
	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

func run(t *testing.T, args ...string) (string, error) {
	var out bytes.Buffer
	cmd := newCommand()
	cmd.SetArgs(args)
	cmd.SetOut(&out)
	cmd.SetErr(t.Output())
	err := cmd.ExecuteContext(t.Context())
	return out.String(), err
}

// With orthogonal columns, the elastic net has a closed form.
func TestDrawsAgainstTheTrueOptimum(t *testing.T) {
	const l1, l2 = 0.1, 0.05
	rows, optimum := "", 0.0
	for j, b := range []float64{3, -2, 0.1, 1} {
		a := float64(j + 1)
		x := math.Copysign(max(math.Abs(a*b/4)-l1, 0), b) / (a*a/4 + l2)
		optimum += (a*x-b)*(a*x-b)/8 + l1*math.Abs(x) + l2*x*x/2
		rows += fmt.Sprintf("%g %d:%g\n", b, j+1, a)
	}
	dir := t.TempDir()
	t.Setenv("PROXGEN_CACHE", filepath.Join(dir, "cache"))
	data, picture := filepath.Join(dir, "rows.svm"), filepath.Join(dir, "out.png")
	if err := os.WriteFile(data, []byte(rows), 0o644); err != nil {
		t.Fatal(err)
	}
	out, err := run(t, "curvature", data, "-o", picture, "--set", fmt.Sprintf("l1=%g,l2=%g", l1, l2))
	if err != nil {
		t.Fatal(err)
	}
	found := regexp.MustCompile(`the optimum is (\S+),`).FindStringSubmatch(out)
	if reached := regexp.MustCompile(`(?m)^\|[^|]+\| \d+ \| \d`).FindAllString(out, -1); found == nil || len(reached) != 4 {
		t.Fatalf("want an optimum, and four methods that reach it:\n%s", out)
	}
	got, _ := strconv.ParseFloat(found[1], 64)
	solvertest.Near(t, "the optimum", []float64{got}, []float64{optimum}, 1e-10)
	content, _ := os.ReadFile(picture)
	if _, err := png.Decode(bytes.NewReader(content)); err != nil {
		t.Fatal(err)
	}
}

func TestEveryMethodTakesItsProblems(t *testing.T) {
	for _, p := range papers() {
		for _, problem := range p.problems {
			for _, m := range p.methods(100) {
				s, err := gen.Parse(problem+".yaml", []byte(specs.Text(problem)+"method: "+m.block))
				if err == nil {
					_, err = gen.Generate(s, gen.Options{Package: "p"})
				}
				if err != nil {
					t.Errorf("%s, %s: %v", problem, m.label, err)
				}
			}
		}
	}
}

func TestTable(t *testing.T) {
	c := &comparison{title: "t", optimum: bracket{2, 2}, curves: []curve{
		{"fast", []solver.Report{{Passes: 5, Objective: 2 + 3e-6}, {Passes: 9, Objective: 2 + 1e-6}, {Passes: 20, Objective: 2}}, &work{7, time.Second}},
		{"slow", []solver.Report{{Passes: 5, Objective: 2.2}, {Passes: 50, Objective: 3}}, nil},
	}}
	if fast, slow := c.optimum.reached(c.curves[0].history), c.optimum.reached(c.curves[1].history); fast != 1 || slow != -1 {
		t.Errorf("the goal is reached at the checks %d and %d, want 1 and -1", fast, slow)
	}
	if got, want := table([]*comparison{c}), "| fast | 7 | 1 |\n| slow | (1e-01 after 50) | |\n"; !strings.Contains(got, want) {
		t.Fatalf("got\n%s\nwant\n%s", got, want)
	}
}

func TestOnlyAGapCertifies(t *testing.T) {
	b := bracket{math.Inf(-1), math.Inf(1)}
	if b.narrow([]solver.Report{{Objective: 2, Gap: math.NaN()}}); b.check() == nil {
		t.Fatalf("%+v counts as proven", b)
	}
	if b.narrow([]solver.Report{{Objective: 3, Gap: 1.5}}); b != (bracket{1.5, 2}) {
		t.Fatalf("got %+v, want 1.5 to 2", b)
	}
}

func TestWeighTerms(t *testing.T) {
	a := solvertest.Sparse[float64](mat.NewDense(3, 2, []float64{2, 1, 0, 0, 5, 0}))
	weighTerms(a)
	common, rare := 2*(1+math.Log(4.0/3)), 1+math.Log(2)
	length := math.Hypot(common, rare)
	solvertest.Near(t, "tf-idf", a.Val, []float64{common / length, rare / length, 1}, 1e-15)
}

func TestRefusesMisuse(t *testing.T) {
	for args, want := range map[string]string{
		"hybrid":                      "at least one data file",
		"other x.svm":                 `no paper is called "other"`,
		"hybrid x.svm --set l1=1":     `no param called "l1"`,
		"hybrid x.svm --set l2=small": "not a number",
		"hybrid x.svm --passes -1":    "at least 1",
		"hybrid x.svm -o x.gif":       ".png, .svg or .pdf",
		"hybrid missing.svm":          "missing.svm",
	} {
		if _, err := run(t, strings.Fields(args)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", args, err, want)
		}
	}
}
