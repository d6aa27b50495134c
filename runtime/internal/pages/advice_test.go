package pages

import (
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/tenancy"
)

func TestAdviceStaysWithinTheArray(t *testing.T) {
	const mib = 1 << 20
	for _, c := range []struct {
		array, size uintptr
		kind        tenancy.Kind
		from, to    uintptr
	}{
		{3 * mib, 6 * mib, tenancy.Sharing, 4 * mib, 8 * mib},
		{4 * mib, 4 * mib, tenancy.Sharing, 4 * mib, 8 * mib},
		{3 * mib, 2 * mib, tenancy.Sharing, 4 * mib, 4 * mib},
		{3 * mib, 6 * mib, tenancy.Owner, 2 * mib, 10 * mib},
		{3 * mib, 6 * mib, tenancy.Guest, 0, 0},
	} {
		if from, to := advisable(c.array, c.size, c.kind); from != c.from || to != c.to {
			t.Errorf("%+v: the advice is from %d to %d", c, from, to)
		}
	}
}
