package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/policy"
)

func pythonFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "python", KeepSpace: true, Usage: "run this Python `FILE`, and add the policies and evictions that it defines"}
}

// addPython adds the files of --python to the tool's policies. Nothing else ever runs Python.
func (t *tool) addPython(c *cli.Context) error {
	files := c.StringSlice("python")
	if len(files) == 0 {
		return nil
	}
	python, err := policy.LoadPython(c.Context, files...)
	if err == nil {
		t.policies, err = t.policies.WithPython(python)
	}
	return err
}

// pythonWords is the part of a command line that adds some files.
func pythonWords(files []string) (words []string) {
	for _, file := range files {
		words = append(words, "--python", file)
	}
	return words
}
