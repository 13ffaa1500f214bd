"""Ports of built-ins, and of the policy in python_probe_test.go."""

from collections import OrderedDict
from typing import Sequence

import cachenet
from cachenet import NO_NODE, NO_SLOT, Chunk, Data, Interest, Needs


class Down(cachenet.Policy):
    name = "py-lcd"

    def keep(self, interest: Interest, data: Data) -> bool:
        return data.above == 0


class Move(Down):
    name = "py-mcd"

    def serve(self, interest: Interest, data: Data, slot: int) -> None:
        if slot != NO_SLOT and interest.below > 0:
            self.node.cache.evict(slot)


class Recent(cachenet.Eviction):
    name = "py-lru"

    def __init__(self) -> None:
        self.slots: OrderedDict[int, None] = OrderedDict()

    def victim(self) -> int:
        return next(iter(self.slots))

    def remove(self, slot: int) -> None:
        del self.slots[slot]

    def insert(self, slot: int, data: Data) -> None:
        self.slots[slot] = None

    def hit(self, slot: int) -> None:
        self.slots.move_to_end(slot)


class Picky(Recent):
    name = "picky"

    def admit(self, data: Data) -> bool:
        self.policy.saw("admit", data.part, self.node.cache.capacity(),
                        self.node.cache.used())
        return data.chunk.object % 7 != 0

    def peek_victim(self, data: Data) -> int:
        return next(reversed(self.slots), NO_SLOT)


class Probe(cachenet.Policy):
    name = "py-probe"
    needs = Needs(centrality="degree", network=True, fetch=True,
                  popularity=True, holders=True)
    evictions = [Picky]
    period = cachenet.Duration(0.05)
    ahead = cachenet.Integer(1)
    step = cachenet.Number(0.5)
    limit = cachenet.Integer(0).or_auto()
    mode = cachenet.Option("a", ["a", "bb"])
    word = cachenet.Text("")

    def __init__(self) -> None:
        n = self.node
        self.sum = 0
        self.routers = [i for i, c in enumerate(n.network().caches)
                        if c.capacity > 0]
        self.peer = self.routers[(n.id + 1) % len(self.routers)]
        self.saw("new", n.id, n.seed, n.domain, n.centrality, n.top_share,
                 n.is_producer, self.limit is None, len(self.mode),
                 *self.word.encode(), *n.name.encode())
        n.after(self.period)

    def saw(self, hook: str, *values: float) -> None:
        self.node.count(hook)
        for value in values:
            self.sum = (self.sum * 31 + int(value * 4096)) % 1_000_000_007

    def saw_interest(self, hook: str, i: Interest) -> None:
        self.saw(hook, i.chunk.object % 1000, i.chunk.index, i.face + 1,
                 i.below, i.share, i.value, i.note, *i.tag, i.from_consumer,
                 i.waiting, i.target + 1, i.detours, i.direct,
                 self.node.warmed_up())

    def saw_data(self, hook: str, d: Data) -> None:
        self.saw(hook, d.chunk.object % 1000, d.chunk.index, d.size, d.last,
                 d.above, d.from_cache, d.value, *d.tag, d.hops, d.part)

    def cache_parts(self) -> Sequence[int]:
        return [self.node.cache.capacity() // 3] * 2

    def arrive(self, interest: Interest) -> bool:
        self.saw_interest("arrive", interest)
        chunk = interest.chunk
        if interest.from_consumer and self.node.holds(self.peer, chunk):
            interest.target, interest.direct = self.peer, chunk.index == 1
        return chunk.object % 11 != 0

    def forward(self, interest: Interest) -> None:
        interest.value += self.step
        interest.note, interest.tag = 5, bytes([self.node.id, 61])
        self.saw_interest("forward", interest)

    def join(self, first: Interest, interest: Interest) -> None:
        first.note += 1
        self.saw_interest("join", interest)

    def abandon(self, interest: Interest) -> None:
        self.saw_interest("abandon", interest)

    def serve(self, interest: Interest, data: Data, slot: int) -> None:
        self.saw_data("serve", data)
        data.value, data.tag = interest.value, interest.tag
        if slot != NO_SLOT and data.chunk.object % 5 == 0:
            self.node.cache.evict(slot)

    def keep(self, interest: Interest, data: Data) -> bool:
        n, chunk = self.node, data.chunk
        self.saw_interest("keep", interest)
        data.part = chunk.index % 2
        self.saw_data("keep", data)
        self.saw("keep", n.next_victim(data) + 1, n.producer(chunk),
                 n.next_victim(Data.of(Chunk(1, 9), 10, 1)) + 1,
                 n.cache.find(chunk) + 1, n.cache.units(data.size))
        if interest.from_consumer and chunk.index + self.ahead <= data.last:
            n.fetch(Chunk(chunk.object, chunk.index + self.ahead))
        return True

    def chunk_evicted(self, slot: int) -> None:
        chunk, units = self.node.cache.chunk(slot)
        self.saw("chunk_evicted", units, self.node.id == 0
                 and self.node.push(self.peer, chunk))

    def keep_unsolicited(self, data: Data, target: int, pushed: bool) -> bool:
        self.saw_data("keep_unsolicited", data)
        return pushed or target == self.node.id + 1

    def timer(self) -> None:
        n, network = self.node, self.node.network()
        route = network.route(n.id, self.peer)
        link = network.links[network.neighbours(n.id)[0].link]
        self.saw("timer", n.now(), route.next - NO_NODE, route.face + 1,
                 route.hops + 1, route.delay, route.cost,
                 network.diameter(), *network.down, link.a, link.b, link.delay,
                 link.loss, len(network.nodes[n.id].role), *n.held())
        n.send(self.peer, bytes([n.id, 0, 255]))
        n.record("sum", self.sum)
        n.after(self.period)

    def receive_message(self, sender: int, message: bytes) -> None:
        self.saw("receive_message", sender, *message)

    def run_ended(self) -> None:
        self.node.count("run_ended", self.sum)
