package kernel

import "github.com/proxgen/proxgen/runtime/num"

// Dot returns a'x, over the length of a.
func Dot[A, X num.Float](a []A, x []X) float64 {
	x = x[:len(a):len(x)]
	if plain() {
		return dotGo(a, x)
	}
	sum := 0.0
	for ; len(a) > chunk; a, x = a[chunk:], x[chunk:] {
		sum += dotAsm(variant[A, X](), start(a), start(x), chunk)
	}
	return sum + dotAsm(variant[A, X](), start(a), start(x), len(a))
}

func dotGo[A, X num.Float](a []A, x []X) float64 {
	var s0, s1, s2, s3 float64
	i := 0
	for ; i+4 <= len(a); i += 4 {
		p, q := a[i:i+4:i+4], x[i:i+4:i+4]
		s0 += float64(p[0]) * float64(q[0])
		s1 += float64(p[1]) * float64(q[1])
		s2 += float64(p[2]) * float64(q[2])
		s3 += float64(p[3]) * float64(q[3])
	}
	for ; i < len(a); i++ {
		s0 += float64(a[i]) * float64(x[i])
	}
	return (s0 + s1) + (s2 + s3)
}

// Axpy adds alpha a to dst, over the length of a.
func Axpy[D, A num.Float](dst []D, alpha float64, a []A) {
	dst = dst[:len(a):len(dst)]
	if plain() {
		for i, v := range a {
			dst[i] = D(float64(dst[i]) + alpha*float64(v))
		}
		return
	}
	for i := 0; i < len(a); i += chunk {
		axpyAsm(variant[D, A](), start(dst[i:]), start(a[i:]), min(chunk, len(a)-i), alpha)
	}
}

// Scale sets dst = alpha a, over the length of a. The two may be the same.
func Scale[D, A num.Float](dst []D, alpha float64, a []A) {
	dst = dst[:len(a):len(dst)]
	if plain() {
		for i, v := range a {
			dst[i] = D(alpha * float64(v))
		}
		return
	}
	for i := 0; i < len(a); i += chunk {
		scaleAsm(variant[D, A](), start(dst[i:]), start(a[i:]), min(chunk, len(a)-i), alpha)
	}
}

// AddSquares adds the square of each entry of a to dst.
func AddSquares[A num.Float](dst []float64, a []A) {
	dst = dst[:len(a):len(dst)]
	if plain() {
		for i, v := range a {
			dst[i] += float64(v) * float64(v)
		}
		return
	}
	for i := 0; i < len(a); i += chunk {
		addSquaresAsm(variant[A, float64](), start(dst[i:]), start(a[i:]), min(chunk, len(a)-i))
	}
}

// Convert fills dst from src, changing the storage type.
func Convert[D, S num.Float](dst []D, src []S) { Scale(dst, 1, src[:len(dst)]) }
