// Kernelgen writes the assembly of runtime/internal/kernel, and the Go
// declarations that go with it, into the current folder.
//
// Each kernel is one function whose first argument picks a variant: bit 0 is
// set for AVX-512, and each higher bit says that one operand is float32.
// The files here print amd64 with avo. Package neon prints the same functions for arm64.
package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"

	"github.com/proxgen/proxgen/internal/kernelgen/neon"
)

func main() {
	files, err := generate()
	if err != nil {
		log.Fatal(err)
	}
	for name, text := range files {
		if err := os.WriteFile(name, text, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

// generate returns the contents of the generated files by name.
func generate() (map[string][]byte, error) {
	g := &generator{Context: build.NewContext()}
	g.ConstraintExpr("!purego")
	g.maskTables()
	for _, kernel := range []func(){
		g.dot, g.axpy, g.addSquares, g.scale, g.prefetch,
		g.mulVec, g.combine, g.spread, g.tile, g.pack, g.transpose,
		g.risingDot, g.risingAxpy, g.proposeRuns, g.moveRuns,
	} {
		kernel()
	}
	file, err := g.Result()
	if err != nil {
		return nil, err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	config := printer.Config{Name: "kernelgen", Pkg: "kernel"}
	assembly, err := printer.NewGoAsm(config).Print(file)
	if err != nil {
		return nil, err
	}
	stubs, err := printer.NewStubs(config).Print(file)
	if err != nil {
		return nil, err
	}
	var other strings.Builder
	fmt.Fprintf(&other, "// %s\n\n//go:build (!amd64 && !arm64) || purego\n\npackage kernel\n", config.GeneratedWarning())
	for _, f := range file.Functions() {
		fmt.Fprintf(&other, "\n%s {\n\tpanic(\"kernel: this build has no assembly\")\n}\n", f.Stub())
	}
	arm64, err := neon.Print(file.Functions())
	return map[string][]byte{
		"asm.go":       bytes.Replace(stubs, []byte("!purego"), []byte("(amd64 || arm64) && !purego"), 1),
		"asm_amd64.s":  assembly,
		"asm_arm64.s":  fmt.Appendf(nil, "// %s\n\n//go:build !purego\n\n%s", config.GeneratedWarning(), arm64),
		"asm_other.go": []byte(other.String()),
	}, err
}

// declare starts a function that keeps none of its pointers.
func (g *generator) declare(name, signature, doc string) {
	g.Function(name)
	g.Attributes(attr.NOSPLIT)
	g.Pragma("noescape")
	g.SignatureExpr(signature)
	g.Doc(name + " " + doc)
	g.labels = 0
}
