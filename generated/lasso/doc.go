// Package lasso fits a linear model with few nonzero coefficients.
package lasso

//go:generate go tool proxgen generate lasso.yaml
