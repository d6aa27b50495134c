// Package interiorquantile fits a conditional quantile by the interior-point method.
package interiorquantile

//go:generate go tool proxgen generate interior_quantile.yaml
