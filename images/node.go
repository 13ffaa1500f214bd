// Package images makes the container image of a node from the running program, on Linux. The image
// starts from scratch and holds the program and the shared libraries that it is linked against, so
// nothing is pulled, and a policy that a program adds is in its image too.
package images

import (
	"archive/tar"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"strings"
)

// Program is where the image holds the program. Run it with Env in its environment.
const (
	Program = "/cachenet"
	Env     = "LD_LIBRARY_PATH=" + libraryDir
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
// and libraries give the same bytes, wherever the program lies and whoever runs it.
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
