package dataio

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
)

// BenchmarkReadFile reads files of 16 MB, with 100 values a row, from the page cache.
func BenchmarkReadFile(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	text := func(start string, cell func(j int) string) func() []byte {
		return func() (content []byte) {
			for len(content) < 1<<20 {
				content = append(content, start...)
				for j := range 100 {
					content = append(content, cell(j)...)
				}
				content = append(content, '\n')
			}
			for range 4 {
				content = append(content, content...)
			}
			return content
		}
	}
	for _, c := range []struct {
		name    string
		content func() []byte
	}{
		{"ones.svm", text("1", func(j int) string { return fmt.Sprintf(" %d:1", 1+50*j+random.IntN(50)) })},
		{"6_digits.svm", text("1", func(j int) string { return fmt.Sprintf(" %d:%.6g", j+1, random.NormFloat64()) })},
		{"17_digits.svm", text("1", func(j int) string { return fmt.Sprintf(" %d:%.17g", j+1, random.NormFloat64()) })},
		{"bytes.csv", text("1", func(int) string { return fmt.Sprintf(",%d", random.IntN(256)) })},
		{"6_digits.csv", text("1", func(int) string { return fmt.Sprintf(",%.6g", random.NormFloat64()) })},
		{"17_digits.csv", text("1", func(int) string { return fmt.Sprintf(",%.17g", random.NormFloat64()) })},
		{"float64.npy", func() []byte { return []byte(npyOf("'<f8'", "False", "(20000, 100)", make([]float64, 2e6)...)) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			path, content := filepath.Join(b.TempDir(), c.name), c.content()
			if err := os.WriteFile(path, content, 0o600); err != nil {
				b.Fatal(err)
			}
			b.SetBytes(int64(len(content)))
			for b.Loop() {
				if _, err := ReadFile(path, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
