// Package network fits a logistic regression on several nodes, by DESTROY.
package network

//go:generate go tool proxgen generate network.yaml
