// Package curvatureelasticnet fits an elastic net by proximal SVRG in the norm of a low-rank Hessian.
package curvatureelasticnet

//go:generate go tool proxgen generate curvature_elastic_net.yaml
