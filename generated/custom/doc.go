// Package custom fits an expectile regression, whose loss is its own Go code.
package custom

//go:generate go tool proxgen generate custom.yaml
