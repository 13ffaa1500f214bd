package agent

import (
	"errors"
	"io"
	"os"
	"slices"

	"golang.org/x/sys/unix"
)

// readSize is the least room that a read is given.
const readSize = 16 << 10

// channel is the node's end of the control channel.
type channel struct {
	in, out []byte
	owner   *os.File
}

// open takes standard output for the channel, so that what a policy prints goes to standard error.
func (c *channel) open() { c.owner, os.Stdout = os.Stdout, os.Stderr }

func (c *channel) say(kind Kind, body []byte) { c.out = Append(c.out, kind, body) }

// Write says KindOutput at once. Any goroutine may call it, since a file takes one write at a time.
func (c *channel) Write(text []byte) (int, error) {
	_, err := c.owner.Write(Append(nil, KindOutput, text))
	return len(text), err
}

func (c *channel) flush() error {
	if len(c.out) == 0 {
		return nil
	}
	_, err := c.owner.Write(c.out)
	if c.out = c.out[:0]; cap(c.out) > 1<<20 {
		c.out = nil
	}
	return err
}

// read takes what standard input has ready, and passes on each whole message.
func (c *channel) read(obey func(Kind, []byte) error) error {
	c.in = slices.Grow(c.in, readSize)
	n, err := unix.Read(unix.Stdin, c.in[len(c.in):cap(c.in)])
	switch {
	case errors.Is(err, unix.EINTR) || errors.Is(err, unix.EAGAIN):
		return nil
	case errors.Is(err, unix.ECONNRESET) || err == nil && n == 0:
		return io.EOF
	case err != nil:
		return err
	}
	for left := c.in[:len(c.in)+n]; ; {
		kind, body, rest, err := Split(left)
		if err != nil {
			return err
		}
		if left = rest; kind == 0 {
			c.in = append(c.in[:0], left...)
			return nil
		}
		if err := obey(kind, body); err != nil {
			return err
		}
	}
}
