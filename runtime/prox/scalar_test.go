package prox

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

// bisect returns the root of a rising function to the last digit.
func bisect(f func(float64) float64, lo, hi float64) float64 {
	for {
		switch mid := lo/2 + hi/2; {
		case mid <= lo || mid >= hi:
			return mid
		case f(mid) > 0:
			hi = mid
		default:
			lo = mid
		}
	}
}

func TestScalarProxes(t *testing.T) {
	for _, c := range []struct {
		name    string
		prox    func(v, t, b float64) float64
		slope   func(z, b float64) float64
		lowest  float64
		targets []float64
	}{
		{"logistic", Logistic, func(z, b float64) float64 { return -b / (1 + math.Exp(b*z)) }, -1e30, []float64{-1, 1, 0.3}},
		{"poisson", Poisson, func(z, b float64) float64 { return math.Exp(z) - b }, -1e30, []float64{0, 1, 500}},
		{"kl", KL, func(z, b float64) float64 { return math.Log(z / b) }, 0, []float64{1e-6, 1, 500}},
	} {
		for _, b := range c.targets {
			near(t, c.name+" at step 0", c.prox(2, 0, b), 2, 0)
			for _, step := range []float64{1e-12, 1e-3, 0.3, 1, 4, 15.9, 17, 1e3, 1e6, 1e12} {
				for _, v := range []float64{-1e9, -800, -30, -8, -1, -1e-3, 0, 0.5, 1, 3, 40, 800, 1e9} {
					want := bisect(func(z float64) float64 { return z - v + step*c.slope(z, b) }, c.lowest, 1e30)
					near(t, fmt.Sprintf("%s(%g, %g, %g)", c.name, v, step, b), c.prox(v, step, b), want, 1e-13*math.Abs(want)+1e-14)
				}
			}
			if !math.IsNaN(c.prox(math.NaN(), 1, b)) {
				t.Errorf("%s hides a NaN", c.name)
			}
			for _, inf := range []float64{math.Inf(1), math.Inf(-1)} {
				c.prox(inf, 1, b)
				c.prox(1, inf, b)
			}
		}
	}
	near(t, "kl with b = 0", KL(3, 1, 0), 0, 0)
}

func TestSoftmax(t *testing.T) {
	multinomial := func(z []float64, class []int32, weights []float64) (loss float64, slopes []float64) {
		k, lowered, e := len(z)/len(class), slices.Clone(z), make([]float64, len(z))
		LowerRows(lowered, lowered, k)
		for i, x := range lowered {
			e[i] = math.Exp(x)
		}
		loss = SoftmaxLoss(lowered, e, k, class, weights)
		SoftmaxSlopes(e, e, k, class, weights)
		return loss, e
	}
	z, class, weights, want := normal(newRand(), 12), []int32{2, 0, 1, 2}, []float64{1, 0, 2, 0.5}, 0.0
	for i, c := range class {
		want += weights[i] * (math.Log(math.Exp(z[3*i])+math.Exp(z[3*i+1])+math.Exp(z[3*i+2])) - z[3*i+int(c)])
	}
	loss, slopes := multinomial(z, class, weights)
	near(t, "value", loss, want, 1e-14)
	for i := range z {
		moved := slices.Clone(z)
		moved[i] += 1e-7
		loss, _ := multinomial(moved, class, weights)
		near(t, "gradient", slopes[i], 1e7*(loss-want), 1e-6)
	}

	tiny := math.Exp(-100)
	loss, slopes = multinomial([]float64{1000, 900}, []int32{0}, nil)
	near(t, "confident value", loss, tiny, 1e-14*tiny)
	near(t, "confident gradient", slopes[0], -tiny, 1e-14*tiny)
}
