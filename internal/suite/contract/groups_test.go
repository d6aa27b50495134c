package contract

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// dykstra finds the prox of weight times the sum of the groups' norms, by ascent on one group's dual at a time.
func dykstra(y []float64, groups matrix.Groups, weight float64) []float64 {
	x, duals := slices.Clone(y), make([][]float64, len(groups))
	for range 20000 {
		for g, members := range groups {
			if duals[g] == nil {
				duals[g] = make([]float64, len(members))
			}
			for k, j := range members {
				duals[g][k] += x[j]
				x[j] = duals[g][k]
			}
			floats.Scale(min(1, weight/floats.Norm(duals[g], 2)), duals[g])
			for k, j := range members {
				x[j] -= duals[g][k]
			}
		}
	}
	return x
}

func TestEveryFormOfGroups(t *testing.T) {
	y := solvertest.NewRandom(3).Matrix(3, 4, 1)
	floats.Scale(2, y.RawMatrix().Data[:8])
	floats.Scale(0.1, y.RawRowView(2))
	rows := matrix.Groups{{0, 1, 2, 3}, {4, 5, 6, 7}, {8, 9, 10, 11}}
	for name, groups := range map[string]matrix.Groups{
		"lists":    {{0, 5}, {5, 6, 1}, {}, {10, 11}},
		"disjoint": {{0, 5}, {6, 1}, {10, 11}},
		"axis":     rows,
		"windows":  {{0, 1, 2, 3, 4}, {3, 4, 5, 6, 7}, {6, 7, 8, 9, 10}, {9, 10, 11}},
		"grid": {
			{0, 1, 4}, {0, 1, 2, 5}, {1, 2, 3, 6}, {2, 3, 7},
			{0, 4, 5, 8}, {1, 4, 5, 6, 9}, {2, 5, 6, 7, 10}, {3, 6, 7, 11},
			{4, 8, 9}, {5, 8, 9, 10}, {6, 9, 10, 11}, {7, 10, 11},
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := solvertest.New(t, name, solvertest.Data{"y": y, "lists": groups})
			s.Options.Tolerance = 1e-10
			x := s.Converge(t).X
			solvertest.Near(t, "x", x, dykstra(y.RawMatrix().Data, groups, 0.8), 1e-4)
			if x[10] != 0 || x[11] != 0 {
				t.Errorf("a group that is zero holds %v", x[10:])
			}
		})
	}
}
