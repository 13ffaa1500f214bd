package textfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"os/exec"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

// compress runs a real compressor.
func compress(t *testing.T, text, program string, flags ...string) []byte {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		testenv.Unavailable(t, program+" is not installed")
	}
	cmd := exec.Command(program, append(flags, "-c")...)
	cmd.Stdin = strings.NewReader(text)
	content, err := cmd.Output()
	testenv.Must(t, err)
	return content
}

func TestFilesOfTheRealCompressors(t *testing.T) {
	// The text is longer than one block of bzip2 -1 and of zstd.
	var b strings.Builder
	for i := range 25_000 {
		fmt.Fprintln(&b, i*i%100_003)
	}
	want := b.String()
	for program, levels := range map[string][]string{
		"gzip": {"-1", "", "-9"}, "bzip2": {"-1", "", "-9"},
		"xz": {"-0", "", "-9e", "-T2 --block-size=50000"}, "zstd": {"--fast=5", "-1", "", "--ultra -22", "--long"},
	} {
		t.Run(program, func(t *testing.T) {
			var joined []byte
			for _, level := range levels {
				content := compress(t, want, program, strings.Fields(level)...)
				if text, compression, err := readAll(content); text != want || compression != program || err != nil {
					t.Errorf("%q gives %d of %d bytes as %s: %v", level, len(text), len(want), compression, err)
				}
				for _, n := range []int{12, len(content) / 2, len(content) - 12, len(content) - 1} {
					_, _, err := readAll(content[:n])
					testenv.Refused(t, err, "cut off")
				}
				joined = append(joined, content...)
			}
			if text, _, err := readAll(joined); text != strings.Repeat(want, len(levels)) || err != nil {
				t.Errorf("joined end to end, they give %d bytes: %v", len(text), err)
			}
			_, _, err := readAll(joined[:len(joined)-5])
			testenv.Refused(t, err, "cut off")
		})
	}
}

func TestAFileCannotClaimAnyAmountOfMemory(t *testing.T) {
	// The first block's header follows the stream's 12 bytes. After the filter's id and length comes
	// the dictionary's size, for which 38 means 2 GiB, and the header ends with a checksum.
	content := compress(t, plainText, "xz", "-0", "-T1")
	header := content[12 : 12+4*(int(content[12])+1)]
	header[bytes.Index(header, []byte{0x21, 1})+2] = 38
	binary.LittleEndian.PutUint32(header[len(header)-4:], crc32.ChecksumIEEE(header[:len(header)-4]))
	_, _, err := readAll(content)
	testenv.Refused(t, err, "limit of 256 MiB")

	// A zstd frame of a stream gives its window in its sixth byte: 2 to the power of 10 + 23.
	content = compress(t, plainText, "zstd")
	content[5] = 23 << 3
	_, _, err = readAll(content)
	testenv.Refused(t, err, "limit of 2 GiB")
}
