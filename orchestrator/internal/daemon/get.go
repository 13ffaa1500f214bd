package daemon

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
)

const (
	// outsideWindow is how many segments of an application's object are asked for at once.
	outsideWindow = 32
	maxWindow     = 1024
	// maxSegments bounds what an application's FinalBlockId can have a get take on.
	maxSegments = 1 << 20
)

// fetch is one get.
type fetch struct {
	*daemon
	getter *Getter
	flags  wire.Flags
	window int
}

func (d *daemon) get(ctx context.Context, r *lab.Request) (*lab.Fetched, error) {
	node, err := d.node(r.Node)
	if err != nil {
		return nil, err
	}
	name, chunks, err := d.object(r.Object)
	if err != nil {
		return nil, err
	}
	d.mu.Lock()
	settings := d.configs[node].Consumer
	d.mu.Unlock()
	f := &fetch{daemon: d, getter: d.relay.Getter(node, settings.Timeout, settings.Retries)}
	defer f.getter.Close()
	if r.Fresh {
		f.flags = wire.MustBeFresh
	}
	fetched, began := &lab.Fetched{Name: URI(name)}, time.Now()
	if chunks > 0 {
		f.window, fetched.Chunks = cmp.Or(r.Window, settings.Window), make([]lab.Chunk, chunks)
		err = f.segments(ctx, name, fetched.Chunks)
	} else {
		f.window = cmp.Or(r.Window, outsideWindow)
		err = f.discover(ctx, name, fetched)
	}
	fetched.LatencyMS = milliseconds(time.Since(began))
	for _, chunk := range fetched.Chunks {
		if fetched.Bytes += chunk.Bytes; chunk.Hops >= fetched.Hops {
			fetched.ServedBy, fetched.Hops = chunk.ServedBy, chunk.Hops
		}
	}
	if ctx.Err() == nil {
		d.trace(node, fetched, err)
	}
	return fetched, err
}

// object reads a number or a name. It gives the number of chunks for a whole object of the
// catalogue, and otherwise 0.
func (d *daemon) object(text string) (name []byte, chunks uint32, err error) {
	number, notNumber := strconv.ParseUint(text, 10, 64)
	if notNumber != nil {
		if !strings.Contains(text, "/") {
			return nil, 0, badinput.Errorf("%q is neither an object's number nor an NDN name; write one such as 1 or /video/seg=0", text)
		}
		if name, err = parseName(text); err != nil {
			return nil, 0, err
		}
		if len(name) == 0 || bytes.HasPrefix(name, []byte(localhost)) {
			return nil, 0, badinput.Errorf("%s cannot be fetched across a lab; give the name of an object", text)
		}
		first, inCatalogue := objectNamed(name)
		if !inCatalogue {
			return name, 0, nil
		}
		number = first.Chunk.Object
	}
	request, err := d.catalogue.find(number)
	if err != nil {
		return nil, 0, err
	}
	own, _, _ := cutSegment(wire.AppendName(nil, d.catalogue.producerOf(number), policy.Chunk{Object: number, Index: 1}))
	if name != nil && !bytes.Equal(name, own) {
		return nil, 0, badinput.Errorf("object %d is %s, not %s", number, URI(own), text)
	}
	return own, request.Chunks(), nil
}

// discover fetches the Data of a name or, if the name is a prefix, all segments of the object that
// answers to it. Metadata is followed to the version that it names.
func (f *fetch) discover(ctx context.Context, name []byte, fetched *lab.Fetched) error {
	flags := f.flags | wire.CanBePrefix
	if _, _, exact := cutSegment(name); exact {
		flags = f.flags
	}
	first, err := f.getter.Ask(ctx, name, flags)
	if err != nil {
		return err
	}
	if version, ok := Version(name, first.Raw); ok {
		if first, err = f.getter.Ask(ctx, version, f.flags|wire.CanBePrefix); err != nil {
			return err
		}
	}
	object, segment, ok := cutSegment(first.Raw.Name)
	if !ok || len(first.Raw.Name) <= len(name) || first.Last != 0 && segment >= uint64(first.Last) {
		fetched.Name, fetched.Chunks = URI(first.Raw.Name), []lab.Chunk{f.describe(&first)}
		return nil
	}
	got, count := map[uint64]lab.Chunk{segment: f.describe(&first)}, first.Last
	if count == 0 {
		if count, err = f.findEnd(ctx, object, got); err != nil {
			return err
		}
	}
	if count > maxSegments {
		return fmt.Errorf("%s has %d segments, and the limit is %d; ask for them one by one", URI(object), count, maxSegments)
	}
	fetched.Name, fetched.Chunks = URI(object), make([]lab.Chunk, count)
	for i := range fetched.Chunks {
		fetched.Chunks[i] = got[uint64(i)]
	}
	return f.segments(ctx, object, fetched.Chunks)
}

// findEnd adds an object's segments to got, in order, until one has a FinalBlockId, and returns the
// number of segments. It asks in rounds that double up to the window, so few Interests pass the end.
func (f *fetch) findEnd(ctx context.Context, object []byte, got map[uint64]lab.Chunk) (count uint32, err error) {
	type result struct {
		segment uint64
		answer  Answer
		err     error
	}
	var asking sync.WaitGroup
	defer asking.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for next, size := uint64(0), 1; count == 0; size = min(2*size, f.window, maxWindow) {
		if next > maxSegments {
			return 0, fmt.Errorf("none of the first %d segments of %s has a FinalBlockId", maxSegments, URI(object))
		}
		var round []chan result
		for ; len(round) < size; next++ {
			if _, ok := got[next]; !ok {
				done, segment := make(chan result, 1), next
				round = append(round, done)
				asking.Go(func() {
					answer, err := f.askSegment(ctx, object, segment)
					done <- result{segment, answer, err}
				})
			}
		}
		for _, done := range round {
			r := <-done
			if r.err != nil {
				return 0, fmt.Errorf("%w, and no segment before it has a FinalBlockId that says where the object ends", r.err)
			}
			got[r.segment], count = f.describe(&r.answer), cmp.Or(count, r.answer.Last)
			if count != 0 && r.segment+1 >= uint64(count) {
				break
			}
		}
	}
	return count, nil
}

func (f *fetch) askSegment(ctx context.Context, object []byte, segment uint64) (Answer, error) {
	return f.getter.Ask(ctx, wire.AppendNumber(slices.Clone(object), typeSegment, segment), f.flags)
}

// segments fetches, in order, those of an object's chunks that are not yet filled in.
func (f *fetch) segments(ctx context.Context, object []byte, chunks []lab.Chunk) error {
	group, asking := errgroup.WithContext(ctx)
	group.SetLimit(min(f.window, maxWindow))
	for i := 0; i < len(chunks) && asking.Err() == nil; i++ {
		group.Go(func() error {
			if chunks[i].Name != "" || asking.Err() != nil {
				return asking.Err()
			}
			answer, err := f.askSegment(asking, object, uint64(i))
			if err == nil {
				chunks[i] = f.describe(&answer)
			}
			return err
		})
	}
	return cmp.Or(group.Wait(), ctx.Err())
}

func (f *fetch) describe(a *Answer) lab.Chunk {
	outcomes := [...]string{wire.ProducerHit: "producer", wire.CacheHit: "cache", wire.Aggregated: "aggregated"}
	chunk := lab.Chunk{
		Name: URI(a.Raw.Name), Outcome: outcomes[a.Outcome],
		Hops: int(a.Hops), LatencyMS: milliseconds(a.Latency), Bytes: a.Size, Retransmissions: a.Retransmissions,
	}
	if a.Server >= 0 && int(a.Server) < len(f.graph.Nodes) { // A program in a node can put any frame on a link.
		chunk.ServedBy = f.graph.Nodes[a.Server].Name
	}
	return chunk
}
