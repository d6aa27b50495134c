package basis

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

const (
	// A column is centred if its mean is so many times its spread. That copies the
	// matrix, so one of more than fewEntries must have more to gain.
	farColumn, farLargeColumn, fewEntries = 50, 1e4, 1 << 18
	// So it is for targets, and for the entries of a row of no weight beside all others.
	farTarget, farFiller = 1e4, 1e3
	// Below this flatness the normal equations lose more than six digits.
	tooFlat = 1e-3
	// float32 has fewer digits to lose, so its limits on flatness and on targets are so many times nearer to 1.
	narrowMargin = 50
	// A matrix of more than fewColumns, whose penalty limits the harm, is only factorised if two columns lie this near.
	fewColumns, nearPair = 16, 0.1
	// Turning takes about 10 flops for each row and each pair of columns; these keep it under a second.
	mostTurned, mostTurnWork = 128, 2e8
	// A sparse matrix is filled in by turning, up to so many entries or four times its own.
	mostFilled = 1 << 22
	// offsetRows rows show whether a column's spread is small.
	offsetRows = 8
)

func margin[T num.Float]() float64 {
	return num.Select(num.Epsilon[T]() > num.Epsilon[float64](), narrowMargin, 1.0)
}

// fit chooses the change for new data, applies it to the rows, and returns the targets.
func (c *Change[T]) fit(a design[T], targets, weights []T) []T {
	rows, cols := a.size()
	c.forget()
	c.rows, c.weights, c.flat = a, nil, 0
	if len(weights) == rows && slices.Contains(weights, 0) {
		c.weights = weights
	}
	c.reserve()
	if len(c.pick(2)) < 2 {
		return targets
	}
	turns, closeFit := c.shouldTurn(targets)
	if centres := c.intercept && (turns || c.hasFarColumn()); turns || centres || c.hasFillers() {
		if solver.Reserve(16*float64(c.entriesAfter(turns))) != nil { // the data as it is may still do
			return targets
		}
		if centres {
			c.findMeans(turns)
		}
		if turns {
			c.findTurn()
		}
		c.replaceRows()
	}
	if c.loss != OfLabels && len(targets) == rows*c.width {
		targets = c.replaceTargets(a, targets, closeFit && turns)
	}
	if c.Moves() {
		c.work[0], c.work[1] = num.Resize(c.work[0], cols*c.width), num.Resize(c.work[1], cols)
		for _, p := range [...]*point[T]{&c.result, &c.current} {
			if p.x = num.Resize(p.x, cols*c.width); c.intercept {
				p.intercept = num.Resize(p.intercept, c.width)
			}
		}
	}
	return targets
}

// reserve makes room for the samples that Flatness may draw, as that must not allocate.
func (c *Change[T]) reserve() {
	rows, cols := c.rows.size()
	switch {
	case cols <= mostFactorised:
		c.sample.reserve(max(min(rows, factorRows(cols)), pairRows), cols+1)
	case cols <= mostPaired:
		c.sample.reserve(pairRows, cols)
	default:
		c.sample.reserve(pairRows, 0)
		return
	}
	c.work[1] = num.Resize(c.work[1], cols)
}

func (c *Change[T]) entriesAfter(turning bool) int {
	if rows, cols := c.rows.size(); turning || !c.rows.isSparse() {
		return rows * cols
	}
	return len(c.rows.sparse.Val)
}

// shouldTurn also reports whether the columns explain so much of the targets that the rest would be lost in rounding.
func (c *Change[T]) shouldTurn(targets []T) (turns, closeFit bool) {
	rows, cols := c.rows.size()
	if c.penalty == ByElement || cols > min(mostTurned, rows) || float64(rows)*float64(cols*cols) > mostTurnWork ||
		c.entriesAfter(true) > max(mostFilled, 4*c.entriesAfter(false)) || c.penalty == ByNorm && cols > fewColumns && c.leastAngle() > nearPair {
		return false, false
	}
	if c.penalty != None || c.loss != OfResiduals || c.width > 1 || len(targets) != rows {
		targets = nil
	}
	pivot, unexplained := c.factorise(targets)
	if targets != nil && c.sample.raw[cols] > 0 && unexplained < margin[T]()/farTarget {
		// An exact fit stays where the stopping check can see that it is one.
		share, size := unexplained/c.sample.raw[cols], math.Abs(float64(targets[c.sample.rows[0]]))
		closeFit = share > 4096*num.Epsilon[T]() || share > 2*num.Epsilon[T]() && share*size > 1e-6
	}
	return pivot < margin[T]()*tooFlat || closeFit, closeFit
}

// hasFarColumn reports whether some column lies far from 0, beside its spread.
func (c *Change[T]) hasFarColumn() bool {
	far := num.Select(c.entriesAfter(false) > fewEntries, farLargeColumn, float64(farColumn))
	picked := c.pick(offsetRows)
	columns, first := c.rows.stored(picked[0])
	for place, entry := range first {
		spread, limit := 0.0, 2*math.Abs(float64(entry))/far
		for _, i := range picked[1:] {
			others, values := c.rows.stored(i)
			at, found := place, true
			if columns != nil {
				at, found = slices.BinarySearch(others, columns[place])
			}
			if spread = math.Max(spread, limit*num.Select(found, 0.0, 1)); found {
				spread = max(spread, math.Abs(float64(values[at]-entry)))
			}
			if spread >= limit {
				break
			}
		}
		if 0 < spread && spread < limit {
			return true
		}
	}
	return false
}

// hasFillers reports whether a row of no weight holds numbers that would set the scale of a column.
func (c *Change[T]) hasFillers() bool {
	if c.weights == nil {
		return false
	}
	rows, cols := c.rows.size()
	c.work[0], c.work[2] = num.Resize(c.work[0], cols), num.Resize(c.work[2], cols)
	counted, idle := c.work[0], c.work[2]
	clear(counted)
	clear(idle)
	for i := range rows {
		greatest := idle
		if c.counts(i) {
			greatest = counted
		}
		c.rows.each(i, func(j int, v float64) { greatest[j] = max(greatest[j], math.Abs(v)) })
	}
	overall := slices.Max(counted)
	for j, size := range idle {
		if size > farFiller*num.Select(counted[j] > 0, counted[j], overall) {
			return true
		}
	}
	return false
}

// each calls f for the entries that row i stores.
func (a *design[T]) each(i int, f func(j int, v float64)) {
	columns, values := a.stored(i)
	for j, v := range values {
		if columns != nil {
			j = int(columns[j])
		}
		f(j, float64(v))
	}
}

// findMeans takes the means of the columns that centring does not fill in.
func (c *Change[T]) findMeans(filling bool) {
	rows, cols := c.rows.size()
	for k := range c.work {
		c.work[k] = num.Resize(c.work[k], cols)
		clear(c.work[k])
	}
	high, low, stored, counted := c.work[0], c.work[1], c.work[2], 0.0
	for i := range rows {
		if c.counts(i) {
			counted++
			c.rows.each(i, func(j int, v float64) {
				sum := total{high[j], low[j]}
				sum.add(v)
				high[j], low[j], stored[j] = sum.high, sum.low, stored[j]+1
			})
		}
	}
	for j := range cols {
		mean := float64(T((high[j] + low[j]) / counted))
		c.mean = append(c.mean, num.Select((filling || stored[j] == counted) && num.Finite(mean), mean, 0))
	}
}

// replaceTargets moves the targets to the origin of the new coordinates, and clears those of no weight.
func (c *Change[T]) replaceTargets(original design[T], targets []T, closeFit bool) []T {
	rows, _ := c.rows.size()
	far, greatest := false, [2]float64{}
	if c.intercept && c.loss == OfResiduals {
		picked := c.pick(pairRows)
		var storage [pairRows]float64
		for k := range c.width {
			values := storage[:len(picked)]
			for place, i := range picked {
				values[place] = float64(targets[i*c.width+k])
			}
			slices.Sort(values)
			low, median, high := values[len(values)/4], values[len(values)/2], values[len(values)*3/4]
			far, c.level = far || low < high && math.Abs(median) > farTarget/margin[T]()*(high-low), append(c.level, median)
		}
	}
	for i := 0; c.weights != nil && i < len(targets); i++ {
		which := num.Select(c.counts(i/c.width), 0, 1)
		greatest[which] = max(greatest[which], math.Abs(float64(targets[i])))
	}
	if closeFit {
		c.findOrigin(targets)
	} else if !far {
		if c.level = c.level[:0]; greatest[1] <= farFiller*greatest[0] {
			return targets
		}
	}
	c.targets = num.Resize(c.targets, len(targets))
	clear(c.targets)
	for i := range rows * c.width {
		if !c.counts(i / c.width) {
			continue
		}
		var left total
		if len(c.origin) > 0 {
			original.read(c.work[1], i)
			left = c.centredProduct(c.work[1], c.origin, 1)
		}
		if len(c.level) > 0 {
			left.add(c.level[i%c.width])
		}
		left.add(-float64(targets[i]))
		c.targets[i] = T(-left.value())
	}
	return c.targets
}
