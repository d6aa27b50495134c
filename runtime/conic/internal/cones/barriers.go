package cones

import "math"

// The dual of the exponential cone is psi = v - u - u log(-w/u) >= 0, with u < 0 < w.
// That of the power cone is psi = (u/a)^2a (v/b)^2b - w² >= 0, with b = 1 - a. The
// barriers are Chares's. A conjugate is the point at which the gradient is -s.

func exponentialCentre() []float64 {
	return []float64{-1.0513839437502288, 0.5564096186043385, 1.2589678864644602}
}

// exponentialMargin is positive just inside the cone.
func exponentialMargin(v vector, dual bool) float64 {
	if dual {
		v = vector{v[0] - v[1], -v[0], v[2]}
	}
	if !(v[1] > 0 && v[2] > 0) {
		return -1
	}
	return v[1]*math.Log(v[2]/v[1]) - v[0]
}

func exponentialBarrier(z vector) barrier {
	u, w := z[0], z[2]
	l := math.Log(-w / u)
	return barrier{
		psi: z[1] - u - u*l, slope: vector{-l, 1, -u / w}, weights: vector{1, 0, 1},
		curve: symmetric{{1 / u, 0, -1 / w}, {}, {-1 / w, 0, u / (w * w)}},
	}
}

// exponentialThird returns the third derivative of psi, applied to p and q.
func exponentialThird(z, p, q vector) vector {
	u, w := z[0], z[2]
	return vector{p[2]*q[2]/(w*w) - p[0]*q[0]/(u*u), 0, (p[0]*q[2] + p[2]*q[0] - 2*u*p[2]*q[2]/w) / (w * w)}
}

// Newton's method below climbs a concave function from the left, so it never overshoots.
const (
	newtonSteps   = 60
	newtonSettled = 1e-9 // the next change would be lost in rounding
)

func exponentialConjugate(s vector) vector {
	// t = -1/(u s[1]) solves t + log(1 + t) = margin.
	margin := math.Log(s[2]/s[1]) - s[0]/s[1]
	t := margin / 2
	for range newtonSteps {
		change := (margin - t - math.Log1p(t)) * (1 + t) / (2 + t)
		if t += change; !(change > newtonSettled*t) {
			break
		}
	}
	u, w := -1/(t*s[1]), (1+1/t)/s[2]
	return vector{u, 1/s[1] + u + u*math.Log(-w/u), w}
}

// powerMargin is positive just inside the cone.
func powerMargin(a float64, v vector, dual bool) float64 {
	if !(v[0] > 0 && v[1] > 0) {
		return -1
	}
	if dual {
		v[0], v[1] = v[0]/a, v[1]/(1-a)
	}
	return mean(a, v[0], v[1]) - math.Abs(v[2])
}

// mean returns u^a v^(1-a).
func mean(a, u, v float64) float64 { return v * math.Exp(a*math.Log(u/v)) }

func powerBarrier(a float64, z vector) barrier {
	m := mean(a, z[0]/a, z[1]/(1-a))
	phi, g := m*m, vector{2 * a / z[0], 2 * (1 - a) / z[1], 0}
	b := barrier{psi: (m - z[2]) * (m + z[2]), slope: g.times(phi), weights: vector{1 - a, a, 0}, curve: symmetric{}.plus(phi, g)}
	b.slope[2], b.curve[2][2] = -2*z[2], -2
	b.curve[0][0] -= phi * g[0] / z[0]
	b.curve[1][1] -= phi * g[1] / z[1]
	return b
}

// powerThird returns the third derivative of psi, applied to p and q.
func powerThird(a float64, z, p, q vector) (d vector) {
	m := mean(a, z[0]/a, z[1]/(1-a))
	powers := [2]float64{2 * a, 2 * (1 - a)}
	var gp, gq, both float64
	for i, k := range powers {
		p[i], q[i] = p[i]/z[i], q[i]/z[i]
		gp, gq, both = gp+k*p[i], gq+k*q[i], both+k*p[i]*q[i]
	}
	for i, k := range powers {
		d[i] = m * m * k / z[i] * (gp*gq - both - gp*q[i] - gq*p[i] + 2*p[i]*q[i])
	}
	return d
}

func powerConjugate(a float64, s vector) vector {
	// r = psi/w² solves 2a log(1 + k r) + 2b log(1 + l r) - log(1 + r) = margin.
	b := 1 - a
	k, l := (1+a)/(2*a), (1+b)/(2*b)
	margin, t := 2*math.Log(mean(a, s[0], s[1])/math.Abs(s[2])), 0.0
	const negligible = 60 // beyond this margin 1/r is lost beside 1
	if margin < negligible {
		r := margin / 2
		for range newtonSteps {
			miss := margin - 2*a*math.Log1p(k*r) - 2*b*math.Log1p(l*r) + math.Log1p(r)
			change := miss / ((1+a)/(1+k*r) + (1+b)/(1+l*r) - 1/(1+r))
			if r += change; !(math.Abs(change) > newtonSettled*r) {
				break
			}
		}
		t = 1 / r
	}
	u, v := (2*a*t+1+a)/s[0], (2*b*t+1+b)/s[1]
	m := mean(a, u/a, v/b)
	return vector{u, v, -s[2] * m * m / (2 * (1 + t))}
}
