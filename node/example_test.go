package node_test

import (
	"fmt"
	"log"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// printer is a Driver that prints what its node sends, and remembers the last packet.
type printer struct{ last wire.Packet }

func (d *printer) Send(face int, arrival time.Duration, p *wire.Packet) {
	d.last = *p
	kind := map[wire.Kind]string{wire.Interest: "Interest", wire.Data: "Data"}[p.Kind]
	fmt.Printf("%s for object %d leaves by face %d, and arrives at %v\n", kind, p.Chunk.Object, face, arrival)
}

func (*printer) SetTimer(time.Duration)            {}
func (*printer) Clock() time.Duration              { return 0 }
func (*printer) NextRequest(*traffic.Request) bool { return false }

// Drive one router by hand. Face 0 leads to a consumer and face 1 to the producer.
func Example() {
	driver := new(printer)
	router, err := node.New(&node.Config{
		Name:   "r1",
		Role:   topo.Router,
		Faces:  []node.Face{{Delay: time.Millisecond}, {Delay: 10 * time.Millisecond}},
		Routes: node.Routes{Producers: []int32{1}},
		Policy: node.Policy{Name: "lce"},
		Cache:  node.Cache{Size: 100},
	}, policy.Builtin(), driver, nil)
	if err != nil {
		log.Fatal(err)
	}
	router.Wake(0)

	ask := func(now time.Duration, nonce uint32) {
		router.Receive(now, 0, &wire.Packet{
			Kind: wire.Interest, Flags: wire.Counted, Chunk: policy.Chunk{Object: 7, Index: 1}, Nonce: nonce, LifetimeMS: 4000,
		})
	}
	ask(0, 1)
	data := driver.last
	data.Kind = wire.Data
	router.Receive(20*time.Millisecond, 1, &data)
	ask(time.Second, 2)
	fmt.Println("cache hits:", router.Counters().CacheHits)
	// Output:
	// Interest for object 7 leaves by face 1, and arrives at 10ms
	// Data for object 7 leaves by face 0, and arrives at 21ms
	// Data for object 7 leaves by face 0, and arrives at 1.001s
	// cache hits: 1
}
