package audit

import (
	"math/big"
	"math/bits"
)

// This file is arithmetic with 200 digits, in which the right values are found.

const precision = 672

type number = *big.Float

func exact(v float64) number   { return new(big.Float).SetPrec(precision).SetFloat64(v) }
func add(a, b number) number   { return new(big.Float).Add(a, b) }
func sub(a, b number) number   { return new(big.Float).Sub(a, b) }
func mul(a, b number) number   { return new(big.Float).Mul(a, b) }
func quo(a, b number) number   { return new(big.Float).Quo(a, b) }
func abs(a number) number      { return new(big.Float).Abs(a) }
func rounded(a number) float64 { v, _ := a.Float64(); return v }

func exactly(values []float64) (v []number) {
	for _, value := range values {
		v = append(v, exact(value))
	}
	return v
}

func dot(a, b []number) number {
	sum, product := exact(0), exact(0)
	for i := range a {
		sum.Add(sum, product.Mul(a[i], b[i]))
	}
	return sum
}

// solve returns x with rows x = sides, or nil if the rows are dependent.
func solve(rows [][]number, sides []number) []number {
	n := len(rows)
	m, product := make([][]number, n), exact(0)
	for i, row := range rows {
		for _, entry := range append(row[:n:n], sides[i]) {
			m[i] = append(m[i], new(big.Float).Set(entry))
		}
	}
	for k := range n {
		for i := k + 1; i < n && m[k][k].Sign() == 0; i++ {
			m[k], m[i] = m[i], m[k]
		}
		if m[k][k].Sign() == 0 {
			return nil
		}
		for i := range n {
			if i == k || m[i][k].Sign() == 0 {
				continue
			}
			factor := quo(m[i][k], m[k][k])
			for j := k; j <= n; j++ {
				before := m[i][j].MantExp(nil)
				if m[i][j].Sub(m[i][j], product.Mul(factor, m[k][j])); m[i][j].MantExp(nil) < before-precision+40 {
					m[i][j].SetInt64(0)
				}
			}
		}
	}
	x := make([]number, n)
	for k := range x {
		x[k] = quo(m[k][n], m[k][k])
	}
	return x
}

// subsets calls f with each set of k numbers below n.
func subsets(n, k int, f func([]int)) {
	for mask := range uint(1) << n {
		if bits.OnesCount(mask) != k {
			continue
		}
		var members []int
		for i := range n {
			if mask>>i&1 == 1 {
				members = append(members, i)
			}
		}
		f(members)
	}
}

func pick[T any](list []T, places []int) (picked []T) {
	for _, i := range places {
		picked = append(picked, list[i])
	}
	return picked
}
