package vrtos

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	draws "github.com/proxgen/proxgen/runtime/sample"
)

// vector returns a field of the generated solver.
func vector(s *solvertest.Solver, name string) []float64 {
	field := s.Generated().Elem().FieldByName(name)
	v := make([]float64, field.Len())
	for i := range v {
		v[i] = field.Index(i).Float()
	}
	return v
}

func naiveModels() map[string]naive {
	const d, l1, fuse = 12, 0.05, 0.03
	free := func(v, _ float64) float64 { return v }
	lasso := completed([][]block{nil}, d, func(v, step float64) float64 { return soft(v, step*l1) })
	groups := [][]block{{group(l1, 0, 5), group(l1, 6, 11)}, {group(l1, 3, 8), group(l1, 9, 12)}}
	windows, swept := completed(slices.Clone(groups), d, free), append(completed([][]block{nil}, d, free), groups...)
	fused, image := make([][]block, 3), make([][]block, 4)
	for j := range d - 1 {
		fused[j%2] = append(fused[j%2], pair(fuse, j, j+1))
		if row := j / 3; row < 3 {
			image[row%2] = append(image[row%2], pair(fuse, j, j+3))
		}
		if col := j % 3; col < 2 {
			image[2+col] = append(image[2+col], pair(fuse, j, j+1))
		}
	}
	fused = completed(fused, d, func(v, step float64) float64 { return min(max(soft(v, step*l1), -0.4), 0.4) })
	return map[string]naive{
		"lasso":         {families: lasso, intercept: true, scheme: draws.Shuffle},
		"lasso-dense":   {families: lasso, intercept: true, dense: true, svrg: true},
		"windows":       {families: windows, scheme: draws.Shuffle},
		"windows-lsvrg": {families: windows, svrg: true, batch: 3},
		"windows-dense": {families: windows, dense: true, batch: 4, scheme: draws.Shuffle},
		"windows-swept": {families: swept, scheme: draws.Shuffle},
		"explicit":      {families: windows},
		"fused":         {families: fused, intercept: true, scheme: draws.Shuffle},
		"fused-dense":   {families: fused, dense: true},
		"image":         {families: completed(image, d, free), scheme: draws.Shuffle},
		"disjoint":      {families: [][]block{{group(l1, 0, 5), group(l1, 5, 10), group(l1, 10, 12)}}, scheme: draws.Shuffle},
	}
}

func TestIteratesMatchThePaper(t *testing.T) {
	const steps, seed, ridge = 200, 7, 0.1
	for name, m := range naiveModels() {
		t.Run(name, func(t *testing.T) {
			data := sample(name, false)
			m.a, m.b, m.batch, m.ridge, m.omega = matrixOf(data), data["b"].([]float64), max(m.batch, 1), ridge, make([]float64, 12)
			if name == "explicit" {
				m.ridge, m.omega = 0, floats.ScaleTo(m.omega, ridge, data["c"].([]float64))
			}
			s := solvertest.New(t, name, data)
			s.Options.Seed = seed
			var want [][]float64
			for k := range steps {
				if err := s.Step(); err != nil {
					t.Fatal(err)
				}
				if k == 0 {
					if interval := s.Generated().Elem().FieldByName("interval"); interval.IsValid() {
						m.interval = int(interval.Float())
					}
					want = m.iterates(s.Generated().Elem().FieldByName("gamma").Float(), seed, steps)
				}
				solvertest.Near(t, fmt.Sprint("step ", k+1, ": z"), vector(s, "z"), want[k], 1e-11)
			}
			if floats.Norm(want[steps-1], 2) < 0.1 {
				t.Fatalf("the iterates stayed near 0, which shows nothing: %v", want[steps-1])
			}
		})
	}
}
