//go:build !race

package danf_test

const raceDetector = false
