package language

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The functions that the specs name as custom.
var customs = map[string]any{
	"softAbs": softAbs, "distance": distance, "overBudget": overBudget, "leakySum": leakySum, "logCosh": logCosh, "absLoss": absLoss,
	"softAbsGradient": softAbsGradient, "distanceProx": distanceProx, "meetBudget": meetBudget, "leakySumAdjoint": leakySumAdjoint,
	"logCoshSlope": logCoshSlope, "logCoshCurvature": logCoshCurvature, "absLossProx": absLossProx,
}

func softAbs(z, centre []float64, a float64) (sum float64) {
	for i := range z {
		sum += a * math.Hypot(1, z[i]-centre[i])
	}
	return sum
}

func softAbsGradient(dst, z, centre []float64, a float64) {
	for i := range z {
		dst[i] += a * (z[i] - centre[i]) / math.Hypot(1, z[i]-centre[i])
	}
}

func distance(z, centre []float64) float64 { return floats.Distance(z, centre, 2) }

func distanceProx(dst, v []float64, t float64, centre []float64) {
	keep := 1 - t/max(distance(v, centre), t, 1e-300)
	for i := range v {
		dst[i] = centre[i] + keep*(v[i]-centre[i])
	}
}

func overBudget(z []float64, budget float64) float64 { return max(floats.Sum(z)-budget, 0) }

func meetBudget(dst, v []float64, _, budget float64) {
	copy(dst, v)
	floats.AddConst(-overBudget(v, budget)/float64(len(v)), dst)
}

func leakySum(dst, x []float64, keep float64) {
	sum := 0.0
	for i := range x {
		sum = keep*sum + x[i]
		dst[i] = sum
	}
}

func leakySumAdjoint(dst, y []float64, keep float64) {
	sum := 0.0
	for i := range slices.Backward(y) {
		sum = keep*sum + y[i]
		dst[i] = sum
	}
}

func logCosh(z, b float64) float64          { return floats.LogSumExp([]float64{z - b, b - z}) - math.Ln2 }
func logCoshSlope(z, b float64) float64     { return math.Tanh(z - b) }
func logCoshCurvature(z, b float64) float64 { return 1 - math.Pow(math.Tanh(z-b), 2) }

func absLoss(z, b, a float64) float64 { return math.Abs(a * (z - b)) }

func absLossProx(v, t, b, a float64) float64 { return v - min(max(v-b, -t*math.Abs(a)), t*math.Abs(a)) }
