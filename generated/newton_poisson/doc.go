// Package newtonpoisson fits a log-linear model to counts, by Newton's method.
package newtonpoisson

//go:generate go tool proxgen generate newton_poisson.yaml
