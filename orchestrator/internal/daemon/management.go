package daemon

import (
	"bytes"

	"github.com/cachenet/cachenet/node/wire"
)

// Prefixes that never leave the machine.
const (
	localhost  = "\x08\x09localhost"
	management = localhost + "\x08\x03nfd"
)

// Types of NFD's management protocol.
const (
	typeResponse   = 101
	typeStatusCode = 102
	typeStatusText = 103
	typeParameters = 104
	typeFaceID     = 105
	typeCost       = 106
	typeFlags      = 108
	typeExpiration = 109
	typeOrigin     = 111
)

// childInherit is the default of a route's flags.
const childInherit = 1

// Command is rib/register or rib/unregister.
type Command struct {
	Register bool
	Prefix   []byte
	// Face is 0 for the sender's own.
	Face, Origin, Cost, Flags uint64
	// ExpiresMS is nil for a route that lasts as long as its face.
	ExpiresMS *uint64
}

// Refusal is a ControlResponse other than success.
type Refusal struct {
	Code uint64
	Text string
}

// parseCommand reads the name of an Interest under Management. The signature is not checked,
// since only the lab's owner can connect. The command shares nothing with name.
func parseCommand(name []byte) (*Command, *Refusal) {
	_, module, rest := wire.Element(name[len(management):])
	_, verb, rest := wire.Element(rest)
	if string(module) != "rib" || string(verb) != "register" && string(verb) != "unregister" {
		return nil, &Refusal{501, "only rib/register and rib/unregister are supported"}
	}
	_, parameters, _ := wire.Element(rest)
	c := &Command{Register: string(verb) == "register", Flags: childInherit}
	if typ, fields, _ := wire.Element(parameters); typ != typeParameters || !c.read(fields) {
		return nil, &Refusal{400, "malformed ControlParameters"}
	}
	return c, nil
}

func (c *Command) read(fields []byte) (named bool) {
	for len(fields) > 0 {
		typ, value, rest := wire.Element(fields)
		ok := typ != 0
		switch typ {
		case typeName:
			c.Prefix, named, ok = bytes.Clone(value), true, wire.ValidName(value)
		case typeFaceID:
			c.Face, ok = wire.Number(value)
		case typeOrigin:
			c.Origin, ok = wire.Number(value)
		case typeCost:
			c.Cost, ok = wire.Number(value)
		case typeFlags:
			c.Flags, ok = wire.Number(value)
		case typeExpiration:
			c.ExpiresMS = new(uint64)
			*c.ExpiresMS, ok = wire.Number(value)
		}
		if fields = rest; !ok {
			return false
		}
	}
	return named
}

// Done returns the ControlResponse of a command that was carried out for a face.
func (c *Command) Done(face int) []byte {
	fields := wire.AppendElement(nil, typeName, c.Prefix)
	fields = wire.AppendNumber(wire.AppendNumber(fields, typeFaceID, uint64(face)), typeOrigin, c.Origin)
	if c.Register {
		fields = wire.AppendNumber(wire.AppendNumber(fields, typeCost, c.Cost), typeFlags, c.Flags)
		if c.ExpiresMS != nil {
			fields = wire.AppendNumber(fields, typeExpiration, *c.ExpiresMS)
		}
	}
	return response(200, "OK", wire.AppendElement(nil, typeParameters, fields))
}

// Response returns the ControlResponse.
func (r *Refusal) Response() []byte { return response(r.Code, r.Text, nil) }

func response(code uint64, text string, body []byte) []byte {
	status := wire.AppendElement(wire.AppendNumber(nil, typeStatusCode, code), typeStatusText, []byte(text))
	return wire.AppendElement(nil, typeResponse, append(status, body...))
}

// maxPrefix leaves room in a response, which holds the prefix twice.
const maxPrefix = 4000

// manage answers a command to the forwarder.
func (a *application) manage(name, token []byte) {
	command, refusal := parseCommand(name)
	if refusal == nil {
		refusal = a.obey(command)
	}
	var response []byte
	if refusal != nil {
		response = refusal.Response()
	} else {
		response = command.Done(a.face.ID)
	}
	data := wire.Packet{Kind: wire.Data, Raw: &wire.Raw{Bytes: wire.AppendData(nil, name, response, 0, 0)}}
	a.locked(func() { a.send(&data, token) })
}

func (a *application) obey(c *Command) *Refusal {
	under := func(prefix string) bool { return c.Register && bytes.HasPrefix(c.Prefix, []byte(prefix)) }
	switch {
	case c.Face != 0 && c.Face != uint64(a.face.ID):
		return &Refusal{Code: 410, Text: "an application can route only to its own face"}
	case under(wire.CataloguePrefix):
		return &Refusal{Code: 403, Text: "/cachenet belongs to the lab's producers"}
	case under(localhost):
		return &Refusal{Code: 403, Text: "/localhost is never forwarded"}
	case len(c.Prefix) > maxPrefix:
		return &Refusal{Code: 414, Text: "the prefix is too long"}
	}
	if err := a.lab.Route(a.face, c); err != nil {
		return &Refusal{Code: 500, Text: "the lab is ending"}
	}
	return nil
}
