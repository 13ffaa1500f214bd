package cli

import (
	"encoding/binary"
	"errors"
	"os"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/lab"
)

func (t *tool) captureCommand() command {
	return command{
		name: "capture", args: "LAB A B",
		summary:  "Capture the frames that cross a lab's link, for Wireshark",
		about:    "It writes pcap, with both directions, until Ctrl-C or the lab's end.",
		examples: []string{"capture demo Beijing Wuhan -w link.pcap", "capture demo Beijing Wuhan -w - | wireshark -k -i -"},
		flags: []cli.Flag{
			&cli.StringFlag{Name: "write", Aliases: []string{"w"}, Usage: "write to `FILE`, which may be a named pipe, or - for standard output"},
			&cli.IntFlag{Name: "count", Aliases: []string{"c"}, Usage: "stop after `N` frames", DefaultText: "no limit"},
		},
		suggest: lab.Names,
		action:  t.capture,
	}
}

var errEnough = errors.New("the capture has all its frames")

func (t *tool) capture(c *cli.Context) (err error) {
	path, a, b := c.String("write"), c.Args().Get(1), c.Args().Get(2)
	if err := checkCaptureFile(path); err != nil {
		return err
	}
	var out *os.File
	var frames int
	var missed int64
	last, err := lab.Ask(c.Context, c.Args().First(), lab.Request{Op: lab.OpCapture, Node: a, Peer: b}, func(r *lab.Reply) (err error) {
		var records []byte
		if out == nil { // Only now is the link known to exist.
			if out, err = abandonable(c.Context, func() (*os.File, error) { return openCaptureFile(path) }); err != nil {
				return err
			}
			t.Say("Capturing %s-%s", a, b)
			records = pcapHeader()
		}
		enough := func() bool { return c.IsSet("count") && frames == c.Int("count") }
		for i := 0; i < len(r.Frames) && !enough(); i++ {
			records, frames, missed = appendPcapRecord(records, r.Frames[i]), frames+1, r.Missed
		}
		if _, err = out.Write(records); err == nil && enough() {
			return errEnough
		}
		return err
	})
	if out == nil {
		return err
	}
	if errors.Is(err, errEnough) {
		err = nil
	} else if err == nil {
		missed = last.Missed
	}
	if t.Say("Captured %s", console.Count(frames, "frame")); missed > 0 {
		t.Warn("%d more were missed, because the capture was not read fast enough", missed)
	}
	return errors.Join(untilInterrupted(c, err), out.Close())
}

func checkCaptureFile(path string) error {
	switch info, err := os.Stat(path); {
	case path == "":
		return badinput.Errorf("capture needs -w FILE, or -w - for a pipe")
	case path == "-" && term.IsTerminal(int(os.Stdout.Fd())):
		return badinput.Errorf("a capture is not for the terminal; pipe it to `wireshark -k -i -` or `tshark -r -`")
	case path != "-" && err == nil && info.Mode().IsRegular() && info.Size() > 0:
		return badinput.Errorf("%s exists; remove it, or name another file", path)
	}
	return nil
}

// openCaptureFile blocks on a named pipe until the pipe has a reader.
func openCaptureFile(path string) (*os.File, error) {
	if path == "-" {
		return os.Stdout, nil
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return nil, badinput.Errorf("%w; name another file with -w", err)
	}
	return file, nil
}

// pcapHeader starts a pcap file. The format is written by hand because gopacket's writer would bring
// in its protocol tables, which every node process would then build at start-up.
func pcapHeader() []byte {
	// This magic number says that times are in microseconds.
	const magic, version, snapLength, ethernet = 0xa1b2c3d4, 2 | 4<<16, 65535, 1
	return appendUint32s(nil, magic, version, 0, 0, snapLength, ethernet)
}

// appendPcapRecord appends a frame's record.
func appendPcapRecord(b []byte, frame lab.Frame) []byte {
	size := uint32(len(frame.Bytes))
	return append(appendUint32s(b, uint32(frame.At.Unix()), uint32(frame.At.Nanosecond()/1000), size, size), frame.Bytes...)
}

func appendUint32s(b []byte, values ...uint32) []byte {
	for _, value := range values {
		b = binary.LittleEndian.AppendUint32(b, value)
	}
	return b
}
