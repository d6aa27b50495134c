package solvers

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/proxgen/proxgen/bench/specs"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/runtime/solver"
)

// problem is a spec with the data of one size.
type problem struct {
	name, spec    string
	generate      func(r solvertest.Random, rows, columns int) solvertest.Data
	rows, columns int
	sizes         string    // the spec's names for rows and columns, as a format
	tolerance     float64   // 0 for the default
	l1            []float64 // values to solve at in turn, in place of the spec's
}

const (
	table  = "{n: %d, d: %d}"
	image  = "{h: %d, w: %d}"
	series = "{n: %[1]d}"
)

func problems() []problem {
	return []problem{
		{"tall_lasso", "lasso", regression, 20000, 300, table, 0, nil},
		{"wide_lasso", "lasso", regression, 200, 10000, table, 0, []float64{0.1}},
		{"lasso_path", "lasso", regression, 500, 5000, table, 0, path.Grid(3, 0.03, 100)},
		{"sparse_logistic", "sparse_logistic", documents, 20000, 20000, table, 0, nil},
		{"overlapping_groups", "overlapping_groups", documents, 20000, 20000, table, 0, nil},
		{"multinomial", "multinomial", tenClasses, 2000, 60, table, 0, nil},
		{"denoise", "denoise", picture, 400, 400, image, 1e-4, nil},
		{"trend_filter", "trend_filter", randomWalk, 5000, 1, series, 0, nil},
		{"quantile", "quantile", regression, 2000, 20, table, 0, nil},
		{"svm", "svm", twoClasses, 2000, 50, table, 0, nil},
		{"portfolio", "portfolio", market, 100, 5, series, 0, nil},
		{"text_svm", "text_svm", documents, 20000, 20000, table, 0, nil},
		{"completion", "completion", ratings, 1000, 300, image, 0, nil},
	}
}

func TestMain(m *testing.M) {
	solvertest.Main(m, func() solvertest.Specs {
		all := solvertest.Specs{}
		maps.Copy(all, formulaSpecs())
		for _, p := range problems() {
			all[p.name] = specs.Text(p.spec) + "sizes: " + fmt.Sprintf(p.sizes, p.rows, p.columns) + "\n"
		}
		return all
	})
}

func (p problem) data() solvertest.Data {
	return p.generate(solvertest.NewRandom(1), p.rows, p.columns)
}

// solve constructs a solver, runs it to convergence, and returns its passes.
func (p problem) solve(t testing.TB, data solvertest.Data) (passes float64) {
	s := solvertest.New(t, p.name, data)
	if p.tolerance > 0 {
		s.Options.Tolerance = p.tolerance
	}
	for i := range max(len(p.l1), 1) {
		if p.l1 != nil {
			s.Set("l1", p.l1[i])
		}
		report, err := s.SolveInPlace(t.Context())
		if err != nil || report.Status != solver.Converged {
			t.Fatalf("%+v, with the error %v", report, err)
		}
		passes += report.Passes
	}
	return passes
}

func (p problem) benchmark(b *testing.B) {
	data, passes := p.data(), 0.0
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for b.Loop() {
		passes += p.solve(b, data)
	}
	runtime.ReadMemStats(&after)
	solves, bytes := float64(b.N), float64(bytesOf(data))
	b.ReportMetric(passes/solves, "passes")
	b.ReportMetric(1e6*b.Elapsed().Seconds()/passes, "us/pass")
	b.ReportMetric(bytes/1e6, "data-MB")
	b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/solves/bytes, "alloc/data")
}

func BenchmarkSolve(b *testing.B) {
	for _, p := range problems() {
		b.Run(p.name, p.benchmark)
	}
}

// BenchmarkScaling gives one solver ten times the rows of a sparse matrix, or of a picture.
func BenchmarkScaling(b *testing.B) {
	for _, p := range problems() {
		if !slices.Contains([]string{"sparse_logistic", "overlapping_groups", "denoise", "text_svm", "completion"}, p.name) {
			continue
		}
		for range 2 {
			b.Run(fmt.Sprintf("%s/%dx%d", p.name, p.rows, p.columns), p.benchmark)
			p.rows *= 10
		}
	}
}

// BenchmarkThreads denoises a picture of 1024 x 1024 from zero, on one thread and on two by turns.
func BenchmarkThreads(b *testing.B) {
	s := solvertest.New(b, "denoise", picture(solvertest.NewRandom(1), 1024, 1024))
	s.Options.Tolerance = 1e-4
	s.Converge(b) // so that no timed solve is the first to touch its vectors
	var spent [2]time.Duration
	for b.Loop() {
		for i := range spent {
			s.Options.Threads = i + 1
			s.Reset()
			spent[i] += s.Converge(b).Elapsed
		}
	}
	b.ReportMetric(1e3*spent[0].Seconds()/float64(b.N), "one-ms")
	b.ReportMetric(1e3*spent[1].Seconds()/float64(b.N), "two-ms")
	b.ReportMetric(spent[0].Seconds()/spent[1].Seconds(), "gain")
}

// The benchmarks are of use only while their problems converge.
func TestProblemsConverge(t *testing.T) {
	for _, p := range problems() {
		t.Run(p.name, func(t *testing.T) { p.solve(t, p.data()) })
	}
}
