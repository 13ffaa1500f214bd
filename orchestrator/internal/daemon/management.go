package daemon

// This file answers the commands of NFD's management protocol. datasets.go answers its datasets.

import (
	"bytes"
	"strings"

	"github.com/cachenet/cachenet/node/wire"
)

// Prefixes that never leave the machine.
const (
	localhost      = "\x08\x09localhost"
	management     = localhost + "\x08\x03nfd"
	strategyPrefix = management + "\x08\x08strategy"
)

// Types of NFD's control commands.
const (
	typeResponse   = 101
	typeStatusCode = 102
	typeStatusText = 103
	typeParameters = 104
	typeFaceID     = 105
	typeCost       = 106
	typeStrategy   = 107
	typeFlags      = 108
	typeExpiration = 109
	typeOrigin     = 111
)

// A route's flags. With childInherit, the default, it also serves the longer prefixes under it.
// With capture, its prefix inherits no route from a shorter one.
const (
	childInherit = 1
	capture      = 2
)

// Command is the ControlParameters of a command.
type Command struct {
	Prefix, Strategy []byte
	// Face is 0 for the sender's own.
	Face, Origin, Cost, Flags uint64
	// ExpiresMS is nil for a route that lasts as long as its face.
	ExpiresMS *uint64
}

// commands holds what carries out each command, and returns its ControlResponse.
var commands = map[string]func(*application, *Command) []byte{
	"rib/register":          (*application).register,
	"rib/unregister":        (*application).unregister,
	"strategy-choice/set":   (*application).setStrategy,
	"strategy-choice/unset": (*application).unsetStrategy,
}

// maxPrefix leaves room in a response, which holds the prefix twice.
const maxPrefix = 4000

// manage returns the Data for an Interest under /localhost/nfd, or nil for what is not offered.
// A command's signature is not checked, since only the lab's owner can connect.
func (a *application) manage(p *wire.Packet) []byte {
	_, module, rest := wire.Element(p.Raw.Name[len(management):])
	_, verb, rest := wire.Element(rest)
	topic := string(module) + "/" + string(verb)
	obey := commands[topic]
	if obey == nil {
		return a.dataset(topic, p, rest)
	}
	_, parameters, _ := wire.Element(rest)
	c := &Command{Flags: childInherit}
	var content []byte
	switch typ, fields, _ := wire.Element(parameters); {
	case typ != typeParameters || !c.read(fields):
		content = refusal(400, "malformed ControlParameters")
	case len(c.Prefix)+len(c.Strategy) > maxPrefix:
		content = refusal(414, "the prefix is too long")
	default:
		content = obey(a, c)
	}
	return wire.AppendData(nil, p.Raw.Name, content, 0, 0)
}

// read reports whether the fields are well formed and hold a name. c shares nothing with them.
func (c *Command) read(fields []byte) (named bool) {
	for len(fields) > 0 {
		typ, value, rest := wire.Element(fields)
		ok := typ != 0
		switch typ {
		case typeName:
			c.Prefix, named, ok = bytes.Clone(value), true, wire.ValidName(value)
		case typeStrategy:
			inner, name, _ := wire.Element(value)
			c.Strategy, ok = bytes.Clone(name), inner == typeName && wire.ValidName(name)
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

// reserved returns the refusal of a prefix that applications may not claim, or nil.
func (c *Command) reserved() []byte {
	switch {
	case bytes.HasPrefix(c.Prefix, []byte(wire.CataloguePrefix)):
		return refusal(403, "/cachenet belongs to the lab's producers; the scenario's `forwarding` sets its strategy")
	case bytes.HasPrefix(c.Prefix, []byte(localhost)):
		return refusal(403, "/localhost is never forwarded")
	}
	return nil
}

func (a *application) register(c *Command) []byte {
	if refused := c.reserved(); refused != nil {
		return refused
	}
	fields := a.routeFields(c).number(typeCost, c.Cost).number(typeFlags, c.Flags)
	if c.ExpiresMS != nil {
		fields = fields.number(typeExpiration, *c.ExpiresMS)
	}
	return a.changeRoute(c, a.lab.register, fields)
}

func (a *application) unregister(c *Command) []byte {
	return a.changeRoute(c, a.lab.unregister, a.routeFields(c))
}

func (a *application) routeFields(c *Command) tlv {
	return tlv{}.element(typeName, c.Prefix).number(typeFaceID, uint64(a.face.ID)).number(typeOrigin, c.Origin)
}

func (a *application) changeRoute(c *Command, change func(Face, *Command) error, fields tlv) []byte {
	if c.Face != 0 && c.Face != uint64(a.face.ID) {
		return refusal(410, "an application can route only to its own face")
	}
	return outcome(change(a.face.Face, c), fields)
}

// setStrategy takes /localhost/nfd/strategy/NAME, with or without a version.
func (a *application) setStrategy(c *Command) []byte {
	if refused := c.reserved(); refused != nil {
		return refused
	}
	if c.Strategy == nil {
		return refusal(400, "malformed ControlParameters")
	}
	rest, ok := bytes.CutPrefix(c.Strategy, []byte(strategyPrefix))
	_, name, rest := wire.Element(rest)
	if typ, _, parameters := wire.Element(rest); typ == typeVersion {
		rest = parameters
	}
	definition, err := a.lab.plan.Registry.Strategy(string(name))
	switch {
	case !ok || err != nil:
		var names []string
		for _, known := range a.lab.plan.Registry.Strategies() {
			names = append(names, known.Name)
		}
		return refusal(404, "unknown strategy; under /localhost/nfd/strategy there are "+strings.Join(names, ", "))
	case len(rest) > 0:
		return refusal(409, "a lab's strategies take no parameters")
	}
	return outcome(a.lab.chooseStrategy(c.Prefix, definition.Name), strategyFields(c.Prefix, c.Strategy))
}

func (a *application) unsetStrategy(c *Command) []byte {
	if len(c.Prefix) == 0 {
		return refusal(400, "the strategy of / can be changed, but not unset")
	}
	return outcome(a.lab.chooseStrategy(c.Prefix, ""), tlv{}.element(typeName, c.Prefix))
}

func strategyFields(prefix, strategy []byte) tlv {
	return tlv{}.element(typeName, prefix).element(typeStrategy, tlv{}.element(typeName, strategy))
}

// outcome returns the ControlResponse of a command that was accepted. It fails only if the lab does.
func outcome(err error, parameters tlv) []byte {
	if err != nil {
		return refusal(500, "the lab is ending")
	}
	return tlv{}.element(typeResponse, status(200, "OK").element(typeParameters, parameters))
}

func refusal(code uint64, text string) []byte { return tlv{}.element(typeResponse, status(code, text)) }

func status(code uint64, text string) tlv {
	return tlv{}.number(typeStatusCode, code).text(typeStatusText, text)
}

// tlv is a series of encoded elements. Its methods append one, as append does.
type tlv []byte

func (b tlv) element(typ int, value []byte) tlv { return wire.AppendElement(b, typ, value) }
func (b tlv) text(typ int, value string) tlv    { return wire.AppendElement(b, typ, []byte(value)) }
func (b tlv) number(typ int, n uint64) tlv      { return wire.AppendNumber(b, typ, n) }
func (b tlv) count(typ int, n int64) tlv        { return wire.AppendNumber(b, typ, uint64(n)) }
