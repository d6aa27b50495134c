// Package fistalasso fits a lasso by FISTA.
package fistalasso

//go:generate go tool proxgen generate fista_lasso.yaml
