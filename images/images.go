// Package images makes the container image that the docker backend runs for each node.
//
// The image is built from scratch out of the running program and the shared libraries that it is
// linked against. Nothing is pulled from a registry, and any policy compiled into the program is in
// the image too. [Write] writes the image's files, and [Tag] gives the name to import them under. Both
// work only on Linux, and return an error elsewhere.
package images

import (
	"archive/tar"
	"crypto/sha256"
	"debug/elf"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"
)

const (
	// Program is the path of the program inside the image.
	Program = "/cachenet"
	// Env is the environment variable, as KEY=value, that Program needs to find its libraries.
	Env = "LD_LIBRARY_PATH=" + libraryDir
)

const (
	libraryDir = "/lib"
	// running names the program even after its file has been deleted or replaced.
	running = "/proc/self/exe"
)

// file is a file of the host, and its place in the image.
type file struct{ source, target string }

// Tag returns the name of the running program's image, which ends in a hash of its content.
func Tag() (string, error) {
	hash := sha256.New()
	if err := Write(hash); err != nil {
		return "", err
	}
	return fmt.Sprintf("cachenet-node:%x", hash.Sum(nil)[:8]), nil
}

// Write writes the image's files as a tar archive, as `docker import` takes it. The same program
// and libraries give the same bytes, whatever the program's path and user.
func Write(w io.Writer) error {
	files, err := libraries()
	if err != nil {
		return fmt.Errorf("make the node image: %w", err)
	}
	archive := tar.NewWriter(w)
	for _, f := range append(files, file{running, Program}) {
		if err := f.addTo(archive); err != nil {
			return fmt.Errorf("make the node image: %w", err)
		}
	}
	return archive.Close()
}

func (f file) addTo(archive *tar.Writer) error {
	source, err := os.Open(f.source)
	if err != nil {
		return err
	}
	defer source.Close()
	info, err := source.Stat()
	if err != nil {
		return err
	}
	header := &tar.Header{Name: strings.TrimPrefix(f.target, "/"), Mode: 0o755, Size: info.Size()}
	if err := archive.WriteHeader(header); err != nil {
		return err
	}
	_, err = io.Copy(archive, source)
	return err
}

// libraries returns the running program's dynamic loader and the shared libraries that it needs,
// directly or indirectly. A static program has none.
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

// linkage returns the dynamic loader and the libraries that an ELF file names.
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

// mappedDirs returns the folders of the libraries that this process has loaded. Looking there avoids
// copying the loader's search rules, which differ between distributions.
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

// find looks for a shared library in dirs.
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
