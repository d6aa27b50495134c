package isa

import (
	"runtime"
	"slices"
	"testing"
)

func TestLevelsBelongToTheProcessor(t *testing.T) {
	family := map[string][]Level{"amd64": {AVX2, AVX512}, "arm64": {NEON}}[runtime.GOARCH]
	supported := Supported()
	if supported[0] != Go || !slices.Equal(supported[1:], family[:len(supported)-1]) {
		t.Fatalf("%s supports %v", runtime.GOARCH, supported)
	}
	for _, l := range []Level{Go, AVX2, AVX512, NEON} {
		want := supported[len(supported)-1]
		if slices.Contains(supported, l) {
			want = l
		}
		restore := Force(l)
		if Active() != want {
			t.Errorf("Force(%v) selects %v, want %v", l, Active(), want)
		}
		restore()
		if t.Setenv("PROXGEN_ISA", l.String()); initial() != want {
			t.Errorf("PROXGEN_ISA=%v selects %v, want %v", l, initial(), want)
		}
	}
}
