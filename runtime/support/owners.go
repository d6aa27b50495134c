package support

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/groups"
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// Owners says which of the [Shards] has each block of one term. With a list of blocks, its methods return how
// many blocks, and members of blocks, the earlier shards have. Workspace from there on is the shard's own.
type Owners struct {
	layout *groups.Layout
	table  *Table

	owner           []uint8
	sorted, touched []int32 // by shard
	blocks, members [parallel.MaxParts + 2]int

	// If every support rises, and the shards have their blocks in order, a shard's part of a support is one stretch.
	rising, inOrder bool
	first           [parallel.MaxParts + 1]int32 // of each shard's blocks
	border          int                          // the number of that shard
	crosses         []bool                       // by row: it touches the border, whose blocks lie in between
}

// gap keeps the shards' lists of touched blocks on different cache lines.
const gap = 4 * lineLength

func newOwners(l *groups.Layout, t *Table) *Owners {
	count := l.Count()
	o := &Owners{layout: l, table: t, owner: make([]uint8, count), sorted: make([]int32, count), touched: make([]int32, count+gap*(parallel.MaxParts+1))}
	o.rising = t != nil
	for i := 0; o.rising && i < len(t.start)-1; i++ {
		o.rising = slices.IsSorted(t.Row(i))
	}
	return o
}

// updates returns how often an epoch's rows update block g.
func (o *Owners) updates(g int) int {
	if o.table == nil {
		return 0
	}
	return o.table.rows[g]
}

// assign deals out the blocks, marks the rows and columns that meet the border, and returns its burden.
func (o *Owners) assign(cuts []int32, crosses, inBorder []bool) (l burden) {
	border := len(cuts) - 1
	o.border = border
	clear(o.blocks[:])
	clear(o.members[:])
	for g := range o.owner {
		members, shard := o.layout.Group(g), 0
		if len(members) > 0 {
			shard = shardOf(cuts, slices.Min(members))
		}
		if len(members) > 0 && slices.Max(members) >= cuts[shard+1] {
			shard, l = border, burden{l.work + memberWork*float64(o.updates(g)*len(members)), max(l.busiest, o.updates(g))}
			for _, j := range members {
				inBorder[j] = true
			}
		}
		o.owner[g] = uint8(shard)
		o.blocks[shard+1]++
		o.members[shard+1] += len(members)
	}
	for shard := range border + 1 {
		o.blocks[shard+1] += o.blocks[shard]
		o.members[shard+1] += o.members[shard]
	}
	next := o.blocks
	for g, shard := range o.owner {
		o.sorted[next[shard]] = int32(g)
		next[shard]++
	}
	o.crosses, o.inOrder = crosses, o.rising && slices.IsSorted(o.sorted[:o.blocks[border]])
	for shard := range border + 1 {
		if o.first[shard] = int32(len(o.owner)); o.blocks[shard] < o.blocks[border] {
			o.first[shard] = o.sorted[o.blocks[shard]]
		}
	}
	for i := 0; l.busiest > 0 && i < len(crosses); i++ {
		crosses[i] = crosses[i] || slices.ContainsFunc(o.table.Row(i), func(g int32) bool { return int(o.owner[g]) == border })
	}
	return l
}

// All returns the blocks of a shard.
func (o *Owners) All(shard int) (list []int32, blocks, members int) {
	return o.sorted[o.blocks[shard]:o.blocks[shard+1]], o.blocks[shard], o.members[shard]
}

// Touched returns those that are in the support of row i. The list holds until the next call for that shard.
func (o *Owners) Touched(shard, i int) (list []int32, blocks, members int) {
	row := o.table.Row(i)
	if o.inOrder && !o.crosses[i] {
		return row[below(row, o.first[shard]):below(row, o.first[min(shard+1, o.border)])], o.blocks[shard], o.members[shard]
	}
	list, owner, count := o.touched[o.blocks[shard]+gap*shard:], o.owner, 0
	for _, g := range row {
		list[count] = g
		count += int((uint32(owner[g]^uint8(shard)) - 1) >> 31) // 1 if they are equal, without a branch
	}
	return list[:count], o.blocks[shard], o.members[shard]
}

// prefetch asks for where the supports of some rows begin and end.
func (o *Owners) prefetch(rows []int32) {
	for k := 0; k < len(rows) && o.table != nil; k++ {
		linalg.Prefetch(o.table.start[rows[k]:][:2])
	}
}
