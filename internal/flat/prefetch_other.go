//go:build !amd64 && !arm64

package flat

import "unsafe"

func prefetch(unsafe.Pointer, uintptr) {}
