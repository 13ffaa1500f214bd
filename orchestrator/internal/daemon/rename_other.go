//go:build !linux

package daemon

func rename() {}
