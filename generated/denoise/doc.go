// Package denoise removes noise from an image by total variation.
package denoise

//go:generate go tool proxgen generate denoise.yaml
