// Package e2e tests the built program from outside, on real networks. It holds only tests.
package e2e
