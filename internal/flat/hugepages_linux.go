package flat

import "syscall"

// adviseHugePages is only a hint, so a refusal does not matter.
func adviseHugePages(memory []byte) { _ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) }
