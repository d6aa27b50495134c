package verify_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/verify"
)

var at = []float64{0.3, -1.2, 2, 0.05}

func each(f func(x, t float64) float64) func(dst, v []float64, t float64) {
	return func(dst, v []float64, t float64) {
		for i, x := range v {
			dst[i] = f(x, t)
		}
	}
}

func slopes(f func(x float64) float64) func(dst, z []float64) {
	return func(dst, z []float64) { each(func(x, _ float64) float64 { return f(x) })(dst, z, 0) }
}

func total(f func(x float64) float64) func(z []float64) float64 {
	return func(z []float64) (sum float64) {
		for _, x := range z {
			sum += f(x)
		}
		return sum
	}
}

func times(factor float64) func(float64) float64 {
	return func(x float64) float64 { return factor * x }
}

func soft(x, t float64) float64 { return x - min(max(x, -t), t) }

func runningSum(dst, x []float64) { floats.CumSum(dst, x) }

func runningSumAdjoint(dst, y []float64) {
	for i := range dst {
		dst[i] = floats.Sum(y[i:])
	}
}

func TestChecksTellRightFromWrong(t *testing.T) {
	logCosh := total(func(x float64) float64 { return math.Log(math.Cosh(x)) })
	outside := func(z []float64) float64 { return max(floats.Norm(z, math.Inf(1))-1, 0) }
	clip := func(limit float64) func(dst, v []float64, t float64) {
		return each(func(x, _ float64) float64 { return min(max(x, -limit), limit) })
	}
	norm := 1 / (2 * math.Sin(math.Pi/18)) // of the running sum of four elements
	for name, c := range map[string]struct {
		err  error
		want string
	}{
		"gradient":            {verify.Gradient(logCosh, slopes(math.Tanh), at), ""},
		"gradient, domain":    {verify.Gradient(total(func(x float64) float64 { return -math.Log(x) }), slopes(func(x float64) float64 { return -1 / x }), []float64{1, 2}), ""},
		"gradient, 0.1% off":  {verify.Gradient(logCosh, slopes(func(x float64) float64 { return 1.001 * math.Tanh(x) }), at), "differences"},
		"gradient, concave":   {verify.Gradient(total(func(x float64) float64 { return -x * x }), slopes(times(-2)), at), "not convex"},
		"gradient, NaN":       {verify.Gradient(logCosh, slopes(math.Sqrt), at), "NaN"},
		"gradient, in place":  {verify.Gradient(logCosh, func(_, z []float64) { z[0] = 0 }, at), "changed its input"},
		"gradient, empty":     {verify.Gradient(logCosh, slopes(math.Tanh), nil), "no elements"},
		"lipschitz":           {verify.Lipschitz(slopes(math.Tanh), 1, at), ""},
		"lipschitz, low":      {verify.Lipschitz(slopes(math.Tanh), 0.98, at), "above the constant"},
		"prox":                {verify.Prox(total(math.Abs), each(soft), at), ""},
		"prox, ignores t":     {verify.Prox(total(math.Abs), each(func(x, _ float64) float64 { return soft(x, 1) }), at), "does better"},
		"prox, 1% off":        {verify.Prox(total(math.Abs), each(func(x, t float64) float64 { return soft(x, 1.01*t) }), at), "does better"},
		"projection":          {verify.Projection(outside, clip(1), at), ""},
		"projection, too far": {verify.Projection(outside, clip(0.99), at), "does better"},
		"projection, outside": {verify.Projection(outside, clip(1.01), at), "violation"},
		"adjoint":             {verify.Adjoint(runningSum, runningSumAdjoint, 4, 4), ""},
		"adjoint, wrong":      {verify.Adjoint(runningSum, runningSum, 4, 4), "<x, adjoint y>"},
		"norm":                {verify.Norm(runningSum, runningSumAdjoint, 4, 4, norm), ""},
		"norm, low":           {verify.Norm(runningSum, runningSumAdjoint, 4, 4, 0.999*norm), "above the bound"},
	} {
		if (c.err == nil) != (c.want == "") || !strings.Contains(fmt.Sprint(c.err), c.want) {
			t.Errorf("%s: got %v, want %q", name, c.err, c.want)
		}
	}
}
