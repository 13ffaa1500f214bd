//go:build linux

package docker

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"sync"

	"github.com/docker/docker/api/types/image"

	"github.com/cachenet/cachenet/images"
)

// imageTag spares a program that starts many networks from hashing itself for each.
var imageTag = sync.OnceValues(images.Tag)

// importing makes the containers that find no image wait for one import.
var importing sync.Mutex

// ensureImage imports the running program's image, unless the engine has it.
func (e *engine) ensureImage(ctx context.Context, tag string) error {
	importing.Lock()
	defer importing.Unlock()
	if _, err := e.ImageInspect(ctx, tag); err == nil {
		return nil
	}
	archive, feed := io.Pipe()
	defer archive.Close()
	go func() { feed.CloseWithError(images.Write(feed)) }()
	progress, err := e.ImageImport(ctx, image.ImportSource{Source: archive, SourceName: "-"}, tag,
		image.ImportOptions{Changes: []string{"LABEL " + e.label + "=node", "ENV " + images.Env}})
	if err != nil {
		return err
	}
	defer progress.Close()
	// A late failure, such as a full disk, comes inside a reply that began as a success.
	for decoder := json.NewDecoder(progress); ; {
		var step struct{ ErrorDetail struct{ Message string } }
		switch err := decoder.Decode(&step); {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case step.ErrorDetail.Message != "":
			return errors.New(step.ErrorDetail.Message)
		}
	}
}
