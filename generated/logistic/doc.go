// Package logistic fits a two-class logistic regression with an elastic net penalty.
package logistic

//go:generate go tool proxgen generate logistic.yaml
