package images_test

import (
	"archive/tar"
	"bytes"
	"fmt"
	"log"

	"github.com/cachenet/cachenet/images"
)

// This example writes the image and finds the program in it. To load the image into Docker, pipe the
// archive to "docker import - TAG", with the name that Tag returns.
func Example() {
	var image bytes.Buffer
	if err := images.Write(&image); err != nil {
		log.Fatal(err)
	}
	archive := tar.NewReader(&image)
	for header, err := archive.Next(); err == nil; header, err = archive.Next() {
		if "/"+header.Name == images.Program {
			fmt.Println(header.FileInfo().Mode(), header.Name)
		}
	}
	// Output: -rwxr-xr-x cachenet
}
