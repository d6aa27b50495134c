// Package number reads decimal numbers from bytes: quickly in their plain
// form, and more slowly as spreadsheets and other languages spell them.
package number

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

// maxDigits decimal digits always fit in 64 bits.
const maxDigits = 19

// Scan reads a plain number, such as -1.5e3, from the start of s, with the
// given decimal mark. It returns the nearest float64 and the bytes it used,
// which are 0 if no number is there or it overflows.
func Scan(s []byte, mark byte) (v float64, n int) {
	if len(s) == 0 {
		return 0, 0
	}
	// Signs are random in real data, so they are handled without a branch.
	negative := one(s[0] == '-')
	n = negative | one(s[0] == '+')
	start := n
	var mantissa uint64
	for ; n < len(s) && s[n]-'0' <= 9; n++ {
		mantissa = mantissa*10 + uint64(s[n]-'0')
	}
	digits, exponent := n-start, 0
	if n < len(s) && s[n] == mark {
		n++
		fraction := n
		for ; n+8 <= len(s); n += 8 {
			eight, ok := eightDigits(binary.LittleEndian.Uint64(s[n:]))
			if !ok {
				break
			}
			mantissa = mantissa*1e8 + eight
		}
		for ; n < len(s) && s[n]-'0' <= 9; n++ {
			mantissa = mantissa*10 + uint64(s[n]-'0')
		}
		exponent = fraction - n
		digits -= exponent
	}
	if digits == 0 {
		return 0, 0
	}
	if digits > maxDigits {
		for i := start; i < n && (s[i] == '0' || s[i] == mark); i++ {
			if s[i] == '0' {
				digits--
			}
		}
	}
	if n < len(s) && s[n]|0x20 == 'e' {
		power, length := scanExponent(s[n:])
		exponent, n = exponent+power, n+length
	}
	switch {
	case digits > maxDigits || exponent > 0 || exponent <= -len(powersOfFive):
		return slowly(s[:n], mark)
	case exponent == 0:
		v = float64(mantissa)
	case mantissa < 1<<53 && exponent > -len(powersOfTen):
		v = float64(int64(mantissa)) / powersOfTen[-exponent] // both exact, so rounded once
	default:
		v = divide(mantissa, -exponent)
	}
	return math.Float64frombits(math.Float64bits(v) | uint64(negative)<<63), n
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// eightDigits converts eight bytes at once, joining neighbours into numbers of
// two, four and eight digits.
func eightDigits(word uint64) (v uint64, ok bool) {
	const each = 0x0101010101010101
	v = word ^ '0'*each
	if (v|(v+6*each))&(0xf0*each) != 0 {
		return 0, false
	}
	v = (v*10 + v>>8) & 0x00ff00ff00ff00ff
	v = (v*100 + v>>16) & 0x0000ffff0000ffff
	return (v*10000 + v>>32) & 0xffffffff, true
}

// ScanRun reads numbers into dst for as long as each is plain and has the
// delimiter right after it. It returns their count and the bytes that it used.
func ScanRun(dst []float64, s []byte, mark, delimiter byte) (count, used int) {
	for ; count < len(dst); count++ {
		// Short whole numbers are common enough to spare them the call.
		whole, n := 0, used
		for ; n < len(s) && s[n]-'0' <= 9; n++ {
			whole = whole*10 + int(s[n]-'0')
		}
		v := float64(whole)
		if n == len(s) || s[n] != delimiter || n-used > 9 {
			v, n = Scan(s[used:], mark)
			n += used
		}
		if n == used || n == len(s) || s[n] != delimiter {
			break
		}
		dst[count], used = v, n+1
	}
	return count, used
}

// scanExponent reads "e-12"; its length is 0 if no digits follow the letter.
func scanExponent(s []byte) (power, length int) {
	start := 1
	if len(s) > 1 && (s[1] == '-' || s[1] == '+') {
		start = 2
	}
	magnitude, n := Index(s[start:])
	switch power = int(min(magnitude, 1<<30)); {
	case n == 0:
		return 0, 0
	case s[1] == '-':
		return -power, start + n
	}
	return power, start + n
}

// divide returns mantissa / 10^k, correctly rounded: the quotient by 5^k has
// at least 63 bits, and its last bit records whether anything remained.
func divide(mantissa uint64, k int) float64 {
	up, down := bits.LeadingZeros64(mantissa), bits.LeadingZeros64(powersOfFive[k])
	mantissa <<= up
	quotient, remainder := bits.Div64(mantissa>>1, mantissa<<63, powersOfFive[k]<<down)
	if remainder != 0 {
		quotient |= 1
	}
	return float64(quotient) * math.Float64frombits(uint64(1023+down-up-63-k)<<52)
}

func slowly(s []byte, mark byte) (float64, int) {
	if mark != '.' {
		s = bytes.Replace(s, []byte{mark}, []byte{'.'}, 1)
	}
	v, err := strconv.ParseFloat(string(s), 64)
	if err != nil {
		return 0, 0
	}
	return v, len(s)
}

// Index reads the digits at the start of s, and returns their value, or
// math.MaxInt64 if they are too many, and their count.
func Index(s []byte) (v int64, n int) {
	for ; n < len(s) && s[n]-'0' <= 9; n++ {
		if v >= math.MaxInt64/10 {
			v = math.MaxInt64
			continue
		}
		v = v*10 + int64(s[n]-'0')
	}
	return v, n
}

var powersOfTen = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

var powersOfFive = func() (powers [28]uint64) {
	powers[0] = 1
	for k := 1; k < len(powers); k++ {
		powers[k] = 5 * powers[k-1]
	}
	return powers
}()
