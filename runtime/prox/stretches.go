package prox

import (
	"sort"

	"github.com/proxgen/proxgen/runtime/parallel"
)

// poolingWork is what an element of an isotonic projection costs, in the operations that threads count.
const poolingWork = 4

// Share lets the isotonic projection of a long vector use the pool's threads.
func (w *Workspace) Share(threads *parallel.Pool) { w.threads = threads }

// stretches shares an isotonic projection among threads. Violators may be pooled
// in any order, so each takes a stretch of its own, and then the lists are merged.
type stretches struct {
	dst, v, metric []float64
	w              *Workspace
	found          [parallel.MaxParts][]pool
	merged         []pool // nil until the lists are
}

func (s *stretches) project(dst, v, metric []float64, w *Workspace, parts int) {
	*s = stretches{dst: dst, v: v, metric: metric, w: w}
	w.threads.Run(s, parts)
	s.merged = s.found[0]
	for _, list := range s.found[1:parts] {
		for _, p := range list { // in place, as the merged list never reaches beyond p
			s.merged = merge(s.merged, p)
		}
	}
	level(s.merged, v)
	w.threads.Run(s, parts)
}

func (s *stretches) Run(part, parts int) {
	lo, hi := parallel.Span(len(s.v), part, parts)
	if s.merged == nil {
		s.found[part] = findPools(s.w.pools[lo:lo], s.w.coarse[lo/coarseBlock+part:][:0], s.v[:hi], s.metric, lo, s.w)
		return
	}
	for k := sort.Search(len(s.merged), func(k int) bool { return s.merged[k].end > lo }); lo < hi && k < len(s.merged); k++ {
		end := min(s.merged[k].end, hi)
		fill(s.dst[lo:end], s.merged[k].sum)
		lo = end
	}
}
