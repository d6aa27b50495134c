// Package sparsegrouplasso fits a linear model that uses few groups of features, and few features of each.
package sparsegrouplasso

//go:generate go tool proxgen generate sparse_group_lasso.yaml
