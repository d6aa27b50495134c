// Package cox fits sparse proportional hazards to censored times.
package cox

//go:generate go tool proxgen generate cox.yaml
