package launch

import (
	"context"
	"errors"
	"io"
	"os"
	"testing"
	"time"

	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/spec"
)

// With this variable, the test's own program stands in for a solver that is slow to take its data.
const deafVariable = "PROXGEN_TEST_DEAF"

func TestMain(m *testing.M) {
	if os.Getenv(deafVariable) != "" {
		time.Sleep(time.Minute)
		return
	}
	m.Run()
}

func TestAnInterruptEndsTheSendingOfData(t *testing.T) {
	t.Setenv(deafVariable, "1")
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	const n = 1 << 20 // more than a pipe holds
	inputs := []host.Input[float64]{{Array: matrix.Array[float64]{Shape: []int{n}, Data: make([]float64, n)}}}
	if _, err := Start(ctx, self, spec.Float64, inputs, io.Discard); !errors.Is(err, ErrInterrupted) {
		t.Errorf("got %v", err)
	}
}
