package number

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var plain = regexp.MustCompile(`^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?`)

// checkScan holds Scan against strconv, bit for bit.
func checkScan(t *testing.T, s string) {
	prefix := plain.FindString(s)
	want, err := strconv.ParseFloat(prefix, 64)
	if err != nil {
		want, prefix = 0, ""
	}
	if got, n := Scan([]byte(s), '.'); n != len(prefix) || math.Float64bits(got) != math.Float64bits(want) {
		t.Fatalf("Scan(%q) = %v, %d; want %v, %d", s, got, n, want, len(prefix))
	}
}

func FuzzScan(f *testing.F) {
	for s := range strings.FieldsSeq(`0 -0 -0.0e-25 . - 1e 1e+ .5 5. 1e999 1e-999 4.9e-324 9007199254740993 9007199254740993.0
		18446744073709551616 9999999999999999999e-27 0.000000000000000000001234 0000000000000000000000001 1e99999999999999999999
		1.00000000000000011102230246251565404 4503599627370496.5 4503599627370497.5 1.12345678x 1_000 0x10`) {
		f.Add(s)
	}
	f.Fuzz(checkScan)
}

func TestScanRoundsCorrectly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100000 {
		digits := strconv.FormatUint(random.Uint64()>>random.IntN(64), 10)
		point := random.IntN(len(digits) + 1)
		checkScan(t, digits[:point]+"."+digits[point:]+"e"+strconv.Itoa(random.IntN(50)-25))
		// Halfway between two floats, and just beside.
		checkScan(t, strconv.FormatUint(1<<52|random.Uint64()>>12, 10)+[]string{".5", ".499", ".501"}[random.IntN(3)])
	}
}

func TestScanRunStopsAtAnythingElse(t *testing.T) {
	for tail, want := range map[string]int{"7;": 5, "7": 4, ";": 4, "7\n": 4, " 7;": 4, "7x;": 4} {
		const head = "12;-0,5;12345678901234567890123;1e2;"
		values := make([]float64, 6)
		count, used := ScanRun(values, []byte(head+tail), ',', ';')
		if count != want || used != len(head)+2*(want-4) || [4]float64(values) != [4]float64{12, -0.5, 12345678901234567890123, 100} {
			t.Errorf("before %q: got %v, %d values, %d bytes", tail, values, count, used)
		}
	}
}

func TestParseAndMark(t *testing.T) {
	no := math.NaN()
	for _, c := range []struct {
		s            string
		point, comma float64
	}{
		{"1,5", no, 1.5}, {"1,234", 1234, 1.234}, {"0,234", no, 0.234}, {"1234,567", no, 1234.567},
		{"-1.234.567,5", no, -1234567.5}, {"1'234.5", 1234.5, no}, {"1 234", 1234, 1234}, {"1,23,4", no, no},
		{"1.234e3", 1234, no}, {"1,5D+02", no, 150}, {"NaN", no, no}, {"", no, no}, {"TRUE", 1, 1},
	} {
		for mark, want := range map[byte]float64{'.': c.point, ',': c.comma} {
			if got, _, ok := Parse([]byte(c.s), mark); ok == math.IsNaN(want) || ok && got != want {
				t.Errorf("Parse(%q, %q) = %v, %v; want %v", c.s, mark, got, ok, want)
			}
		}
		if _, ambiguous := Mark([]byte(c.s)); ambiguous != (c.s == "1,234") {
			t.Errorf("Mark(%q) is ambiguous: %v", c.s, ambiguous)
		}
	}
}
