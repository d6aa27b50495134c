package spec

import "time"

// Algorithm names a method.
type Algorithm string

// The algorithms.
const (
	Auto              Algorithm = "auto"
	DavisYin          Algorithm = "dys"
	VRTOS             Algorithm = "vrtos"
	FISTA             Algorithm = "fista"
	LiCoSGD           Algorithm = "licosgd"
	PriLiCoSGD        Algorithm = "prilicosgd"
	Destroy           Algorithm = "destroy"
	Curvature         Algorithm = "curvature"
	Coordinate        Algorithm = "coordinate"
	Newton            Algorithm = "newton"
	ADMM              Algorithm = "admm"
	InteriorPoint     Algorithm = "interior_point"
	DualCoordinate    Algorithm = "dual_coordinate"
	LowRank           Algorithm = "low_rank"
	InverseCovariance Algorithm = "inverse_covariance"
	Conic             Algorithm = "conic"
	ActiveSet         Algorithm = "active_set"
)

// Preconditioner names the metric and order of Davis-Yin splitting.
type Preconditioner string

// The preconditioners.
const (
	NoPreconditioner Preconditioner = "none"
	PDDY             Preconditioner = "pddy"
	PD3O             Preconditioner = "pd3o"
	CondatVu         Preconditioner = "condat_vu"
	CondatVu2        Preconditioner = "condat_vu_2"
)

// Estimator names a gradient estimator.
type Estimator string

// The estimators.
const (
	Full  Estimator = "full"
	SGD   Estimator = "sgd"
	SAGA  Estimator = "saga"
	LSVRG Estimator = "lsvrg"
	SEGA  Estimator = "sega"
	DIANA Estimator = "diana"
)

// Sampling names the way in which samples are drawn.
type Sampling string

// The samplings.
const (
	Uniform    Sampling = "uniform"
	Shuffle    Sampling = "shuffle"
	Importance Sampling = "importance"
)

// Acceleration names the scheme that proposes extrapolated points.
type Acceleration string

// The accelerations.
const (
	NoAcceleration Acceleration = "none"
	Anderson       Acceleration = "anderson"
	LBFGS          Acceleration = "lbfgs"
)

// Scaling says whether a splitting scales, balances and restarts itself.
type Scaling string

// The scalings.
const (
	NoScaling   Scaling = "none"
	AutoScaling Scaling = "auto"
)

// Blocks says when VR-TOS updates the blocks of its prox terms.
type Blocks string

// The times.
const (
	TouchedBlocks Blocks = "touched"
	SweptBlocks   Blocks = "swept"
)

// Topology names the network of a decentralised method.
type Topology string

// The built-in topologies.
const (
	Ring     Topology = "ring"
	Grid     Topology = "grid"
	Complete Topology = "complete"
)

// Method is the method block. A field that was left out has its zero value,
// except Algorithm, which is then Auto.
type Method struct {
	Algorithm      Algorithm // DavisYin where a preconditioner's name stood for it
	Preconditioner Preconditioner
	Estimator      Estimator
	Batch          int
	Sampling       Sampling
	Acceleration   Acceleration
	Memory         int
	Scaling        Scaling
	Blocks         Blocks
	LockFree       bool
	Step           *Number // a literal or a param
	AdaptiveStep   bool
	DualStep       *Number
	Relaxation     *Number
	Gram           bool
	Rank           int
	Nodes          int
	Topology       Topology
	Network        *Data // graph data named as the topology

	Pos     Pos            // of the block, or of the objective if there is none
	Written map[string]Pos // the place of each field's value, by its key in the spec
}

// At returns the place of a field, or of the block if the field was left out.
func (m Method) At(key string) Pos {
	if pos, ok := m.Written[key]; ok {
		return pos
	}
	return m.Pos
}

// Distributed reports whether the rows are shared among nodes.
func (m Method) Distributed() bool {
	return m.Nodes > 0 || m.Algorithm == Destroy || m.Estimator == DIANA
}

// Stop holds the spec's stopping rule. Zero means that a field was left out.
type Stop struct {
	Tolerance float64
	MaxPasses float64
	MaxTime   time.Duration
}
