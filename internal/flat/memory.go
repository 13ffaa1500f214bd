package flat

import "unsafe"

// Prefetch has the processor start to load a value into its cache, and does not wait. It changes no
// result. A large simulation spends most of its time waiting for memory, unless it asks ahead.
func Prefetch[T any](p *T) { prefetch(unsafe.Pointer(p), unsafe.Sizeof(*p)) }

// hugePage is the size of a huge page on common processors.
const hugePage = 2 << 20

// MakeLarge makes a slice that will be filled. If it is large, Linux is asked to back it with huge
// pages, which spares a page fault for every 4 kB.
func MakeLarge[T any](n int) []T {
	s := make([]T, n)
	if n == 0 {
		return s
	}
	memory := unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), uintptr(n)*unsafe.Sizeof(s[0]))
	if skip := int(-uintptr(unsafe.Pointer(&s[0])) % hugePage); len(memory) >= skip+hugePage {
		adviseHugePages(memory[skip:])
	}
	return s
}
