// Package adaptivepoisson fits counts by PDDY with an adaptive step.
package adaptivepoisson

//go:generate go tool proxgen generate adaptive_poisson.yaml
