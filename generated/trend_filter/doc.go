// Package trendfilter fits a piecewise linear trend to a series.
package trendfilter

//go:generate go tool proxgen generate trend_filter.yaml
