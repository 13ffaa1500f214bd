package images

import (
	"debug/elf"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"
)

// libraries returns the running program's loader and all that it loads at start: nothing, if the
// program is static.
func libraries() ([]file, error) {
	loader, needed, err := linkage(running)
	if err != nil || loader == "" {
		return nil, err
	}
	dirs, err := mappedDirs()
	if err != nil {
		return nil, err
	}
	files := []file{{loader, loader}}
	seen := map[string]bool{path.Base(loader): true}
	for ; len(needed) > 0; needed = needed[1:] {
		name := needed[0]
		if seen[name] {
			continue
		}
		seen[name] = true
		library, err := find(name, dirs)
		if err != nil {
			return nil, err
		}
		_, more, err := linkage(library.source)
		if err != nil {
			return nil, err
		}
		files, needed = append(files, library), append(needed, more...)
	}
	return files, nil
}

func linkage(name string) (loader string, needed []string, err error) {
	binary, err := elf.Open(name)
	if err != nil {
		return "", nil, fmt.Errorf("read %s: %w", name, err)
	}
	defer binary.Close()
	for _, segment := range binary.Progs {
		if segment.Type == elf.PT_INTERP {
			text, err := io.ReadAll(segment.Open())
			if err != nil {
				return "", nil, err
			}
			loader = strings.TrimRight(string(text), "\x00")
		}
	}
	needed, err = binary.ImportedLibraries()
	return loader, needed, err
}

// mappedDirs returns the folders of the libraries that this process has loaded. That spares us the
// loader's search rules, which differ from one distribution to the next.
func mappedDirs() (dirs []string, err error) {
	maps, err := os.ReadFile("/proc/self/maps")
	for line := range strings.Lines(string(maps)) {
		if start := strings.IndexByte(line, '/'); start >= 0 {
			dir, name := path.Split(line[start:])
			if strings.Contains(name, ".so") && !slices.Contains(dirs, dir) {
				dirs = append(dirs, dir)
			}
		}
	}
	return dirs, err
}

func find(name string, dirs []string) (file, error) {
	if path.IsAbs(name) {
		return file{name, name}, nil
	}
	for _, dir := range dirs {
		if _, err := os.Stat(path.Join(dir, name)); err == nil {
			return file{path.Join(dir, name), path.Join(libraryDir, name)}, nil
		}
	}
	return file{}, fmt.Errorf("this program needs %s, which is not beside its other libraries: build it with CGO_ENABLED=0", name)
}
