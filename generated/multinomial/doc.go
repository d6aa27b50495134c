// Package multinomial fits a logistic regression for several classes.
package multinomial

//go:generate go tool proxgen generate multinomial.yaml
