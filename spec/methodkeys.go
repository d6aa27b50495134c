package spec

import (
	"slices"
	"strconv"
	"strings"
)

// methodKey is a key of the method block, with the way to read and to write it.
type methodKey struct {
	key
	read  func(r *reader, n *node)
	write func() string // empty if the field was left out
}

const adaptiveStep = "adaptive"

func preconditioners() []Preconditioner {
	return []Preconditioner{NoPreconditioner, PDDY, PD3O, CondatVu, CondatVu2}
}

// keys returns the table of the method block, bound to the fields of m.
func (m *Method) keys() []methodKey {
	algorithms := []Algorithm{Auto, DavisYin, VRTOS, FISTA, LiCoSGD, PriLiCoSGD, Destroy, Curvature, Coordinate, Newton, ADMM, InteriorPoint, Conic,
		DualCoordinate, LowRank, InverseCovariance, ActiveSet}
	for _, p := range preconditioners() {
		algorithms = append(algorithms, Algorithm(p))
	}
	return []methodKey{
		enumKey(&m.Algorithm, "algorithm", "The method; auto, the default, chooses one. A preconditioner's name stands for dys with it.", algorithms...),
		enumKey(&m.Preconditioner, "preconditioner", "For dys: the metric and order of the splitting.", preconditioners()...),
		enumKey(&m.Estimator, "estimator", "How the gradient is estimated.", Full, SGD, SAGA, LSVRG, SEGA, DIANA),
		countKey(&m.Batch, "batch", "Samples a step."),
		enumKey(&m.Sampling, "sampling", "How samples are drawn.", Uniform, Shuffle, Importance),
		enumKey(&m.Acceleration, "acceleration", "The scheme that proposes extrapolated points.", NoAcceleration, Anderson, LBFGS),
		countKey(&m.Memory, "memory", "How many past steps the acceleration keeps."),
		enumKey(&m.Scaling, "scaling", "For dys and vrtos: auto scales the steps to the data, and in dys also balances them and restarts; none by default.", NoScaling, AutoScaling),
		enumKey(&m.Blocks, "blocks", "For vrtos: update a block whenever a row touches it (the default), or all blocks in occasional sweeps.", TouchedBlocks, SweptBlocks),
		flagKey(&m.LockFree, "lock_free", "For vrtos on sparse data: threads take steps at once. It gives up equal bits from run to run."),
		m.stepKey(),
		numberKey(&m.DualStep, "dual_step", "The dual step size; derived by default."),
		numberKey(&m.Relaxation, "relaxation", "The factor on each update; derived by default."),
		flagKey(&m.Gram, "gram", "For prilicosgd: each equal term states W = L'L and c = L'b, not L and b."),
		countKey(&m.Rank, "rank", "For curvature: the rank of the Hessian's approximation."),
		countKey(&m.Nodes, "nodes", "The number of nodes that share out the rows; under MPI, each rank is one."),
		m.topologyKey(),
	}
}

func methodKeys() []key {
	var keys []key
	for _, k := range new(Method).keys() {
		keys = append(keys, k.key)
	}
	return keys
}

func enumKey[T ~string](field *T, name, doc string, values ...T) methodKey {
	words := make([]string, len(values))
	for i, v := range values {
		words[i] = string(v)
	}
	read := func(r *reader, n *node) {
		if i := r.choice(n, name, words); i >= 0 {
			*field = values[i]
		}
	}
	return methodKey{wordKey(name, doc, words...), read, func() string { return string(*field) }}
}

func flagKey(field *bool, name, doc string) methodKey {
	read := func(r *reader, n *node) { *field = r.boolean(n, name) }
	write := func() string {
		if !*field {
			return ""
		}
		return "true"
	}
	return methodKey{key{name: name, doc: doc, form: booleanForm}, read, write}
}

func countKey(field *int, name, doc string) methodKey {
	read := func(r *reader, n *node) { *field, _ = r.integer(n, name, Positive) }
	write := func() string {
		if *field == 0 {
			return ""
		}
		return strconv.Itoa(*field)
	}
	return methodKey{fieldKey(Field{Name: name, Type: IntField, Range: Positive, Doc: doc}), read, write}
}

func numberKey(field **Number, name, doc string) methodKey {
	read := func(r *reader, n *node) { *field = new(r.number(n, name, Positive, false)) }
	write := func() string {
		switch number := *field; {
		case number == nil:
			return ""
		case number.Param != nil:
			return number.Param.Name
		default:
			return formatNumber(number.Literal)
		}
	}
	return methodKey{fieldKey(Field{Name: name, Type: ScalarField, Range: Positive, Doc: doc}), read, write}
}

func (m *Method) stepKey() methodKey {
	number := numberKey(&m.Step, "step", "The step size; derived by default. adaptive searches for it while solving.")
	number.words = []string{adaptiveStep}
	read := func(r *reader, n *node) {
		if s := r.symbols[n.text]; s == nil && closest(n.text, number.words) != "" || s != nil && !s.isParam() && s.name == adaptiveStep {
			m.AdaptiveStep = r.choice(n, "step", number.words) == 0
			return
		}
		number.read(r, n)
	}
	write := func() string {
		if m.AdaptiveStep {
			return adaptiveStep
		}
		return number.write()
	}
	return methodKey{number.key, read, write}
}

func (m *Method) topologyKey() methodKey {
	builtIn := enumKey(&m.Topology, "topology", "For destroy: the network that joins the nodes.", Ring, Grid, Complete)
	builtIn.form, builtIn.field = fieldForm, Field{Type: GraphField}
	read := func(r *reader, n *node) {
		switch s := r.symbols[n.text]; {
		case s != nil && s.isGraph():
			m.Network = s.data
		case slices.Contains(builtIn.words, strings.ToLower(n.text)):
			builtIn.read(r, n)
		case s != nil || r.lostNames:
			r.lookup(n, "topology", strings.Join(builtIn.words, ", ")+" or the name of graph data", (*symbol).isGraph)
		default:
			r.Errorf(n.pos, "unknown topology %s%s", n, advice(n.text, slices.Concat(builtIn.words, r.namesThat((*symbol).isGraph))))
		}
	}
	write := func() string {
		if m.Network != nil {
			return m.Network.Name
		}
		return builtIn.write()
	}
	return methodKey{builtIn.key, read, write}
}

func (r *reader) readMethod(n *node) {
	m := &r.spec.Method
	m.Algorithm, m.Written = Auto, map[string]Pos{}
	if n.isNull() {
		return
	}
	m.Pos = n.pos
	values := map[string]*node{"algorithm": n} // method: fista
	if n.kind != scalarNode {
		values = r.fields(n, "method", methodKeys())
	}
	for _, k := range m.keys() {
		if n := values[k.name]; n != nil {
			m.Written[k.name] = n.pos
			k.read(r, n)
		}
	}
	short := Preconditioner(m.Algorithm)
	if !slices.Contains(preconditioners(), short) {
		return
	}
	if m.Preconditioner == "" {
		m.Written["preconditioner"] = m.At("algorithm")
	} else if m.Preconditioner != short {
		r.Errorf(m.At("preconditioner"), "the algorithm %s is dys with the preconditioner %s, not %s", short, short, m.Preconditioner)
	}
	m.Algorithm, m.Preconditioner = DavisYin, short
}

// String gives the block as a spec would hold it, as in {algorithm: dys, preconditioner: pddy}.
func (m Method) String() string {
	if m.Algorithm == "" {
		m.Algorithm = Auto
	}
	var parts []string
	for _, k := range m.keys() {
		if value := k.write(); value != "" {
			parts = append(parts, k.name+": "+value)
		}
	}
	return "{" + strings.Join(parts, ", ") + "}"
}
