//go:build ignore

// This program is a step of the top-level Dockerfile, which can count on neither a shell nor BuildKit. It makes
// tmp and work inside the given folder, so that any user of the image can write to them.
package main

import (
	"log"
	"os"
	"path/filepath"
)

func main() {
	for _, name := range []string{"tmp", "work"} {
		path := filepath.Join(os.Args[1], name)
		if err := os.MkdirAll(path, 0o755); err != nil {
			log.Fatal(err)
		}
		if err := os.Chmod(path, os.ModeSticky|0o777); err != nil {
			log.Fatal(err)
		}
	}
}
