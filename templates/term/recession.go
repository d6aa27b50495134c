package term

// Recession says how f behaves far along a ray, which decides whether a problem is unbounded.
type Recession uint8

// The kinds of recession.
const (
	// UnknownRecession keeps any problem with the term from being proven unbounded.
	UnknownRecession Recession = iota
	// Apparent means that far out, f's value over the distance shows its final slope, or that it is infinite.
	Apparent
	// Superlinear means that f outgrows any line along every ray, but too slowly to show.
	Superlinear
	// Logarithmic means that f falls like -log(z) as z grows, and is infinite below 0.
	Logarithmic
)

// impliedRecession returns the recession that f states, or that follows from its other traits.
func (f *Function) impliedRecession() Recession {
	piecewise := f.Each != nil && (f.Each.Pieces != nil || f.Each.Centre != nil)
	if f.Recession == UnknownRecession && (piecewise || f.Geometry&Conic != 0 || f.Radius != nil || f.Lower != nil || f.Hessian != nil) {
		return Apparent
	}
	return f.Recession
}
