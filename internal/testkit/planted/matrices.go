package planted

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Image is total variation beside least squares on an image of 6 x 8, which may be blurred.
// A regime's sizes and columns do not apply.
type Image struct{ Blurred, Anisotropic bool }

const height, width = 6, 8

// Spec returns the family's text, without a method.
func (f Image) Spec() string {
	data, blur, penalty := "", "", "total_variation"
	if f.Blurred {
		data, blur = ", k: {type: dense, shape: [3, 3]}", ", operator: {type: convolution, kernel: k}"
	}
	if f.Anisotropic {
		penalty = "l1, operator: {type: gradient}"
	}
	return "data: {b: {type: dense, shape: [h, v]}" + data + "}\nparams: {s: 1, w: 1}\nvariable: {shape: [h, v]}\nobjective:\n" +
		"  smooth: [{type: least_squares, target: b, reduce: sum, weight: s" + blur + "}]\n  prox: [{type: " + penalty + ", weight: w}]\n"
}

// Plant returns the data and params of a problem, and its solution.
func (f Image) Plant(g Regime, seed uint64) (data map[string]any, params map[string]float64, x []float64) {
	const n = height * width
	g.Cols, g.Decades = n, 0
	p, _ := begin(g, seed)
	for i := range n { // flat patches of 2 x 4
		p.x[i] = p.x[i/width/2*2*width+i%width/4*4]
	}
	taps, blur := []float64{0.2, 0.6, 0.2}, mat.NewDense(n, n, nil)
	for i := range n {
		next := [2]int{i + width*min(height-1-i/width, 1), i + min(width-1-i%width, 1)}
		length := math.Hypot(p.x[next[0]]-p.x[i], p.x[next[1]]-p.x[i])
		for _, j := range next {
			dual := p.signOf(p.x[j] - p.x[i])
			if !f.Anisotropic && length == 0 {
				dual /= math.Sqrt2
			} else if !f.Anisotropic {
				dual = p.weight * (p.x[j] - p.x[i]) / length
			}
			p.slope[j] += dual
			p.slope[i] -= dual
		}
		for j := range n {
			if down, across := j/width-i/width+1, j%width-i%width+1; f.Blurred && min(down, across) >= 0 && max(down, across) < 3 {
				blur.Set(i, j, taps[down]*taps[across])
			} else if i == j {
				blur.Set(i, j, 1)
			}
		}
	}
	var b, miss mat.VecDense
	b.MulVec(blur, mat.NewVecDense(n, p.x))
	if err := miss.SolveVec(blur.T(), mat.NewVecDense(n, p.slope)); err != nil {
		panic(err)
	}
	b.AddVec(&b, &miss)
	var kernel mat.Dense
	kernel.Outer(1, mat.NewVecDense(3, taps), mat.NewVecDense(3, taps))
	return map[string]any{"b": array(mat.NewDense(height, width, b.RawVector().Data)), "k": array(&kernel)}, g.params(), p.x
}

// Completion is the nuclear norm beside least squares on half the entries of a matrix of 6 x 8.
// A regime's sizes and columns do not apply.
type Completion struct{}

// Spec returns the family's text, without a method.
func (Completion) Spec() string {
	return `data: {b: {type: dense, shape: [h, v]}, seen: {type: dense, shape: [h, v]}}
params: {s: 1, w: 1}
variable: {shape: [h, v]}
objective: {smooth: [{type: least_squares, target: b, reduce: sum, weights: seen, weight: s}], prox: [{type: nuclear, weight: w}]}
`
}

// Plant draws the misfit first. The solution lies along its leading singular vectors.
func (Completion) Plant(g Regime, seed uint64) (data map[string]any, params map[string]float64, x []float64) {
	p, _ := begin(g, seed)
	b := p.Matrix(height, width, 0.5)
	var seen, u, v, solution mat.Dense
	seen.Apply(func(_, _ int, v float64) float64 { return math.Ceil(min(math.Abs(v), 1)) }, b)
	var svd mat.SVD
	svd.Factorize(b, mat.SVDThin)
	svd.UTo(&u)
	svd.VTo(&v)
	size, misfit := 1.0, g.Weight
	if g.Zero {
		size, misfit = 0, misfit/2
	}
	solution.Outer(size, u.ColView(0), v.ColView(0))
	b.Scale(misfit/svd.Values(nil)[0], b)
	b.Add(b, &solution)
	return map[string]any{"b": array(b), "seen": array(&seen)}, g.params(), solution.RawMatrix().Data
}

// Multinomial is the loss of three classes beside l1.
type Multinomial struct{}

// Spec returns the family's text, without a method.
func (Multinomial) Spec() string {
	return `data: {A: {type: dense, shape: [n, d]}, b: {type: vector, shape: [n]}, offset: {type: dense, shape: [n, 3]}}
params: {s: 1, w: 1}
variable: {shape: [d, 3]}
objective: {smooth: [{type: multinomial, operator: A, target: b, offset: offset, weight: s}], prox: [{type: l1, weight: w}]}
`
}

// Plant sets the first two classes against each other. Slopes sum to 0 over the classes, so the third needs no bending.
func (Multinomial) Plant(g Regime, seed uint64) (data map[string]any, params map[string]float64, x []float64) {
	p, a := begin(g, seed)
	p.sparse()
	solution, wanted := mat.NewDense(g.Cols, 3, nil), mat.NewDense(2, g.Cols, nil)
	for j, v := range p.x {
		solution.SetRow(j, []float64{v, -v, 0})
		wanted.SetCol(j, []float64{-p.slope[j], p.slope[j]})
	}
	z, slopes, labels := p.Matrix(g.Rows, 3, 1), mat.NewDense(2, g.Rows, nil), make([]float64, g.Rows)
	for i := range labels {
		labels[i] = float64(i % 3)
		for k := range 2 {
			slope := math.Exp(z.At(i, k) - floats.LogSumExp(z.RawRowView(i)))
			if k == i%3 {
				slope--
			}
			slopes.Set(k, i, slope/float64(g.Rows))
		}
	}
	var lack, bend, offset mat.Dense
	lack.Mul(slopes, a)
	lack.Sub(wanted, &lack)
	if err := bend.Solve(slopes, &lack); err != nil {
		panic(err)
	}
	a.Add(a, &bend)
	offset.Mul(a, solution)
	offset.Sub(&offset, z)
	return map[string]any{"A": array(a), "b": vector(labels), "offset": array(&offset)}, g.params(), solution.RawMatrix().Data
}
