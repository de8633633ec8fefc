// Package danf keeps the approximate neighbourhood function of a changing graph.
package danf
