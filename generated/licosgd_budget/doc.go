// Package licosgdbudget fits least squares under linear equations by LiCoSGD.
package licosgdbudget

//go:generate go tool proxgen generate licosgd_budget.yaml
