// Package acceleratedlogistic fits logistic regression by safeguarded L-BFGS over loopless SVRG.
package acceleratedlogistic

//go:generate go tool proxgen generate accelerated_logistic.yaml
