// Package agent is the process of one emulated node. It drives the node with real frames and the
// wall clock, on one thread, and takes its orders from standard input.
//
// A frame is sent at once, stamped with when the link model has it arrive, and the receiver holds
// it until then. So the kernel's work overlaps the link's delay and adds nothing to it.
//
// The node sees only the network's time, which is the wall clock's divided by the dilation factor.
package agent
