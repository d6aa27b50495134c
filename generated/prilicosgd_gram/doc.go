// Package prilicosgdgram fits least squares under L x = v, given only L'L and L'v.
package prilicosgdgram

//go:generate go tool proxgen generate prilicosgd_gram.yaml
