// Package overlappinggroups fits a logistic regression with overlapping groups by sparse VR-TOS.
package overlappinggroups

//go:generate go tool proxgen generate overlapping_groups.yaml
