package plan

import (
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/method/activeset"
	"github.com/proxgen/proxgen/templates/method/admm"
	"github.com/proxgen/proxgen/templates/method/conic"
	"github.com/proxgen/proxgen/templates/method/covariance"
	"github.com/proxgen/proxgen/templates/method/curvature"
	"github.com/proxgen/proxgen/templates/method/destroy"
	"github.com/proxgen/proxgen/templates/method/dual"
	"github.com/proxgen/proxgen/templates/method/dys"
	"github.com/proxgen/proxgen/templates/method/fista"
	"github.com/proxgen/proxgen/templates/method/interior"
	"github.com/proxgen/proxgen/templates/method/licosgd"
	"github.com/proxgen/proxgen/templates/method/lowrank"
	"github.com/proxgen/proxgen/templates/method/newton"
	"github.com/proxgen/proxgen/templates/method/vrtos"
)

// find returns the algorithm of that name, or nil.
func find(name spec.Algorithm) *method.Definition {
	for _, d := range []method.Definition{
		admm.Method, conic.Method, curvature.Method, destroy.Method, dys.Method, fista.Method, interior.Method,
		activeset.Method, covariance.Method, dual.Method, lowrank.Method,
		licosgd.Method, licosgd.Primal, newton.Method, newton.Coordinate, vrtos.Method,
	} {
		if d.Algorithm == name {
			return &d
		}
	}
	return nil
}
