package render

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

func tick(value float64) plot.Tick {
	return plot.Tick{Value: value, Label: strconv.FormatFloat(value+0, 'g', 6, 64)} // adding turns -0 into 0
}

// roundTicks labels multiples of 1, 2 or 5 times a power of ten. The default
// ticks may pass over zero, where a coefficient is to be read.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	const most = 7
	power := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
	step := power
	for _, multiple := range []float64{2, 5, 10} {
		if (high-low)/step > most {
			step = multiple * power
		}
	}
	for k := range most + 1 {
		if value := (math.Ceil(low/step) + float64(k)) * step; value <= high {
			ticks = append(ticks, tick(value))
		}
	}
	return ticks
}

// decadeTicks labels powers of ten.
func decadeTicks(low, high float64) (ticks []plot.Tick) {
	if high < 30*low {
		return roundTicks(low, high)
	}
	first, last := int(math.Ceil(math.Log10(low))), int(math.Floor(math.Log10(high)))
	for power := last; power >= first; power -= 1 + (last-first)/10 {
		ticks = append(ticks, tick(math.Pow10(power)))
	}
	return ticks
}

// logarithmic gives an axis a log scale, if what was added allows it.
func logarithmic(a *plot.Axis) {
	if a.Min > 0 && a.Min < a.Max {
		a.Scale, a.Tick.Marker = plot.LogScale{}, plot.TickerFunc(decadeTicks)
	}
}
