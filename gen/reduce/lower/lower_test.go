package lower_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/gen"
)

const head = `
data:
  A: {type: dense, shape: [n, d]}
  S: {type: sparse, shape: [n, d]}
  b: {type: vector, shape: [n]}
  w: {type: vector, shape: [d]}
  B: {type: dense, shape: [n, 3]}
  C: {type: dense, shape: [3, d]}
params: {l: 0.1, q: 0.3}
variables: {x: [d], c: [], X: [d, 3]}
`

// terms returns what explain says that the parts of a model became.
func terms(t *testing.T, model string) string {
	t.Helper()
	if !strings.Contains(model, "custom") { // which has no cone form
		model += "\nmethod: conic" // the quickest to write
	}
	s, err := gen.Parse("model.yaml", []byte(head+model))
	if err != nil {
		t.Fatal(err)
	}
	text, err := gen.Explain(s, gen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	_, text, _ = strings.Cut(text, "What each part became\n")
	text, _, _ = strings.Cut(text, "\n\n")
	var list []string
	for line := range strings.Lines(text) {
		if term, ok := strings.CutPrefix(line, "      "); ok && !strings.HasPrefix(term, "since") {
			list = append(list, strings.TrimSpace(term))
		}
	}
	return strings.Join(list, "; ")
}

func TestEverySpellingGivesTheExpertsTerms(t *testing.T) {
	for want, spellings := range map[string][]string{
		"l * squared_l2(x)": {"l / 2 * sum_squares(x)", "sum(x**2) * l * 0.5", "sum(l * square(-x) / 2)", "norm(x)**2 * l / 2", "l * sum_squares(2 * x) / 8", "quad_over_lin(x, 2 / l)"},
		"mean least_squares(A @ x + c, b)": {
			"sum_squares(A @ x + c - b) / (2 * n)", "mean((b - (A @ x + c))**2) / 2", "sum_squares((x @ A.T + c - b) / 2) * 2 / n", "sum_squares((A @ x + c - b) / sqrt(2 * n))",
		},
		"2 * least_squares(A @ X, B)":              {"sum_squares(A @ X - B)", "sum_squares(B - (X.T @ A.T).T)", "sum_squares(X.T @ A.T - B.T)", "sum_squares((A @ X - B).T)"},
		"l1(x, weights abs(w))":                    {"norm(w * x, 1)", "sum(abs(x * w))", "abs(w) @ abs(x)", "norm(diag(w) @ x, 1)"},
		"l1(x[1:])":                                {"norm(x[1:], 1)", "sum(abs(x)[1:])", "sum(abs(x[1:]))"},
		"mean hinge(S @ x, b)":                     {"mean(pos(1 - b * (S @ x)))", "sum(maximum(0, 1 - (S @ x) * b)) / n", "mean(neg(b * (S @ x) - 1))", "mean(pos(1 - (b[:, None] * S) @ x))"},
		"mean logistic(A @ x + c, b)":              {"mean(logistic(-b * (A @ x + c)))", "mean(logistic(-(A @ x + c) * b))"},
		"mean poisson(A @ x, b)":                   {"mean(exp(A @ x) - b * (A @ x))", "(sum(exp(A @ x)) - b @ (A @ x)) / n"},
		"pinball(A @ x, b, quantile q)":            {"sum(maximum(q * (b - A @ x), (q - 1) * (b - A @ x)))", "sum(maximum(-(1 - q) * (b - A @ x), (b - A @ x) * q))"},
		"epsilon_insensitive(A @ x, b, epsilon q)": {"sum(pos(abs(A @ x - b) - q))"},
		"linear(X, coefficients C.T)":              {"trace(C @ X)", "trace(X @ C)", "sum(C.T * X)"},
		"group_l2(gradient(X))":                    {"tv(X)", "sum(norm(gradient(X), 2, axis=0))"},
		"l1(diff(x))":                              {"norm(diff(x), 1)", "norm(x[1:] - x[:-1], 1)", "sum(abs(x[:-1] - x[1:]))"},
		"custom(A @ x - b)":                        {"custom(A @ x - b, value=f, gradient=g)", "custom(A @ x - b, value=f, prox=g)"},
		"l1(custom(x))":                            {"norm(custom(x, forward=f, adjoint=g), 1)"},
		"linf(x)":                                  {`norm(x, "inf")`, "max(abs(x))"},
	} {
		for _, formula := range spellings {
			if got := terms(t, "minimize: "+formula); got != want {
				t.Errorf("%s gives %s, want %s", formula, got, want)
			}
		}
	}
}

func TestConstraintsBecomeSets(t *testing.T) {
	for want, spellings := range map[string][]string{
		"box(x, lower -l, upper l)":     {"abs(x) <= l", "-l <= x <= l", "l >= x >= -l", `norm(x, "inf") <= l`, "2 * abs(x) <= 2 * l"},
		"nonnegative(x)":                {"x >= 0", "-2 * x <= 0", "min(x) >= 0"},
		"l2_ball(X, radius 2)":          {"norm(X, 2, axis=1) <= 2", "sum_squares(X, axis=1) <= 4"},
		"l1_ball(x - w, radius l)":      {"norm(x - w, 1) <= l", "sum(abs(w - x)) <= l"},
		"simplex(x, radius 1)":          {"sum(x) == 1\n  - x >= 0", "0 <= x\n  - 1 == sum(x)"},
		"l2(A @ x - b) <= c":            {"norm(A @ x - b) <= c", "c - norm(b - A @ x) >= 0"},
		"log_barrier(x) <= -1":          {"sum(log(x)) >= 1"},
		"l2(x) <= -t3 + 1; l1(X) <= t3": {"norm(x) + norm(X, 1) <= 1"},
	} {
		for _, formula := range spellings {
			if got := terms(t, "subject_to:\n  - "+formula); got != want {
				t.Errorf("%s gives %s, want %s", formula, got, want)
			}
		}
	}
}

func TestLongSumsGetUnknowns(t *testing.T) {
	for formula, want := range map[string]string{
		"norm(cumsum(x) - w)":     "l2(t3 - w); equal(d * t3 - d * place(t3[:-1]) - d * x, value 0)",
		"norm(x - mean(x))":       "equal(-t3 + sum(x), value 0); l2(x - 1 / d * t3)",
		"norm(cumsum(X, axis=1))": "l2(cumsum(X))",
	} {
		if got := terms(t, "minimize: "+formula); got != want {
			t.Errorf("%s gives %s, want %s", formula, got, want)
		}
	}
}

// Each let doubles the tree that the graph stands for.
func TestSharedExpressionsDoNotExplode(t *testing.T) {
	chain := func(step string) string {
		text := "let:\n  e0: x\n"
		for i := range 60 {
			text += fmt.Sprintf("  e%d: %s\n", i+1, strings.ReplaceAll(step, "E", fmt.Sprint("e", i)))
		}
		return head + text + "minimize: sum(abs(e60))"
	}
	if _, err := gen.Parse("sums.yaml", []byte(chain("E + E"))); err != nil {
		t.Error(err)
	}
	if _, err := gen.Parse("maps.yaml", []byte(chain("haar(E) + dct(E)"))); err == nil || !strings.Contains(err.Error(), "which is the limit") {
		t.Errorf("got the error %v", err)
	}
}

func FuzzFormula(f *testing.F) {
	for _, seed := range []string{
		"sum_squares(A @ x + c - b) / (2 * n)", "max(norm(stack([S @ x, b[::-1]]), 1.5, axis=0)[1:n // 2])", "-log_det(X.T @ C.T + eye(3)) + x[[0, -1]] @ [1, 2]",
		"sum(huber(reshape(X, [-1])[None, ..., 1::2], q)) - geo_mean(x)**0.5", "hinge(A @ x, target=b) + group_l2(x, groups={size: 2})",
	} {
		f.Add(seed, "0 <= diff(X, 2, axis=1) <= l")
	}
	f.Fuzz(func(t *testing.T, goal, constraint string) {
		s, err := gen.Parse("fuzz.yaml", fmt.Appendf(nil, "%sminimize: %q\nsubject_to: {named: %q}", head, goal, constraint))
		if err == nil && len(s.Terms) == 0 {
			t.Error("there are no terms")
		}
	})
}
