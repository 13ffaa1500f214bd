package policy

// This file makes Python instances act as policies and evictions.

import (
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
)

// pythonInstance is an instance of a Python class at one node.
type pythonInstance struct {
	run    *pythonRun
	class  *pythonClass
	node   *Node
	handle uint32
}

// newInstance makes an instance. policy is the handle of the policy that an own eviction belongs to, or -1.
func (r *pythonRun) newInstance(c *pythonClass, n *Node, values Values, policy int) *pythonInstance {
	if r == nil {
		n.Fail(errors.New("it is written in Python, so its nodes must be made with the registry that Registry.ForRun returns"))
	}
	if err := r.ensureStarted(n.Seed); err != nil {
		n.Fail(err)
	}
	facts := struct {
		Class, Policy, ID, Domain int
		Name                      string
		Seed                      uint64
		Centrality, TopShare      float64
		IsProducer, InBytes       bool
		Capacity                  int64
		Values                    map[string]string
	}{
		Class: c.Index, Policy: policy, ID: n.ID, Domain: n.Domain, Name: n.Name, Seed: n.Seed,
		Centrality: n.Centrality, TopShare: n.TopShare, IsProducer: n.Cache == nil, Values: map[string]string{},
	}
	if n.Cache != nil {
		facts.Capacity, facts.InBytes = n.Cache.Capacity(), n.Cache.Units(2) == 2
	}
	for _, p := range c.Params {
		switch v := values.byName[p.Name]; {
		case p.Auto != "" && values.IsAuto(p.Name):
		case v.kind == durationKind:
			facts.Values[p.Name] = strconv.FormatFloat(values.Duration(p.Name).Seconds(), 'g', -1, 64)
		default:
			facts.Values[p.Name] = v.text
		}
	}
	i := &pythonInstance{run: r, class: c, node: n, handle: uint32(len(r.instances))}
	r.instances = append(r.instances, i)
	i.call(pythonFrame{call: callNew, payload: i.json(facts)})
	return i
}

func (i *pythonInstance) json(value any) []byte {
	text, err := json.Marshal(value)
	if err != nil {
		i.node.Fail(err)
	}
	return text
}

func (i *pythonInstance) overrides(hook pythonCall) bool { return i.class.Hooks&(1<<hook) != 0 }

// notify calls a hook that returns nothing, if the class overrides it.
func (i *pythonInstance) notify(f pythonFrame) {
	if i.overrides(f.call) {
		i.call(f)
	}
}

// decide calls a hook that says yes or no, if the class overrides it.
func (i *pythonInstance) decide(byDefault bool, f pythonFrame) bool {
	if !i.overrides(f.call) {
		return byDefault
	}
	return i.call(f).n != 0
}

// call calls a hook, carries out its orders, and returns the last, which holds the hook's result.
func (i *pythonInstance) call(f pythonFrame) pythonOrder {
	r, here := i.run, pythonPlace{i, f.call}
	f.handle, f.now, f.warm = i.handle, i.node.Now(), i.node.WarmedUp()
	r.place = here
	err := r.send(&f)
	for err == nil {
		var o pythonOrder
		switch err = r.receive(&o); {
		case err != nil:
		case o.verb == orderReturn:
			return o
		case o.verb == orderSet:
			setField(&f, o.payload)
		case o.verb < orderUsed:
			r.instances[o.handle].obey(&o)
		default:
			answer := r.answer(&o)
			r.place = here // The answer may have called other hooks.
			err = r.send(&answer)
		}
	}
	i.node.Fail(fmt.Errorf("in %s.%s: %w", i.class.Class, f.call, err))
	return pythonOrder{}
}

// pythonPolicy has every optional hook. One that its class lacks does what the node would do without it.
type pythonPolicy struct {
	Base
	*pythonInstance
}

func (p *pythonPolicy) Arrive(in *Interest) bool {
	return p.decide(true, pythonFrame{call: callArrive, in: in})
}

func (p *pythonPolicy) Serve(in *Interest, out *Data, slot Slot) {
	p.notify(pythonFrame{call: callServe, in: in, data: out, a: int64(slot)})
}

func (p *pythonPolicy) Forward(in *Interest) { p.notify(pythonFrame{call: callForward, in: in}) }

func (p *pythonPolicy) Keep(in *Interest, data *Data) bool {
	return p.decide(false, pythonFrame{call: callKeep, in: in, data: data})
}

func (p *pythonPolicy) Abandon(in *Interest) { p.notify(pythonFrame{call: callAbandon, in: in}) }

func (p *pythonPolicy) Timer() {
	if !p.overrides(callTimer) {
		p.node.Fail(fmt.Errorf("it calls node.after, but class %s does not define timer", p.class.Class))
	}
	p.call(pythonFrame{call: callTimer})
}

func (p *pythonPolicy) Join(first, in *Interest) {
	if p.overrides(callJoin) {
		p.call(pythonFrame{call: callJoin, in: first, payload: packer(nil).interest(in)})
	}
}

func (p *pythonPolicy) ReceiveMessage(from int, message []byte) {
	p.notify(pythonFrame{call: callReceiveMessage, a: int64(from), payload: message})
}

func (p *pythonPolicy) KeepUnsolicited(data *Data, target int, pushed bool) bool {
	return p.decide(pushed && target == p.node.ID, pythonFrame{call: callKeepUnsolicited, data: data, a: int64(target), b: oneIf(pushed)})
}

func (p *pythonPolicy) ChunkEvicted(slot Slot) {
	p.notify(pythonFrame{call: callChunkEvicted, a: int64(slot)})
}

func (p *pythonPolicy) CacheParts() (capacities []int64) {
	if !p.overrides(callCacheParts) {
		return []int64{p.node.Cache.Capacity()}
	}
	if result := p.call(pythonFrame{call: callCacheParts}).payload; json.Unmarshal(result, &capacities) != nil || len(capacities) == 0 {
		p.node.Fail(fmt.Errorf("%s.cache_parts returned %s; return 1 to 256 capacities that fit in the cache", p.class.Class, result))
	}
	return capacities
}

func (p *pythonPolicy) RunEnded() {
	if !p.run.dry {
		p.notify(pythonFrame{call: callRunEnded})
	}
}

type pythonEviction struct {
	EvictionBase
	*pythonInstance
}

// pythonPeeker is an eviction whose class defines peek_victim.
type pythonPeeker struct{ *pythonEviction }

func (i *pythonInstance) asEviction() Eviction {
	e := &pythonEviction{pythonInstance: i}
	if i.overrides(callPeekVictim) {
		return pythonPeeker{e}
	}
	return e
}

func (e *pythonEviction) Admit(data *Data) bool {
	return e.decide(true, pythonFrame{call: callAdmit, data: data})
}

func (e *pythonEviction) Victim() Slot { return e.choose(pythonFrame{call: callVictim}) }

func (e *pythonEviction) Remove(slot Slot) { e.notify(pythonFrame{call: callRemove, a: int64(slot)}) }

func (e *pythonEviction) Insert(slot Slot, data *Data) {
	e.notify(pythonFrame{call: callInsert, a: int64(slot), data: data})
}

func (e *pythonEviction) Hit(slot Slot) { e.notify(pythonFrame{call: callHit, a: int64(slot)}) }

func (e pythonPeeker) PeekVictim(data *Data) Slot {
	return e.choose(pythonFrame{call: callPeekVictim, data: data})
}

// choose calls a hook that returns a slot.
func (e *pythonEviction) choose(f pythonFrame) Slot {
	slot := e.call(f).n
	if slot != int64(NoSlot) && !holdsChunk(e.node.Cache, slot) {
		e.node.Fail(fmt.Errorf("%s.%s returned slot %d, which holds no chunk", e.class.Class, f.call, slot))
	}
	return Slot(slot)
}
