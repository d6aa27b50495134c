// Package coordinatepath follows the elastic net along a path of penalties, by coordinate descent.
package coordinatepath

//go:generate go tool proxgen generate coordinate_path.yaml
