package console

import (
	"os"

	"golang.org/x/sys/windows"
)

// understandsEscapes asks the console for escape sequences, which are off by default.
func understandsEscapes(terminal *os.File) bool {
	var mode uint32
	handle := windows.Handle(terminal.Fd())
	return windows.GetConsoleMode(handle, &mode) == nil &&
		windows.SetConsoleMode(handle, mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
