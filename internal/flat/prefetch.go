//go:build amd64 || arm64

package flat

import "unsafe"

// prefetch asks for every 64-byte line of memory that holds part of size bytes at p.
//
//go:noescape
func prefetch(p unsafe.Pointer, size uintptr)
