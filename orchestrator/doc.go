// Package orchestrator runs cachenet from Go: load or build a [Scenario], [Check] it, [Run] it,
// and use the results, which package report describes.
//
// The sim backend needs nothing more. The netns and docker backends start every node from the
// running program's own binary, so a program that uses them must call [Reenter] first in main:
//
//	func main() {
//		orchestrator.Reenter(nil)
//		...
//	}
package orchestrator
