package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// Softplus is the term softplus.
var Softplus = register(Definition{
	TermKind: spec.TermKind{Name: "softplus", Formula: "the sum of log(1 + exp(z))", Smooth: true, Prox: true, Summands: spec.Elements},
	Define:   func(*Context) Function { return logisticLoss(signs(ir.F(-1))) },
})
