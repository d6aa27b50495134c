// Package mpc is a small model-predictive controller.
package mpc

//go:generate go tool proxgen generate mpc.yaml
