package daemon_test

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/cachenet/cachenet/internal/lab"
)

// The packets of these tests are hex, put together from the NDN specification without our codec.

func varNumber(n int) string {
	if n < 253 {
		return fmt.Sprintf("%02x", n)
	}
	return fmt.Sprintf("fd%04x", n)
}

func tlv(typ int, values ...string) string {
	value := strings.Join(values, "")
	return varNumber(typ) + varNumber(len(value)/2) + value
}

func text(s string) string { return hex.EncodeToString([]byte(s)) }

func unhex(s string) []byte {
	b, err := hex.DecodeString(s)
	if err != nil {
		panic(err)
	}
	return b
}

func digest(s string) string { return fmt.Sprintf("%x", sha256.Sum256(unhex(s))) }

// name spells /a/b/seg=1, and adds any further components.
func name(uri string, more ...string) string {
	var components []string
	for _, c := range strings.Split(uri, "/")[1:] {
		if n, err := strconv.Atoi(strings.TrimPrefix(c, "seg=")); err == nil && c[0] == 's' {
			components = append(components, tlv(50, fmt.Sprintf("%02x", n)))
		} else {
			components = append(components, tlv(8, text(c)))
		}
	}
	return tlv(7, append(components, more...)...)
}

const canBePrefix, mustBeFresh, aMinute = "2100", "1200", "0c02ea60"

func nonce(n int) string { return fmt.Sprintf("0a04%08x", n) }

func interest(fields ...string) string { return tlv(5, fields...) }

// data is signed with DigestSha256.
func data(name, metaInfo, content string) string {
	signed := name + tlv(20, metaInfo) + tlv(21, text(content)) + "16031b0100"
	return tlv(6, signed, tlv(23, digest(signed)))
}

func withToken(token, packet string) string { return tlv(100, tlv(98, token), tlv(80, packet)) }

func nack(reason, interest string) string {
	return tlv(100, tlv(800, tlv(801, reason)), tlv(80, interest))
}

const noRoute = "96"

func strategy(word string, more ...string) string {
	return tlv(107, name("/localhost/nfd/strategy/"+word, more...))
}

// app is an application on a node's socket.
type app struct {
	testLab
	conn net.Conn
	in   *bufio.Reader
}

func (l testLab) connect(node string) *app {
	l.Helper()
	conn, err := net.Dial("unix", l.ask(lab.Request{Op: lab.OpSocket, Node: node}).Path)
	if err != nil {
		l.Fatal(err)
	}
	l.Cleanup(func() { conn.Close() })
	return &app{l, conn, bufio.NewReader(conn)}
}

func (a *app) send(packets ...string) {
	a.Helper()
	_ = a.conn.SetWriteDeadline(time.Now().Add(patience))
	if _, err := a.conn.Write(unhex(strings.Join(packets, ""))); err != nil {
		a.Fatal(err)
	}
}

func (a *app) read() string {
	a.Helper()
	_ = a.conn.SetReadDeadline(time.Now().Add(patience))
	header, err := a.in.Peek(2)
	if err != nil {
		a.Fatal(err)
	}
	size := 2 + int(header[1])
	if header[1] == 253 {
		header, _ = a.in.Peek(4)
		size = 4 + int(header[2])<<8 + int(header[3])
	}
	packet := make([]byte, size)
	if _, err := io.ReadFull(a.in, packet); err != nil {
		a.Fatal(err)
	}
	return hex.EncodeToString(packet)
}

func (a *app) expect(want string) {
	a.Helper()
	if got := a.read(); got != want {
		a.Fatalf("\ngot  %s\nwant %s", got, want)
	}
}

// exchange has an Interest reach a producer unchanged, and its Data come back so.
func (a *app) exchange(producer *app, interest, data string) {
	a.Helper()
	a.send(interest)
	producer.expect(interest)
	producer.send(data)
	a.expect(data)
}

func (a *app) expectNoRoute(uri string) {
	a.Helper()
	asked := interest(name(uri), nonce(9), aMinute)
	a.send(asked)
	a.expect(nack(noRoute, asked))
}

// command sends a signed command Interest, and returns the name that its Data must have.
func (a *app) command(verb string, parameters ...string) (commandName string) {
	a.Helper()
	signed := "2400" + tlv(44, "1b0100", tlv(38, "0102030405060708"), tlv(40, "0000019000000000")) + tlv(46, digest(""))
	commandName = name("/localhost/nfd/"+verb, tlv(8, tlv(104, parameters...)), tlv(2, digest(signed)))
	a.send(interest(commandName, mustBeFresh, nonce(1), aMinute, signed))
	return commandName
}

// status sends a command, whose response must have the code.
func (a *app) status(code int, verb string, parameters ...string) {
	a.Helper()
	commandName, want := a.command(verb, parameters...), tlv(102, fmt.Sprintf("%04x", code))
	if code == 200 {
		want = "6601c8"
	}
	if got := a.read(); !strings.Contains(got, commandName) || !strings.Contains(got, want+"67") {
		a.Fatalf("%s gave %s, want status %d", verb, got, code)
	}
}

func (l testLab) producer(node, prefix string, parameters ...string) *app {
	l.Helper()
	a := l.connect(node)
	a.status(200, "rib/register", append([]string{name(prefix)}, parameters...)...)
	return a
}
