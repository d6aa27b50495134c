package ir

// Network makes a program one node of several, each with a share of the rows.
//
// Unless the rows are condensed, a function that is not Local speaks of the rows
// of all nodes: a reduction over rows goes across the nodes, and the number of
// rows, as a float, is that of all.
type Network struct {
	Nodes int    // how many the ordinary constructor makes; 0 if Graph says
	Graph string // the input that is the topology, if any
	Node  Expr   // the *network.Node
	Rows  *Var   // of this node
	Total *Var   // of all nodes
	Dealt []Input
	Join  *Func // after Bind: what the nodes must agree on, before any buffer exists

	// Condensed is set if all rows are replaced by a few with the same Gram matrix,
	// which every node then holds: it lists the matrix, the target and any weights.
	Condensed []Bound
}

// Bound is an input, and the field that Bind checks it into.
type Bound struct {
	Input
	Field *Var
}

// Shares reports whether a length or count depends on the node's share.
func (n *Network) Shares(length Expr) bool { return length != nil && Reads(length).Touches(n.Rows) }
