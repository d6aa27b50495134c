package main

import (
	"fmt"
	"math"
)

// paper is the central comparison of one paper.
type paper struct {
	name     string   // of the argument, and of the picture
	problems []string // in package specs; each gets a panel for each data file
	passes   float64  // the budget of each method
	methods  func(rows int) []method
}

// method is a method block, and its name in the legend.
type method struct{ label, block string }

func papers() []paper {
	return []paper{
		{"primal-dual", []string{"fused_lasso", "pca_lasso"}, 30000, func(int) []method {
			return []method{
				{"PDDY, full gradient", "{algorithm: pddy, estimator: full}"},
				{"PDDY, SGD", "{algorithm: pddy, estimator: sgd, batch: 16}"},
				{"PDDY, L-SVRG", "{algorithm: pddy, estimator: lsvrg, batch: 16}"},
				{"PDDY, SAGA", "{algorithm: pddy, estimator: saga, batch: 16}"},
				{"PD3O, SAGA", "{algorithm: pd3o, estimator: saga, batch: 16}"},
				{"Condat-Vũ, SAGA", "{algorithm: condat_vu, estimator: saga, batch: 16}"},
			}
		}},
		{"vrtos", []string{"overlapping_groups"}, 1000, func(int) []method {
			return []method{
				{"adaptive splitting", "{algorithm: pddy, estimator: full, step: adaptive}"},
				{"stochastic splitting", "{algorithm: pddy, estimator: sgd, batch: 16}"},
				{"VR-TOS, L-SVRG", "{algorithm: vrtos, estimator: lsvrg, blocks: touched}"},
				{"VR-TOS, SAGA", "{algorithm: vrtos, estimator: saga, sampling: uniform, blocks: touched}"},
				{"VR-TOS, SAGA, swept", "{algorithm: vrtos, estimator: saga, sampling: uniform, blocks: swept}"},
			}
		}},
		{"curvature", []string{"elastic_net"}, 3000, func(rows int) []method {
			batch := int(math.Ceil(math.Sqrt(float64(rows))))
			return []method{
				{"FISTA", "{algorithm: fista}"},
				{"proximal SVRG", fmt.Sprintf("{algorithm: dys, preconditioner: none, estimator: lsvrg, batch: %d}", batch)},
				{"coordinate descent", "{algorithm: coordinate}"},
				{"curvature", "{algorithm: curvature}"},
			}
		}},
		{"hybrid", []string{"ridge_logistic"}, 10000, func(int) []method {
			const plain = "algorithm: dys, preconditioner: none, estimator: "
			return []method{
				{"gradient descent", "{" + plain + "full}"},
				{"L-SVRG", "{" + plain + "lsvrg}"},
				{"with Anderson", "{" + plain + "lsvrg, acceleration: anderson}"},
				{"with L-BFGS", "{" + plain + "lsvrg, acceleration: lbfgs}"},
				{"with Anderson, memory 5", "{" + plain + "lsvrg, acceleration: anderson, memory: 5}"},
				{"with L-BFGS, memory 5", "{" + plain + "lsvrg, acceleration: lbfgs, memory: 5}"},
			}
		}},
	}
}
