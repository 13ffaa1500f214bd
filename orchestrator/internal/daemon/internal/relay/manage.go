package relay

import (
	"bytes"

	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/orchestrator/internal/daemon/internal/ndn"
)

// maxPrefix leaves room in a response, which holds the prefix twice.
const maxPrefix = 4000

// manage answers a command to the forwarder.
func (a *application) manage(name, token []byte) {
	command, refusal := ndn.ParseCommand(name)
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

func (a *application) obey(c *ndn.Command) *ndn.Refusal {
	under := func(prefix string) bool { return c.Register && bytes.HasPrefix(c.Prefix, []byte(prefix)) }
	switch {
	case c.Face != 0 && c.Face != uint64(a.face.ID):
		return &ndn.Refusal{Code: 410, Text: "an application can route only to its own face"}
	case under(wire.CataloguePrefix):
		return &ndn.Refusal{Code: 403, Text: "/cachenet belongs to the lab's producers"}
	case under(ndn.Localhost):
		return &ndn.Refusal{Code: 403, Text: "/localhost is never forwarded"}
	case len(c.Prefix) > maxPrefix:
		return &ndn.Refusal{Code: 414, Text: "the prefix is too long"}
	}
	if err := a.lab.Route(a.face, c); err != nil {
		return &ndn.Refusal{Code: 500, Text: "the lab is ending"}
	}
	return nil
}
