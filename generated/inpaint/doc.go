// Package inpaint fills the holes of an image by total variation.
package inpaint

//go:generate go tool proxgen generate inpaint.yaml
