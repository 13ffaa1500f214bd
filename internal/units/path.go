package units

import (
	"fmt"
	"os"
	"os/user"
	"path/filepath"
	"strings"
)

// ExpandHome replaces a leading ~ or ~USER in a path with the home folder, as a shell does. Any
// other path, such as ./~ or ~draft.csv, is returned as it is.
func ExpandHome(path string) (string, error) {
	first, _, _ := strings.Cut(filepath.ToSlash(path), "/")
	name, tilde := strings.CutPrefix(first, "~")
	if !tilde {
		return path, nil
	}
	if name != "" {
		if u, err := user.Lookup(name); err == nil && u.HomeDir != "" {
			path = filepath.Join(u.HomeDir, path[len(first):])
		}
		return path, nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("%s begins with ~, but the home folder is not known (%w); write the full path", path, err)
	}
	return filepath.Join(home, path[1:]), nil
}
