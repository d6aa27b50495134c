package solver

import "github.com/proxgen/proxgen/runtime/internal/tenancy"

// Tenancy says how much of the process solvers may treat as their own.
type Tenancy uint8

const (
	// Sharing is the default. On Linux, solvers ask for huge pages within their own large
	// arrays. Between two parallel loops, their threads spin for up to a millisecond.
	Sharing = Tenancy(tenancy.Sharing)
	// Guest solvers give the kernel no advice, and their threads sleep instead of spinning.
	Guest = Tenancy(tenancy.Guest)
	// Owner is for a program that does nothing but solve. The advice then
	// covers the heap around an array too, which speeds up arrays of a few megabytes.
	Owner = Tenancy(tenancy.Owner)
)

// SetTenancy sets the tenancy of all solvers in the process. Call it before the constructors, which give the advice.
func SetTenancy(t Tenancy) { tenancy.Set(tenancy.Kind(t)) }
