package gen_test

import (
	"bytes"
	"testing"

	"github.com/proxgen/proxgen/gen"
)

// A package that was written before the quick updates may have a method of the same name.
func TestAMethodOfTheUsersIsNotGenerated(t *testing.T) {
	s, err := gen.Parse("fit.yaml", []byte("data: {y: {type: vector, shape: [n]}}\nvariables: {x: [n]}\nminimize: sum_squares(x - y) + norm(x, 1)"))
	if err != nil {
		t.Fatal(err)
	}
	for taken, want := range map[string]bool{"Fit.UpdateY": false, "Other.UpdateY": true} {
		files, err := gen.Generate(s, gen.Options{Taken: []string{taken}})
		if err != nil {
			t.Fatal(err)
		}
		if got := bytes.Contains(files[0].Content, []byte("func (s *Fit) UpdateY(")); got != want {
			t.Errorf("with %s taken, UpdateY is generated: %v", taken, got)
		}
	}
}
