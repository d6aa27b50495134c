package plan

import (
	"slices"

	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/nodes"
)

// mostCondensed is the most unknowns for which every node may hold and factor a Gram matrix.
const mostCondensed = 2048

// onNodes fits proposals to a spec whose rows are shared among nodes.
func onNodes(o outline, list []proposal) []proposal {
	written := o.Spec.Method
	if !written.Distributed() {
		return list
	}
	destroy := proposal{method: spec.Method{Algorithm: spec.Destroy}, reasons: []string{"the method block's fields ask for a decentralised method"}}
	if written.Topology != "" || written.Network != nil || written.Estimator == spec.SAGA || written.Estimator == spec.LSVRG {
		list = []proposal{destroy}
	}
	list = slices.DeleteFunc(slices.Clone(list), func(p proposal) bool {
		return !nodes.Sums(p.method.Algorithm) && o.unknowns > mostCondensed
	})
	for i := range list {
		list[i].method.Nodes = written.Nodes
	}
	return list
}
