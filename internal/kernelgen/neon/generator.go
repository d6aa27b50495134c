// Package neon prints the runtime's kernels for arm64.
package neon

import (
	"fmt"
	"math/bits"

	"github.com/mmcloughlin/avo/gotypes"
	avo "github.com/mmcloughlin/avo/ir"

	"github.com/proxgen/proxgen/gen/simd/a64"
)

// Print returns an assembly file, from its #include line on, with a twin for each function of amd64.
func Print(functions []*avo.Function) ([]byte, error) {
	bodies := map[string]func(*generator){
		"dotAsm": (*generator).dot, "axpyAsm": (*generator).axpy, "addSquaresAsm": (*generator).addSquares,
		"scaleAsm": (*generator).scale, "prefetchAsm": (*generator).prefetch,
		"mulVecAsm": (*generator).mulVec, "combineAsm": (*generator).combine, "spreadAsm": (*generator).spread,
		"tileAsm": (*generator).tile, "packAsm": (*generator).pack, "transposeAsm": (*generator).transpose,
		"risingDotAsm": (*generator).risingDot, "risingAxpyAsm": (*generator).risingAxpy,
		"proposeRunsAsm": (*generator).proposeRuns, "moveRunsAsm": (*generator).moveRuns,
	}
	var file a64.Code
	file.WriteString("#include \"textflag.h\"\n")
	for _, f := range functions {
		body := bodies[f.Name]
		if body == nil {
			return nil, fmt.Errorf("%s has no version for arm64", f.Name)
		}
		g := &generator{signature: f.Signature, free: a64.Free()}
		body(g)
		file.Function(f.Name, f.Stub(), 0, f.ArgumentBytes(), &g.Code)
	}
	return file.Bytes(), nil
}

// generator prints one function.
type generator struct {
	a64.Code
	signature *gotypes.Signature
	free      []a64.R
	labels    int
}

// The sizes in bytes of a value in memory.
const f32, f64 = 4, 8

// longRun is the most elements that one load or store moves.
const longRun = a64.Lanes * a64.MostInRow

// variants prints body for each choice of sizes of so many operands, behind a test of the first argument.
func (g *generator) variants(operands int, body func(sizes []int)) {
	variant := g.arg("variant")
	for choice := range 1 << operands {
		sizes := make([]int, operands)
		for i := range sizes {
			sizes[i] = f64 >> (choice >> i & 1)
		}
		next := g.label("variant")
		g.Line("// operand bytes %v", sizes)
		g.Line("CMP $%d, %v", choice<<1, variant)
		g.Line("BNE %s", next)
		g.scope(func() { body(sizes) })
		g.Line("RET")
		g.Label(next)
	}
	g.Line("UNDEF")
	g.Line("RET")
}

// scope frees the registers that body takes.
func (g *generator) scope(body func()) {
	free := g.free
	body()
	g.free = free
}

func (g *generator) register() a64.R {
	r := g.free[0]
	g.free = g.free[1:]
	return r
}

func (g *generator) label(purpose string) string {
	g.labels++
	return fmt.Sprint(purpose, g.labels)
}

// address returns where an argument or a result lies.
func address(c gotypes.Component) string {
	basic, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr.Asm()
}

func (g *generator) param(name string) string { return address(g.signature.Params().Lookup(name)) }

func (g *generator) setResult(v a64.V) {
	g.Line("FMOVD %s, %s", v.F(), address(g.signature.Results().At(0)))
}

// arg loads an integer or pointer argument into a new register.
func (g *generator) arg(name string) a64.R { return g.clone(g.param(name)) }

// clone copies an operand into a new register.
func (g *generator) clone(from string) a64.R {
	r := g.register()
	g.Line("MOVD %s, %v", from, r)
	return r
}

// stride loads a distance in elements, and returns it in bytes.
func (g *generator) stride(name string, size int) a64.R {
	r := g.arg(name)
	g.Line("LSL $%d, %v", bits.TrailingZeros(uint(size)), r)
	return r
}

func (g *generator) broadcastArg(to a64.V, name string) {
	g.Line("FMOVD %s, %s", g.param(name), to.F())
	g.Vector(a64.DUP0, to, to)
}

// while repeats body as long as left is at least step, taking step off each time.
func (g *generator) while(left a64.R, step int, body func()) {
	top, end := g.label("loop"), g.label("end")
	g.Line("SUBS $%d, %v", step, left)
	g.Line("BLT %s", end)
	g.Label(top)
	g.scope(body)
	g.Line("SUBS $%d, %v", step, left)
	g.Line("BGE %s", top)
	g.Label(end)
	g.Line("ADD $%d, %v", step, left)
}

// sweep covers left elements in rounds of each of steps in turn.
func (g *generator) sweep(left a64.R, steps []int, round func(elements int)) {
	for _, step := range steps {
		g.while(left, step, func() { round(step) })
	}
}

// registers returns how many hold so many elements, to range over.
func registers(elements int) a64.V { return a64.V(a64.Registers(elements)) }

// runs cuts elements into what one instruction moves.
func runs(first a64.V, elements, size int, base a64.R, move func(a64.Run)) {
	for done := 0; done < elements; done += longRun {
		move(a64.Run{First: first + registers(done), Elements: min(longRun, elements-done), Size: size, Base: base, Advance: true})
	}
}

// load reads elements as float64 into the registers from first on, and moves base past them.
func (g *generator) load(first a64.V, elements, size int, base a64.R) {
	runs(first, elements, size, base, g.Load)
}

// store is the reverse of load. Narrowing to float32 overwrites the registers.
func (g *generator) store(first a64.V, elements, size int, base a64.R) {
	for i := range registers(elements) {
		if size == f32 {
			g.Vector(a64.FCVTN, first+i, first+i)
		}
	}
	runs(first, elements, size, base, g.Store)
}

func (g *generator) zero(first, count a64.V) {
	for i := range count {
		g.Zero(first + i)
	}
}

// addUp adds a power of two of registers, in pairs, into the first.
func (g *generator) addUp(first, count a64.V) {
	for half := count / 2; half > 0; half /= 2 {
		for i := range half {
			g.Vector(a64.FADD, first+half+i, first+i, first+i)
		}
	}
}
