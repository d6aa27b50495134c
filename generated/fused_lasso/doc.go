// Package fusedlasso fits a fused lasso by PDDY with SAGA.
package fusedlasso

//go:generate go tool proxgen generate fused_lasso.yaml
