// Package survival holds the negative log partial likelihood of Cox (1972,
// "Regression models and life-tables"). With S(t) the sum of w exp(z) over the rows
// whose time is at least t, and d the weighted event of each row, it is
//
//	the sum over the rows of d (log S(time) - z).
//
// That is Breslow's rule for ties. Efron's (1977) takes a growing share of the tied
// events out of S, as if they had happened one after another. Only New and Tree allocate.
//
// This package is for generated code.
package survival

import (
	"cmp"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/num"
)

// rescaleBeyond is how far a score may exceed the one that the risks are measured
// against. Sums then stay far from overflow, and no risk set underflows.
const rescaleBeyond = 100

// RiskSets holds the rows that have a weight, from the latest time to the earliest.
type RiskSets struct {
	efron bool
	rows  []row
	times []eventTime
}

type row struct {
	index         int32
	weight, event float64 // event includes the weight
	risk          float64 // weight times exp(score - shift)
}

// eventTime is a time with events, and the rows that are at risk then but at no later such time.
type eventTime struct {
	end, tied int     // where its rows end, and how many have an event
	events    float64 // their weight

	shift        float64
	hazard, less float64 // its step in the baseline hazard, and how much less that is for a tied event
}

// New returns risk sets for up to n rows.
func New(n int, efron bool) *RiskSets {
	return &RiskSets{efron: efron, rows: make([]row, 0, n), times: make([]eventTime, 0, n)}
}

// Bind sorts the rows. Events include the weights, which may be nil for all ones.
func Bind[T num.Float](r *RiskSets, times, weights []T, events []float64) {
	r.rows, r.times = r.rows[:0], r.times[:0]
	for i := range times {
		next := row{index: int32(i), weight: 1, event: events[i], risk: float64(times[i])}
		if weights != nil {
			next.weight = float64(weights[i])
		}
		if next.weight > 0 {
			r.rows = append(r.rows, next)
		}
	}
	slices.SortFunc(r.rows, func(a, b row) int { return cmp.Or(cmp.Compare(b.risk, a.risk), cmp.Compare(a.index, b.index)) })
	var now eventTime
	for k, row := range r.rows {
		if row.event > 0 {
			now.tied, now.events = now.tied+1, now.events+row.event
		}
		if now.end = k + 1; now.tied > 0 && (now.end == len(r.rows) || r.rows[now.end].risk != row.risk) {
			r.times, now = append(r.times, now), eventTime{}
		}
	}
}

// stages returns into how many steps the events of one time are parted.
func (r *RiskSets) stages(t *eventTime) int {
	if r.efron {
		return t.tied
	}
	return 1
}

// Floor returns the least value that any scores can approach.
func (r *RiskSets) Floor() (floor float64) {
	for k := range r.times {
		t := &r.times[k]
		stages := float64(r.stages(t))
		for s := range r.stages(t) {
			floor += t.events / stages * math.Log(t.events*(1-float64(s)/stages))
		}
	}
	return floor
}

// sweep goes back in time. It returns the value if that is wanted, and else sets the hazards.
func sweep[T num.Float](r *RiskSets, z []T, wantValue bool) (value float64) {
	atRisk, shift, start := 0.0, math.Inf(-1), 0
	for k := range r.times {
		t := &r.times[k]
		rows := r.rows[start:t.end]
		start = t.end
		greatest := shift
		for i := range rows {
			rows[i].risk = float64(z[rows[i].index])
			greatest = max(greatest, rows[i].risk)
		}
		if !(greatest <= shift+rescaleBeyond) {
			atRisk, shift = atRisk*math.Exp(shift-greatest), greatest
		}
		ending := 0.0 // the risk of the events
		for i := range rows {
			row := &rows[i]
			score := row.risk - shift
			factor := num.Exp(score)
			row.risk = row.weight * factor
			atRisk += (row.weight - row.event) * factor
			ending += row.event * factor
			value -= row.event * score
		}
		t.shift, t.hazard, t.less = shift, 0, 0
		stages := r.stages(t)
		for s, mass := 0, t.events/float64(stages); s < stages; s++ {
			gone := float64(s) / float64(stages)
			if sum := atRisk + (1-gone)*ending; wantValue {
				value += mass * math.Log(sum)
			} else {
				t.hazard, t.less = t.hazard+mass/sum, t.less+gone*mass/sum
			}
		}
		atRisk += ending
	}
	return value
}

// Value returns the negative log partial likelihood of the scores z.
func Value[T num.Float](z []T, r *RiskSets) float64 { return sweep(r, z, true) }

// Gradient sets dst, which may be z, to the gradient of Value: each row's expected events less its own.
func Gradient[D, T num.Float](dst []D, z []T, r *RiskSets) {
	sweep(r, z, false)
	clear(dst)
	hazard, shift := 0.0, math.Inf(1)
	for k, t := range slices.Backward(r.times) {
		if t.shift != shift {
			hazard, shift = hazard*math.Exp(t.shift-shift), t.shift
		}
		hazard += t.hazard
		start := 0
		if k > 0 {
			start = r.times[k-1].end
		}
		for _, row := range r.rows[start:t.end] {
			own := hazard
			if t.less > 0 {
				own -= t.less * row.event / row.weight
			}
			dst[row.index] = D(row.risk*own - row.event)
		}
	}
}
