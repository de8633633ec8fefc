// Package detect turns the documents of each tick into alerts.
package detect
