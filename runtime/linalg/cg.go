package linalg

import "github.com/proxgen/proxgen/runtime/internal/kernel"

// CG solves A x = b for a positive definite A by preconditioned conjugate
// gradients (Hestenes and Stiefel, 1952). The caller owns the vectors and makes
// the products, so A and the preconditioner M may be any code. From x = 0 and residual = b:
//
//	for cg.Start(reduction, most); ; {
//		scaled = M⁻¹ residual
//		if !cg.Turn(direction, scaled, residual) { break }
//		image = A direction
//		if !cg.Step(x, residual, direction, image) { break }
//	}
type CG struct {
	reduction, goal float64
	size            float64 // residual' M⁻¹ residual
	steps, most     int
}

// NewCG returns a CG that is ready for Start, as its zero value is.
func NewCG() *CG { return new(CG) }

// Start begins a solve that ends after most steps, or once the squared norm of
// the residual under M⁻¹ has fallen by the factor reduction.
func (c *CG) Start(reduction float64, most int) { *c = CG{reduction: reduction, most: most} }

// Turn sets the next direction, or reports false if the solve is over.
func (c *CG) Turn(direction, scaled, residual []float64) bool {
	last := c.size
	if c.size = kernel.Dot(residual, scaled); c.steps == 0 {
		c.goal = c.reduction * c.size
	}
	if c.Converged() || c.steps >= c.most {
		return false
	}
	if c.steps == 0 {
		copy(direction, scaled)
	} else {
		kernel.Scale(direction, c.size/last, direction)
		kernel.Axpy(direction, 1, scaled)
	}
	c.steps++
	return true
}

// Step moves x to the minimum along the direction, or reports false if A has no curvature there.
func (c *CG) Step(x, residual, direction, image []float64) bool {
	curvature := kernel.Dot(direction, image)
	if !(curvature > 0) {
		return false
	}
	kernel.Axpy(x, c.size/curvature, direction)
	kernel.Axpy(residual, -c.size/curvature, image)
	return true
}

// Converged reports whether the residual has fallen as far as was asked, or is NaN.
func (c *CG) Converged() bool { return !(c.size > c.goal) }

// Steps returns the number of directions so far.
func (c *CG) Steps() int { return c.steps }
