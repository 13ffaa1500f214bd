package images_test

import (
	"archive/tar"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	_ "os/user" // links the test against libc where there is a C compiler

	"github.com/cachenet/cachenet/images"
	"github.com/cachenet/cachenet/internal/testenv"
)

func TestMain(m *testing.M) {
	switch os.Args[len(os.Args)-1] {
	case "tag":
		fmt.Println(images.Tag())
	case "greet":
		fmt.Println("hello")
	default:
		m.Run()
	}
}

func TestProgramRunsAmongTheImagesFilesAlone(t *testing.T) {
	if os.Geteuid() != 0 {
		testenv.Unavailable(t, "changing the root folder needs root")
	}
	var image bytes.Buffer
	if err := images.Write(&image); err != nil {
		t.Fatal(err)
	}
	root := t.TempDir()
	for archive := tar.NewReader(&image); ; {
		header, err := archive.Next()
		if err != nil {
			break
		}
		content, _ := io.ReadAll(archive)
		path := filepath.Join(root, header.Name)
		_ = os.MkdirAll(filepath.Dir(path), 0o755)
		if err := os.WriteFile(path, content, header.FileInfo().Mode()); err != nil {
			t.Fatal(err)
		}
		t.Log(header.Name)
	}
	cmd := &exec.Cmd{Path: images.Program, Args: []string{"node", "greet"}, Env: []string{images.Env}, Dir: "/", SysProcAttr: &syscall.SysProcAttr{Chroot: root}}
	if output, err := cmd.CombinedOutput(); err != nil || string(output) != "hello\n" {
		t.Errorf("%v: %s", err, output)
	}
}

func TestTagFollowsTheContent(t *testing.T) {
	own, err := images.Tag()
	if err != nil {
		t.Fatal(err)
	}
	program := testenv.CopyProgram(t, "/proc/self/exe")
	tag := func() string {
		output, err := exec.Command(program, "tag").Output()
		tag, ok := strings.CutSuffix(string(output), " <nil>\n")
		if err != nil || !ok {
			t.Fatalf("%v: %s", err, output)
		}
		return tag
	}
	if got := tag(); got != own {
		t.Errorf("a copy has the tag %s, want %s", got, own)
	}
	content, _ := os.ReadFile(program)
	if err := os.WriteFile(program, append(content, 0), 0o755); err != nil {
		t.Fatal(err)
	}
	if tag() == own {
		t.Error("a changed program has the same tag")
	}
}
