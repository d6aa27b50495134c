// Package admmgroups fits a nonnegative group lasso by ADMM.
package admmgroups

//go:generate go tool proxgen generate admm_groups.yaml
