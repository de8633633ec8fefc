//go:build !linux

package danf

func adviseHugePages([]byte) {}
