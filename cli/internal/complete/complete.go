// Package complete holds the shells' completion scripts. Each runs `PROGRAM __complete WORD...`
// with the words up to the cursor, and offers the lines that come back.
package complete

import (
	"embed"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
)

// Files is the line that tells a script to offer file names too.
const Files = ":files"

//go:embed script.*
var scripts embed.FS

// Shells lists the shells that have a script.
func Shells() []string { return []string{"bash", "zsh", "fish"} }

// Script returns a shell's script for the program of that name.
func Script(shell, program string) (string, error) {
	if !slices.Contains(Shells(), shell) {
		return "", badinput.Errorf("%s", badinput.Unknown("shell", shell, Shells()))
	}
	text, err := scripts.ReadFile("script." + shell)
	return strings.ReplaceAll(string(text), "PROGRAM", program), err
}
