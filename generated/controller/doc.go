// Package controller is a model-predictive controller with states.
package controller

//go:generate go tool proxgen generate controller.yaml
