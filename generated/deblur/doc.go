// Package deblur sharpens an image whose blur is known, by total variation.
package deblur

//go:generate go tool proxgen generate deblur.yaml
