package splitting

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/sample"
)

var schemes = map[string]sample.Scheme{"shuffle": sample.Shuffle, "importance": sample.Importance}

// rowGradient is the gradient of one row's share of the loss.
func (n *naive) rowGradient(i int, x []float64) []float64 {
	row := n.a.RawRowView(i)
	return floats.ScaleTo(make([]float64, len(x)), (floats.Dot(row, x)-n.b[i])/float64(len(n.b)), row)
}

// chances returns the probability of each row at one draw.
func (n *naive) chances(sampling string) []float64 {
	rows, all := len(n.b), n.a.RawMatrix().Data
	chances := slices.Repeat([]float64{1 / float64(rows)}, rows)
	for i := 0; sampling == "importance" && i < rows; i++ {
		row := n.a.RawRowView(i)
		chances[i] = (chances[i] + floats.Dot(row, row)/floats.Dot(all, all)) / 2
	}
	return chances
}

// estimator returns the variant's estimator as the papers give it, with a table of whole gradients.
func (n *naive) estimator(v variant, seed uint64) func(x []float64) []float64 {
	if v.estimator == "sega" {
		return n.sega(v, seed)
	}
	rows, d := n.a.Dims()
	draws, coin, chances := sample.NewDraws(schemes[v.sampling], rows, v.batch), sample.Random{}, n.chances(v.sampling)
	if v.sampling == "importance" {
		draws.Weigh(chances)
	}
	draws.Seed(seed)
	coin.Seed(seed, 1)
	table := make([][]float64, rows)
	fill := func(x []float64) {
		for i := range table {
			table[i] = n.rowGradient(i, x)
		}
	}
	if fill(make([]float64, d)); v.estimator == "saga" || v.estimator == "sgd" {
		for i := range table {
			clear(table[i])
		}
	}
	return func(x []float64) []float64 {
		if v.estimator == "full" || v.estimator == "lsvrg" && coin.Below(rows) < v.batch {
			fill(x)
		}
		g, before := floats.ScaleTo(make([]float64, d), n.ridge, x), slices.Clone(table)
		for _, entry := range table {
			floats.Add(g, entry)
		}
		for k := 0; v.estimator != "full" && k < v.batch; k++ {
			i := draws.Index()
			fresh, boost := n.rowGradient(i, x), 1/(float64(v.batch)*chances[i])
			floats.AddScaled(g, boost, fresh)
			floats.AddScaled(g, -boost, before[i])
			if v.estimator == "saga" {
				table[i] = fresh
			}
		}
		return g
	}
}

// sega takes the drawn coordinates out of the whole gradient.
func (n *naive) sega(v variant, seed uint64) func(x []float64) []float64 {
	_, d := n.a.Dims()
	draws, h := sample.NewDraws(schemes[v.sampling], d, v.batch), make([]float64, d)
	draws.Seed(seed)
	full := n.estimator(variant{estimator: "full", batch: 1}, 0)
	return func(x []float64) []float64 {
		exact, g := full(x), slices.Clone(h)
		for range v.batch {
			j := draws.Index()
			g[j] += float64(d) / float64(v.batch) * (exact[j] - h[j])
			h[j] = exact[j]
		}
		return g
	}
}
