package sample

import (
	"math"
	"testing"
)

func TestFrequenciesMatchTheChances(t *testing.T) {
	const n, rounds = 5, 60000
	skewed := []float64{0.5, 0.02, 0.28, 0, 0.2}
	for _, scheme := range []Scheme{Uniform, Shuffle, Importance} {
		for _, batch := range []int{1, 2, n} {
			d, chances := NewDraws(scheme, n, batch), []float64{0.2, 0.2, 0.2, 0.2, 0.2}
			if scheme == Importance {
				chances = skewed
				d.Weigh(chances)
			}
			counts := make([]float64, n)
			for range rounds {
				seen := map[int]bool{}
				for range batch {
					i, _ := d.Next()
					if counts[i]++; seen[i] && scheme != Importance {
						t.Fatalf("scheme %d: a batch holds %d twice", scheme, i)
					}
					seen[i] = true
				}
			}
			for i, p := range chances {
				draws := float64(rounds * batch)
				if math.Abs(counts[i]-draws*p) > 5*math.Sqrt(draws*p*(1-p)) {
					t.Errorf("scheme %d, batch %d: %d was drawn %v times, want about %v", scheme, batch, i, counts[i], draws*p)
				}
			}
		}
	}
}
