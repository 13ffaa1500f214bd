"""Caching policies and evictions in Python, for `cachenet run --python FILE`.

The cachenet binary supplies this module, so there is nothing to install. A
copy on disk only serves editors and type checkers.

The names are those of the Go package policy, in snake_case. Times are in
seconds. Downstream is towards the consumer, upstream towards the producer.
"""

from __future__ import annotations

import json
import math
import operator
import random
import struct
from typing import (Any, ClassVar, Generic, Mapping, NamedTuple, NoReturn,
                    Optional, Sequence, TypeVar, cast)

NO_SLOT = -1
NO_NODE = -1
NO_FACE = -1
MAX_MESSAGE = 1024

_T = TypeVar("_T")


class Chunk(NamedTuple):
    """One chunk of an object. The index counts from 1."""

    object: int
    index: int  # type: ignore[assignment]


class Needs(NamedTuple):
    """What a policy must be told, or be allowed to do."""

    centrality: str = ""  # the metric for Node.centrality, such as "degree"
    domains: bool = False  # refuse a network without domains
    servers: bool = False  # preloaded servers replace the caches, as in cdn
    network: bool = False  # network, producer, send, push, target and direct
    fetch: bool = False  # Node.fetch
    popularity: bool = False  # an oracle: Interest.share and Node.top_share
    holders: bool = False  # an oracle: Node.holds, in sim only


# Parameters. Declare one in the class, and read it as an attribute of self.

class Param(Generic[_T]):
    """A value that a scenario may set. Ranges include both ends."""

    def __init__(self, kind: str, default: object, doc: str, low: float = 0,
                 high: float = 0, options: Sequence[str] = ()) -> None:
        self._declared = {
            "Kind": kind, "Default": str(default), "Doc": doc,
            "Low": str(low), "High": str(high), "Options": list(options)}

    def or_auto(self) -> Param[Optional[_T]]:
        """Make the default "auto", which the policy reads as None."""
        self._declared["Auto"] = "auto"
        return cast("Param[Optional[_T]]", self)

    def __get__(self, instance: object, owner: type) -> _T:
        raise AttributeError("a parameter has a value only on self")


def Number(default: float, low: float = 0, high: float = math.inf,
           doc: str = "") -> Param[float]:
    """Declare a real number."""
    return Param("number", default, doc, low, high)


def Integer(default: int, low: int = 0, high: float = math.inf,
            doc: str = "") -> Param[int]:
    """Declare a whole number."""
    return Param("integer", default, doc, low, high)


def Duration(default: float, low: float = 0, high: float = math.inf,
             doc: str = "") -> Param[float]:
    """Declare a time in seconds, which a scenario writes as 10s or 5ms."""
    return Param("duration", default, doc, low, high)


def Option(default: str, options: Sequence[str], doc: str = "") -> Param[str]:
    """Declare one of a few words."""
    return Param("option", default, doc, options=options)


def Text(default: str, doc: str = "") -> Param[str]:
    """Declare any text, such as the name of a file."""
    return Param("text", default, doc)


# What a user's class overrides.

class _Hooks:
    name: ClassVar[str]  # as in a scenario
    aliases: ClassVar[Sequence[str]] = ()
    # The node and the parameters are set before __init__(self) is called.
    node: Node


class Policy(_Hooks):
    """Decides which chunks a cache keeps. Each node has its own instance.

    The first line of a subclass's docstring is its summary in `cachenet
    policies`. Hooks that it does not override are never called.
    """

    needs: ClassVar[Needs] = Needs()
    # Further names, each with other defaults for some parameters.
    presets: ClassVar[Mapping[str, Mapping[str, object]]] = {}
    # If set, the only evictions that the rule allows, the default first.
    evictions: ClassVar[Sequence[type[Eviction]]] = ()
    # Whether the rule was pieced together from other sources than its paper.
    reconstructed: ClassVar[bool] = False

    def arrive(self, interest: Interest) -> bool:
        """See each Interest at a cache, and say whether to look there."""
        return True

    def serve(self, interest: Interest, data: Data, slot: int) -> None:
        """See the Data that answers here. A producer's slot is NO_SLOT."""

    def forward(self, interest: Interest) -> None:
        """See an Interest go upstream. One keep or abandon follows."""

    def keep(self, interest: Interest, data: Data) -> bool:
        """Say whether to cache Data from upstream."""
        return False

    def abandon(self, interest: Interest) -> None:
        """See the Interest of a PIT entry that ended without Data."""

    def timer(self) -> None:
        """Act at the time set with Node.after."""

    def join(self, first: Interest, interest: Interest) -> None:
        """See an Interest join the PIT entry that first made."""

    def receive_message(self, sender: int, message: bytes) -> None:
        """Take what the same policy at another node has sent."""

    def keep_unsolicited(self, data: Data, target: int, pushed: bool) -> bool:
        """Say whether to cache a pushed copy or a direct answer."""
        return pushed and target == self.node.id

    def chunk_evicted(self, slot: int) -> None:
        """See a chunk leave. The cache still holds it during the call."""

    def cache_parts(self) -> Sequence[int]:
        """Divide the cache into parts, among which Data.part chooses."""
        return [self.node.cache.capacity()]

    def run_ended(self) -> None:
        """Take the last call of the run: the place to save a model."""


class Eviction(_Hooks):
    """Chooses which chunk makes room. A subclass must override victim.

    For each chunk to be kept, the cache calls admit; then victim and remove
    until the chunk fits; then insert. Slots count from 0 and are reused.
    """

    policy: Any  # the Policy, for a class listed in its evictions

    def admit(self, data: Data) -> bool:
        """See the chunk to be inserted, and perhaps refuse it."""
        return True

    def victim(self) -> int:
        """Name the slot to empty. With NO_SLOT the new chunk is not kept."""
        raise NotImplementedError

    def remove(self, slot: int) -> None:
        """See a chunk leave. The cache still holds it during the call."""

    def insert(self, slot: int, data: Data) -> None:
        """See the new chunk fill a slot."""

    def hit(self, slot: int) -> None:
        """See that the chunk in a slot is about to be served."""

    def peek_victim(self, data: Data) -> int:
        """Answer Node.next_victim, which otherwise asks victim."""
        raise NotImplementedError


# What cachenet and this module say to each other. The Go side is in
# policy/python_wire.go, and the two must agree.

_CALLS = (
    "answer refusal new arrive serve forward keep abandon timer join "
    "receive_message keep_unsolicited chunk_evicted cache_parts run_ended "
    "admit victim remove insert hit peek_victim").split()
_ORDERS = {name: i for i, name in enumerate((
    "return fail set after count record send fetch used find chunk evict held "
    "next_victim network route diameter producer push holds").split())}
# A frame is a header, an Interest and a Data, and then a payload.
_INTEREST, _DATA = "QIiiddQ16s?iii?", "QIqIi?d16sii"
_FRAME = struct.Struct("<BIq?qq" + _INTEREST + _DATA)
_CALL, _HANDLE, _NOW, _WARM, _A, _B, _IN, _OUT = 0, 1, 2, 3, 4, 5, 6, 19
_ORDER = struct.Struct("<BIQIqdI")
_NO_CHUNK = Chunk(0, 0)


class _Link:
    """The way to cachenet. The binary replaces it with one that works."""

    frame: list[Any] = []  # of the call in hand
    node_id = NO_NODE  # of the node that is being called

    def tell(self, order: str, handle: int = 0, chunk: Chunk = _NO_CHUNK,
             n: int = 0, x: float = 0, payload: bytes = b"") -> None:
        raise RuntimeError("this works only under `cachenet run --python`")

    def answer(self) -> list[Any]:
        """Wait for the frame that answers the last order."""
        raise NotImplementedError


_link = _Link()


class _Field(Generic[_T]):
    """A field of a packet, which some hooks may set."""

    def __init__(self, at: int, hooks: str = "") -> None:
        self.at, self.hooks = at, hooks.split()

    def __set_name__(self, owner: type, name: str) -> None:
        self.name, self.title = name, f"{owner.__name__}.{name}"

    def __get__(self, packet: Interest | Data, owner: type) -> _T:
        value: _T = packet._frame[self.at]
        return value

    def __set__(self, packet: Interest | Data, value: _T) -> None:
        frame = packet._frame
        if not self.hooks:
            raise AttributeError(f"{self.title} cannot be set")
        if frame is not _link.frame or _CALLS[frame[_CALL]] not in self.hooks:
            raise AttributeError(f"{self.title} can be set only during "
                                 + " or ".join(self.hooks))
        form = {"value": "<d", "tag": "<16s", "note": "<Q", "direct": "<?"}
        try:
            packed = struct.pack(form.get(self.name, "<i"), value)
        except struct.error as error:
            raise ValueError(
                f"{self.title} cannot be {value!r}: {error}") from None
        if self.name == "tag" and len(cast(bytes, value)) > 16:
            raise ValueError("a tag holds at most 16 bytes")
        frame[self.at], = struct.unpack(form.get(self.name, "<i"), packed)
        _link.tell("set", payload=self.title.encode() + b"=" + packed)


# The handles of the nodes whose policies declare Needs(popularity=True).
_know_popularity: set[int] = set()


def _check_popularity(handle: int, what: str) -> None:
    if handle not in _know_popularity:
        raise RuntimeError(
            f"{what} is an oracle, which no real router has; to use it, give "
            "the policy needs = cachenet.Needs(popularity=True)")


class Interest:
    """A request for a chunk, as one node sees it."""

    __slots__ = ("_frame",)

    def __init__(self, frame: list[Any]) -> None:
        self._frame = frame

    @property
    def chunk(self) -> Chunk:
        return Chunk(self._frame[_IN], self._frame[_IN + 1])

    @property
    def share(self) -> float:
        """The object's true share of all requests. It is an oracle."""
        _check_popularity(_link.frame[_HANDLE], "Interest.share")
        return float(self._frame[_IN + 4])

    # The face that it came in by, or NO_FACE after Node.fetch.
    face = _Field[int](_IN + 2)
    # How many caches it has passed.
    below = _Field[int](_IN + 3)
    # The policy's own number, which travels upstream.
    value = _Field[float](_IN + 5, "arrive forward")
    # A whole number from 0 that stays here, for keep and abandon.
    note = _Field[int](_IN + 6, "arrive forward join")
    # 16 bytes that travel upstream. Fewer are padded with zeros.
    tag = _Field[bytes](_IN + 7, "arrive forward")
    # Whether this is the first router on its path.
    from_consumer = _Field[bool](_IN + 8)
    # In keep, how many faces wait for the Data.
    waiting = _Field[int](_IN + 9)
    # The router that it is heading for, or NO_NODE for its producer.
    target = _Field[int](_IN + 10, "arrive")
    # How often it has been given a target.
    detours = _Field[int](_IN + 11)
    # Whether the Data returns by the shortest path to the router that set it.
    direct = _Field[bool](_IN + 12, "arrive")


class Data:
    """A chunk on its way downstream."""

    __slots__ = ("_frame",)

    def __init__(self, frame: list[Any]) -> None:
        self._frame = frame

    @staticmethod
    def of(chunk: Chunk, size: int, part: int = 0) -> Data:
        """Make up a Data, to ask Node.next_victim about."""
        rest = [size, 0, 0, False, 0.0, bytes(16), 0, part]
        return Data([*[0] * _OUT, *chunk, *rest])

    @property
    def chunk(self) -> Chunk:
        return Chunk(self._frame[_OUT], self._frame[_OUT + 1])

    # In bytes.
    size = _Field[int](_OUT + 2)
    # The index of the object's last chunk, or 0 if that is not known.
    last = _Field[int](_OUT + 3)
    # How many caches it has passed since it was served.
    above = _Field[int](_OUT + 4)
    # Whether a cache served it, and not a producer.
    from_cache = _Field[bool](_OUT + 5)
    # The policy's own number and bytes, which travel downstream.
    value = _Field[float](_OUT + 6, "serve keep keep_unsolicited")
    tag = _Field[bytes](_OUT + 7, "serve keep keep_unsolicited")
    # How many links the Interest crossed from here to the node that served.
    hops = _Field[int](_OUT + 8)
    # The part of the cache that keeps it. See Policy.cache_parts.
    part = _Field[int](_OUT + 9, "keep keep_unsolicited")


class Node:
    """The router or producer that a policy or an eviction runs in."""

    def __init__(self, handle: int, facts: Mapping[str, Any],
                 rand: random.Random, needs: Optional[Needs]) -> None:
        self._handle, self._needs = handle, needs
        self.name: str = facts["Name"]
        self.id: int = facts["ID"]  # its place in Network.nodes
        self.seed: int = facts["Seed"]  # the run's, the same at every node
        self.rand = rand  # the node's own stream, fixed by the seed
        self.domain: int = facts["Domain"]
        self.centrality: float = facts["Centrality"]
        self._top_share: float = facts["TopShare"]
        if needs is not None and needs.popularity:
            _know_popularity.add(handle)
        else:
            _know_popularity.discard(handle)
        self.is_producer: bool = facts["IsProducer"]
        self._cache = Cache(self, facts["Capacity"], facts["InBytes"])

    @property
    def top_share(self) -> float:
        """The most popular object's share of all requests. It is an oracle."""
        _check_popularity(self._handle, "Node.top_share")
        return self._top_share

    @property
    def cache(self) -> Cache:
        """The router's content store. A producer has none."""
        if self.is_producer:
            raise RuntimeError(f"{self.name} is a producer, and has no cache; "
                               "test node.is_producer first")
        return self._cache

    def now(self) -> float:
        """Return the workload's time since the run began."""
        return float(_link.frame[_NOW] / 1e9)

    def warmed_up(self) -> bool:
        """Say whether the warm-up is over."""
        return bool(_link.frame[_WARM])

    def after(self, seconds: float) -> None:
        """Ask for one call of Policy.timer, in place of any earlier one."""
        if self._needs is None:
            raise RuntimeError("only a policy has a timer")
        self._tell("after", n=round(max(min(seconds, 4e9), 0) * 1e9))

    def count(self, name: str, n: int = 1) -> None:
        """Add to a counter in the results, except during the warm-up."""
        self._tell("count", n=operator.index(n), payload=name.encode())

    def record(self, name: str, value: float) -> None:
        """Add a point to a series in the results."""
        self._tell("record", x=float(value), payload=name.encode())

    def fail(self, message: str) -> NoReturn:
        """Stop the run with a message, and no traceback."""
        _link.tell("fail", payload=str(message).encode(errors="replace"))
        _link.answer()
        raise SystemExit

    def held(self) -> list[int]:
        """List the slots that hold a chunk."""
        return list(json.loads(self._ask("held")[-1]) or ())

    def next_victim(self, data: Data) -> int:
        """Return the slot to go first if the Data were kept, or NO_SLOT."""
        packed = struct.pack("<" + _DATA, *data._frame[_OUT:_OUT + 10])
        return int(self._ask("next_victim", payload=packed)[_A])

    def network(self) -> Network:
        """Return the network as it is now."""
        self._need("network")
        answer = self._ask("network")
        if answer[-1]:
            _networks[answer[_A]] = Network(answer[_A], json.loads(answer[-1]))
        return _networks[answer[_A]]

    def producer(self, chunk: Chunk) -> int:
        """Return the producer that this node's Interests for a chunk reach."""
        self._need("network")
        return int(self._ask("producer", chunk)[_A])

    def send(self, to: int, message: bytes) -> None:
        """Send up to MAX_MESSAGE bytes to the same policy at another node."""
        self._need("network")
        self._tell("send", n=to, payload=memoryview(message).tobytes())

    def push(self, to: int, chunk: Chunk) -> bool:
        """Send a router a copy, if the chunk is cached here or in hand."""
        self._need("network")
        return bool(self._ask("push", chunk, to)[_A])

    def fetch(self, chunk: Chunk) -> None:
        """Ask upstream for a chunk that is neither held nor awaited."""
        self._need("fetch")
        self._tell("fetch", chunk)

    def holds(self, router: int, chunk: Chunk) -> bool:
        """Say whether a router has a fresh copy of a chunk at this instant."""
        self._need("holders")
        return bool(self._ask("holds", chunk, router)[_A])

    def _need(self, need: str) -> None:
        if self._needs is not None and not getattr(self._needs, need):
            raise RuntimeError("the class must declare "
                               f"needs = cachenet.Needs({need}=True)")

    def _tell(self, order: str, chunk: Chunk = _NO_CHUNK, n: int = 0,
              x: float = 0, payload: bytes = b"") -> None:
        if _link.node_id != self.id:
            raise RuntimeError(f"the node {self.name} is used while another "
                               "is being called; use self.node")
        _link.tell(order, self._handle, chunk, n, x, payload)

    def _ask(self, order: str, chunk: Chunk = _NO_CHUNK, n: int = 0,
             payload: bytes = b"") -> list[Any]:
        self._tell(order, chunk, n, 0, payload)
        return _link.answer()


class Cache:
    """A content store. Its units are bytes or chunks, as its size is given."""

    def __init__(self, node: Node, capacity: int, in_bytes: bool) -> None:
        self._node, self._capacity, self._in_bytes = node, capacity, in_bytes

    def capacity(self) -> int:
        """Return its size in units, which is 0 at a router without a cache."""
        return self._capacity

    def used(self) -> int:
        """Return how many units are taken."""
        return int(self._node._ask("used")[_A])

    def units(self, size: int) -> int:
        """Return the room that a chunk of so many bytes takes."""
        return max(size, 1) if self._in_bytes else 1

    def find(self, chunk: Chunk) -> int:
        """Return the slot that holds a chunk, or NO_SLOT."""
        return int(self._node._ask("find", chunk)[_A])

    def chunk(self, slot: int) -> tuple[Chunk, int]:
        """Return the chunk in a slot, and the units that it takes."""
        answer = self._node._ask("chunk", n=slot)
        return Data(answer).chunk, answer[_A]

    def evict(self, slot: int) -> None:
        """Remove a chunk now."""
        if _CALLS[_link.frame[_CALL]] in ("chunk_evicted", "remove"):
            raise RuntimeError("nothing can be evicted while a chunk leaves")
        self._node._ask("evict", n=slot)


class NetworkNode(NamedTuple):
    name: str
    role: str  # "router", "producer" or "consumer"
    router: int  # the router that it is attached to, or its own index
    users: int
    domain: int
    stub: bool
    located: bool  # whether latitude and longitude are known
    latitude: float
    longitude: float


class Link(NamedTuple):
    a: int
    b: int
    delay: float
    rate: float  # in bits per second, 0 for unlimited
    loss: float
    queue: int
    weight: float  # the routing cost, or 0 for the delay in milliseconds


class CacheInfo(NamedTuple):
    capacity: int
    in_bytes: bool
    policy: str


class Neighbour(NamedTuple):
    node: int
    link: int


class Route(NamedTuple):
    next: int  # the first node after the start, or NO_NODE
    face: int
    hops: int  # -1 if there is no path
    delay: float
    cost: float


class Network:
    """The network at one moment. Nodes and links are numbered from 0."""

    def __init__(self, number: int, facts: Mapping[str, Any]) -> None:
        self._number = number
        self._routes: dict[tuple[int, int], Route] = {}
        self.nodes = tuple(NetworkNode(
            n["Name"], n["Role"], n["Router"], n["Users"], n["Domain"],
            n["Stub"], n["Located"], n["Latitude"], n["Longitude"])
            for n in facts["Nodes"])
        self.links = tuple(Link(
            k["A"], k["B"], k["Delay"] / 1e9, k["Rate"], k["Loss"],
            k["Queue"], k["Weight"]) for k in facts["Links"])
        self.down: tuple[bool, ...] = tuple(facts["Down"])  # by link
        self.caches = tuple(CacheInfo(c["Capacity"], c["InBytes"], c["Policy"])
                            for c in facts["Caches"])  # by node
        self._neighbours = {
            node: tuple(Neighbour(n["Node"], n["Link"]) for n in faces or ())
            for node, faces in enumerate(facts["Neighbours"])}

    def neighbours(self, node: int) -> Sequence[Neighbour]:
        """List a node's neighbours by face, those behind a failed link too."""
        return self._neighbours[node]

    def route(self, start: int, end: int) -> Route:
        """Return the path of least cost, which packets take."""
        if (start, end) not in self._routes:
            _link.tell("route", self._number,
                       payload=struct.pack("<ii", start, end))
            self._routes[start, end] = Route(
                *struct.unpack("<qqqdd", _link.answer()[-1]))
        return self._routes[start, end]

    def diameter(self) -> int:
        """Return the most links between two nodes, by the fewest links."""
        _link.tell("diameter", self._number)
        return int(_link.answer()[_A])


_networks: dict[int, Network] = {}
