// Package portfolio chooses a long-only portfolio by mean and variance.
package portfolio

//go:generate go tool proxgen generate portfolio.yaml
