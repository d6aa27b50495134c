package spec

import (
	"fmt"
	"slices"
	"strings"
)

// This file holds the advice for mistakes that are no slips of the hand.

// otherTermAdvice says how to write a term that other tools, or plain words, call by another name.
func otherTermAdvice(word string) string {
	switch strings.ReplaceAll(word, "-", "_") {
	case "greater_equal", "greater", "greater_than", "at_least", "lower_bound", "geq", "ge":
		return "for z >= value write {type: box, lower: VALUE} under prox"
	case "less", "less_than", "at_most", "upper_bound", "leq", "le":
		return "for z <= value write {type: less_equal, value: VALUE} under prox"
	case "positive", "nonneg", "non_negative":
		return "for z >= 0 write {type: nonnegative} under prox"
	case "lasso":
		return "that is least_squares under smooth, and l1 under prox"
	case "ridge", "tikhonov":
		return "that penalty is squared_l2"
	case "elastic_net", "elasticnet":
		return "that penalty is two terms: squared_l2 under smooth, and l1 under prox"
	case "group_lasso":
		return "that penalty is group_l2"
	case "fused_lasso", "tv":
		return "that penalty is l1 with the operator {type: diff} or, for an image, total_variation"
	case "gaussian", "mse", "ols", "squared_error", "sum_squares":
		return "that loss is least_squares"
	case "binomial", "logit", "log_loss", "cross_entropy", "softmax":
		return "that loss is logistic for two classes, and multinomial for more"
	case "quantile", "mae", "lad", "median":
		return "that loss is pinball"
	case "svm":
		return "that loss is hinge or squared_hinge"
	}
	return ""
}

// otherKeyAdvice says where the content of a key belongs, among the given ones, if the language has no such key.
func otherKeyAdvice(word string, keys []string) string {
	switch strings.NewReplacer(" ", "_", "-", "_", ".", "").Replace(strings.ToLower(word)) {
	case "constraints", "constraint", "subject_to", "st", "such_that", "bounds":
		switch {
		case slices.Contains(keys, "subject_to"):
			return `constraints stand under "subject_to"`
		case slices.Contains(keys, "objective") || slices.Contains(keys, "prox"):
			return "a constraint is a term in the objective's list prox, as in {type: box, lower: 0, upper: 1} or {type: equal, operator: C, value: d}"
		}
	case "penalty", "penalties", "regularizer", "regularization", "regulariser", "regularisation", "nonsmooth":
		if slices.Contains(keys, "objective") || slices.Contains(keys, "prox") {
			return "a penalty is a term in the objective's list prox, or in smooth if it is smooth"
		}
	}
	return ""
}

// arithmeticAdvice answers a field that holds a calculation on names, such as -lam or 2*lam. The
// nearest name would be no help there, since it has another value.
func (r *reader) arithmeticAdvice(text string) string {
	const operators = "+-*/^()\u2212"
	if !strings.ContainsAny(text, operators) || r.symbols[strings.ReplaceAll(text, "-", "_")] != nil {
		return ""
	}
	words := strings.FieldsFunc(text, func(c rune) bool { return c == ' ' || strings.ContainsRune(operators, c) })
	i := slices.IndexFunc(words, func(word string) bool { return r.symbols[word] != nil })
	if i < 0 {
		return ""
	}
	example := "declare another param, or other data, with that value"
	if p := r.symbols[words[i]].param; p != nil && strings.TrimLeft(text, "-\u2212 ") == p.Name {
		example = fmt.Sprintf("declare another param, as in minus_%s: %s", p.Name, formatNumber(0-p.Default))
	}
	return "; a field does no arithmetic, so " + example + ", or write the spec as formulas"
}

// forgottenOperator returns the matrix that would give a term without an operator the rows of its target, or nil.
func (r *reader) forgottenOperator(t *Term, target *node) *Data {
	b := r.symbols[target.text]
	if len(t.Operator) > 0 || len(t.Shape) == 0 || b == nil || !b.isArray() || len(b.data.Shape) == 0 {
		return nil
	}
	rows, columns := b.data.Shape[0], t.Shape[0]
	if differ := rows.IsFixed() && columns.IsFixed() || rows.isWritten() && columns.isWritten(); rows.Equal(columns) || !differ {
		return nil // the sizes may agree
	}
	for _, s := range r.declared {
		if !s.broken && s != b && s.isMatrix() && s.data.Shape.Equal(Shape{rows, columns}) {
			return s.data
		}
	}
	return nil
}

// negativeWeightAdvice answers a weight that is below 0.
func (r *reader) negativeWeightAdvice(t *Term, weight *node) string {
	value, _ := parseNumber(weight.text)
	if s := r.symbols[weight.text]; s != nil && s.isParam() && !s.broken {
		value = s.param.Default
	}
	if !(value < 0) || t.Kind == nil || t.Kind.Name != "linear" {
		return ""
	}
	return "to subtract c'z, or to maximise it, keep the weight positive and add the operator {type: scale, factor: -1}"
}
