package naive

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/spec"
)

// weighted returns the summands of f(z), with the term's weights and mean.
func (m *Model) weighted(t *spec.Term, z Array) []float64 {
	summands, total := m.summands(t, z), 0.0
	for i := range summands {
		weight := 1.0
		if t.Weights != nil {
			weights := m.array(t.Weights.Data).Data
			weight = weights[i*len(weights)/len(summands)]
		}
		summands[i], total = weight*summands[i], total+weight
	}
	if t.Mean {
		floats.Scale(1/total, summands)
	}
	return summands
}

func (m *Model) summands(t *spec.Term, z Array) []float64 {
	switch t.Kind.Name {
	case "l2":
		return []float64{floats.Norm(z.Data, 2)}
	case "linf":
		return []float64{floats.Norm(z.Data, math.Inf(1))}
	case "nuclear":
		var svd mat.SVD
		svd.Factorize(dense(z), mat.SVDNone)
		return svd.Values(nil)
	case "sorted_l1":
		sorted := build(z.Shape, func(i int) float64 { return math.Abs(z.Data[i]) }).Data
		slices.Sort(sorted)
		slices.Reverse(sorted)
		return sorted
	case "quadratic":
		qz := along(z, 0, z.Shape[0], dense(m.array(t.Args["matrix"].Data)).At)
		return []float64{floats.Dot(z.Data, qz.Data) / 2}
	case "multinomial":
		labels := m.array(t.Target.Data).Data
		classes := slices.Compact(slices.Sorted(slices.Values(labels)))
		return build(z.Shape[:1], func(i int) float64 {
			row := dense(z).RawRowView(i)
			return floats.LogSumExp(row) - row[slices.Index(classes, labels[i])]
		}).Data
	case "cox":
		return build(z.Shape, func(i int) float64 { return m.partialLikelihood(t, z.Data, i) }).Data
	case "log_det":
		values, _ := eigenvalues(z)
		return []float64{floats.Sum(build(z.Shape[:1], func(i int) float64 { return -math.Log(max(values[i], 0)) }).Data)}
	case "lambda_max":
		values, _ := eigenvalues(z)
		return values[len(values)-1:]
	case "sigma_max":
		var svd mat.SVD
		svd.Factorize(dense(z), mat.SVDNone)
		return svd.Values(nil)[:1]
	case "custom":
		return []float64{m.call(t.Args, "value", whole, z.Data)}
	}
	if t.Kind.Summands == spec.EachGroup {
		return m.byGroup(t, z, func(_ int, v []float64) float64 { return m.ofGroup(t, v) })
	}
	return build(z.Shape, func(i int) float64 { return m.summand(t, i, z.Data[i]) }).Data
}

// partialLikelihood is row i's summand of cox. Under Efron's rule, the mean over the stages of its tie stands for the log.
func (m *Model) partialLikelihood(t *spec.Term, z []float64, i int) float64 {
	times, events := m.array(t.Target.Data).Data, t.Args["events"].Number
	var atRisk, ending, tied, sum float64
	for j := range z {
		risk := math.Exp(z[j] - z[i])
		if t.Weights != nil {
			risk *= m.at(*t.Weights, j)
		}
		if times[j] >= times[i] {
			atRisk += risk
		}
		if times[j] == times[i] && m.at(events, j) > 0 {
			ending, tied = ending+m.at(events, j)*risk, tied+1
		}
	}
	for stage := 0.0; stage < tied; stage++ {
		sum += math.Log(atRisk-indicator(t.Args["ties"].Word == "efron")*stage/tied*ending) / tied
	}
	return m.at(events, i) * sum
}

func (m *Model) summand(t *spec.Term, i int, z float64) float64 {
	var b float64
	if t.Target != nil {
		b = m.at(*t.Target, i)
	}
	if t.Kind.Target == spec.TwoClasses {
		b = 2*indicator(b == slices.Max(m.array(t.Target.Data).Data)) - 1
	}
	field := func(name string) float64 { return m.at(t.Args[name].Number, i) }
	switch r := z - b; t.Kind.Name {
	case "least_squares", "squared_l2":
		return r * r / 2
	case "logistic":
		return floats.LogSumExp([]float64{0, -b * z})
	case "huber":
		return huber(r, field("delta"))
	case "squared_hinge":
		return math.Pow(max(0, 1-b*z), 2)
	case "poisson":
		return math.Exp(z) - b*z
	case "gamma":
		return z + b*math.Exp(-z)
	case "tweedie":
		mean, p := math.Exp(z), field("power")
		return math.Pow(mean, 2-p)/(2-p) - b*math.Pow(mean, 1-p)/(1-p)
	case "linear":
		return field("coefficients") * z
	case "l1":
		return math.Abs(z)
	case "hinge":
		return max(0, 1-b*z)
	case "pinball":
		return max(field("quantile")*(b-z), (field("quantile")-1)*(b-z))
	case "epsilon_insensitive":
		return max(0, math.Abs(r)-field("epsilon"))
	case "kl":
		if z <= 0 {
			return b / indicator(z == 0)
		}
		return z*math.Log(z/b) - z + b
	case "log_barrier":
		return -math.Log(max(z, 0))
	case "softplus":
		return floats.LogSumExp([]float64{0, z})
	case "entropy":
		return relativeEntropy(z, 1)
	case "poisson_identity":
		return relativeEntropy(b, z) - b + z
	case "power":
		switch p := field("exponent"); {
		case p >= 1:
			return math.Pow(math.Abs(z), p)
		case z < 0:
			return math.Inf(1)
		default:
			return math.Copysign(math.Pow(math.Abs(z), p), -p)
		}
	case "custom_loss":
		return m.call(t.Args, "value", i, z, b)
	}
	panic("naive: no formula for the term " + t.Kind.Name)
}

// Groups returns the members of each group of a sum over groups.
func (m *Model) Groups(t *spec.Term) (groups matrix.Groups) {
	g := groupsOf(t)
	shape := m.Shape(t.Shape)
	n := Count(shape)
	add := func(member func(i int) bool) {
		var group []int
		for i := range n {
			if member(i) {
				group = append(group, i)
			}
		}
		groups = append(groups, group)
	}
	switch g.Form {
	case spec.ListedGroups:
		return m.Data[g.Data.Name].(matrix.Groups)
	case spec.WindowGroups:
		for start := 0; start == 0 || start+g.Overlap < n; start += g.Size - g.Overlap {
			add(func(i int) bool { return start <= i && i < start+g.Size })
		}
	case spec.AxisGroups, spec.AxesGroups:
		first := func(i int) int { // of the group of element i
			for axis, at := range place(shape, i) {
				if g.Form == spec.AxisGroups && axis == g.Axis || slices.Contains(g.Axes, axis) {
					i -= at * Count(shape[axis+1:])
				}
			}
			return i
		}
		for j := range n {
			if first(j) == j {
				add(func(i int) bool { return first(i) == j })
			}
		}
	case spec.GridGroups:
		w := m.Shape(g.Grid)[1]
		for cell := range n {
			add(func(i int) bool { return math.Hypot(float64(i/w-cell/w), float64(i%w-cell%w)) <= 1 })
		}
	}
	return groups
}
