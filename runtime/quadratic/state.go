package quadratic

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/solver"
)

// State visits what the kept Gram product is the product of. After a load it
// computes that product, so that a resumed solve counts the same work as an unbroken one.
func (d *Design[A]) State(name string, v solver.Visitor) {
	weights, listed := slices.Clone(d.weights), slices.Clone(d.listed)
	kept, count := len(weights) > 0, len(listed)
	v.Bool(name+".kept", &kept)
	v.Int(name+".count", &count)
	v.Float64s(name+".weights", d.weights[:d.rows])
	v.Int32s(name+".listed", d.listed[:d.product.capacity])
	d.weights, d.listed = d.weights[:0], d.listed[:min(max(count, 0), d.product.capacity)]
	outside := func(j int32) bool { return j < 0 || int(j) >= d.cols }
	if !kept || slices.ContainsFunc(d.listed, outside) {
		return
	}
	columns := d.listed
	if len(columns) == 0 {
		columns = nil
	}
	if !d.product.Holds(d.order(columns)) {
		return
	}
	if !slices.Equal(weights, d.weights[:d.rows]) || !slices.Equal(listed, d.listed) {
		d.keep(slices.Clone(d.weights[:d.rows]), slices.Clone(columns))
	}
	d.weights = d.weights[:d.rows]
}
