// Package sgdridge fits ridge regression with the estimator sgd.
package sgdridge

//go:generate go tool proxgen generate sgd_ridge.yaml
