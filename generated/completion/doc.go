// Package completion fills in the missing entries of a matrix of low rank.
package completion

//go:generate go tool proxgen generate completion.yaml
