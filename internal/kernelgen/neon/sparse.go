package neon

import "github.com/proxgen/proxgen/gen/simd/a64"

// NEON cannot gather or scatter, so the sparse kernels are scalar. They load indices
// and values in pairs, and check no bounds.

// entriesInRound is also the number of chains of sums.
const entriesInRound = 4

// eachEntry gives body, for every stored entry, its number within a round, its
// value, and the element of the dense vector, both in a register and by its address.
func (g *generator) eachEntry(dense a64.R, size int, body func(k, value, element a64.V, address string)) {
	const values, elements a64.V = entriesInRound, 2 * entriesInRound
	index, val := g.arg("index"), g.arg("val")
	g.sweep(g.arg("n"), []int{entriesInRound, 1}, func(count int) {
		var places []a64.R
		for range count {
			places = append(places, g.register())
		}
		if count == 1 {
			g.Line("MOVW.P 4(%v), %v", index, places[0])
			g.load(values, 1, size, val)
		}
		for k := a64.V(0); k+1 < a64.V(count); k += 2 {
			g.Line("LDPSW.P 8(%v), (%v, %v)", index, places[k], places[k+1])
			first, second := (values + k).F(), (values + k + 1).F()
			if size == f64 {
				g.Line("FLDPD.P 16(%v), (%s, %s)", val, first, second)
				continue
			}
			g.Line("FLDPS.P 8(%v), (%s, %s)", val, first, second)
			g.Line("FCVTSD %s, %[1]s", first)
			g.Line("FCVTSD %s, %[1]s", second)
		}
		for k := range a64.V(count) {
			address := "(" + dense.String() + ")(" + places[k].String() + "<<3)"
			g.Line("FMOVD %s, %s", address, (elements + k).F())
			body(k, values+k, elements+k, address)
		}
	})
}

// addProduct adds a times b to sum, in lane 0.
func (g *generator) addProduct(sum, a, b a64.V) {
	g.Line("FMADDD %s, %s, %s, %[2]s", a.F(), sum.F(), b.F())
}

func (g *generator) risingDot() {
	g.variants(1, func(size []int) {
		g.zero(0, entriesInRound)
		g.eachEntry(g.arg("x"), size[0], func(k, value, element a64.V, _ string) { g.addProduct(k, value, element) })
		g.addUp(0, entriesInRound)
		g.setResult(0)
	})
}

func (g *generator) risingAxpy() {
	g.broadcastArg(alpha, "alpha")
	g.variants(1, func(size []int) {
		g.eachEntry(g.arg("dst"), size[0], func(_, value, element a64.V, address string) {
			g.addProduct(element, alpha, value)
			g.Line("FMOVD %s, %s", element.F(), address)
		})
	})
}
