// Package segaridge fits ridge regression with the estimator sega.
package segaridge

//go:generate go tool proxgen generate sega_ridge.yaml
