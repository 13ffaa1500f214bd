"""The interpreter's main loop: it answers cachenet's calls, one at a time."""

from __future__ import annotations

import base64
import io
import json
import operator
import os
import random
import signal
import struct
import sys
import threading
import traceback
from types import FrameType
from typing import Any, Callable, NoReturn, Optional

import cachenet
import cachenet_loader as loader
from cachenet import (_A, _B, _CALL, _CALLS, _FRAME, _HANDLE, _IN, _INTEREST,
                      _NO_CHUNK, _ORDER, _ORDERS, Chunk, Data, Interest)
from cachenet_process import Mailboxes, end_with_cachenet, leave

ANSWER, REFUSAL, NEW = (_CALLS.index(c) for c in ("answer", "refusal", "new"))
NO, YES = (_ORDER.pack(0, 0, 0, 0, n, 0, 0) for n in (0, 1))

Frame = list[Any]


def returning(n: int = 0, payload: bytes = b"") -> bytes:
    return _ORDER.pack(0, 0, 0, 0, n, 0, len(payload)) + payload


def decision(result: object) -> bytes:
    if result is None:
        raise loader.Mistake("it returned None; return True or False")
    return YES if result else NO


def nothing(result: object) -> bytes:
    if result is not None:
        raise loader.Mistake(f"it returned {result!r}, but this hook decides "
                             "nothing; return None")
    return NO


def slot(result: Any) -> bytes:
    try:
        return returning(operator.index(result))
    except (TypeError, struct.error):
        raise loader.Mistake(f"it returned {result!r}; return a slot, or "
                             "cachenet.NO_SLOT") from None


def capacities(result: Any) -> bytes:
    sizes = [operator.index(size) for size in result]
    return returning(payload=json.dumps(sizes).encode())


def joining(f: Frame) -> Interest:
    return Interest([*f[:_IN], *struct.unpack("<" + _INTEREST, f[-1])])


# How each hook is called on an instance, and its result encoded.
HOOKS: dict[str, Callable[[Any, Frame], bytes]] = {
    "arrive": lambda p, f: decision(p.arrive(Interest(f))),
    "serve": lambda p, f: nothing(p.serve(Interest(f), Data(f), f[_A])),
    "forward": lambda p, f: nothing(p.forward(Interest(f))),
    "keep": lambda p, f: decision(p.keep(Interest(f), Data(f))),
    "abandon": lambda p, f: nothing(p.abandon(Interest(f))),
    "timer": lambda p, f: nothing(p.timer()),
    "join": lambda p, f: nothing(p.join(Interest(f), joining(f))),
    "receive_message": lambda p, f: nothing(p.receive_message(f[_A], f[-1])),
    "keep_unsolicited": lambda p, f: decision(
        p.keep_unsolicited(Data(f), f[_A], bool(f[_B]))),
    "chunk_evicted": lambda p, f: nothing(p.chunk_evicted(f[_A])),
    "cache_parts": lambda p, f: capacities(p.cache_parts()),
    "run_ended": lambda p, f: nothing(p.run_ended()),
    "admit": lambda e, f: decision(e.admit(Data(f))),
    "victim": lambda e, f: slot(e.victim()),
    "remove": lambda e, f: nothing(e.remove(f[_A])),
    "insert": lambda e, f: nothing(e.insert(f[_A], Data(f))),
    "hit": lambda e, f: nothing(e.hit(f[_A])),
    "peek_victim": lambda e, f: slot(e.peek_victim(Data(f))),
}


class Link(cachenet._Link):
    def __init__(self, spin: bool) -> None:
        self.mailboxes = Mailboxes(spin)
        self.thread = threading.get_ident()
        # Orders that need no answer leave with the next one that does.
        self.unsent = b""
        self.classes: list[loader.Class] = []
        self.instances: list[Any] = []
        self.node_ids: list[int] = []
        self.streams: dict[int, random.Random] = {}
        self.hooks = {_CALLS.index(name): h for name, h in HOOKS.items()}

    def tell(self, order: str, handle: int = 0, chunk: Chunk = _NO_CHUNK,
             n: int = 0, x: float = 0, payload: bytes = b"") -> None:
        if threading.get_ident() != self.thread:
            raise RuntimeError("only the thread that runs the hooks may use "
                               "a node, a cache or the network")
        self.unsent += _ORDER.pack(
            _ORDERS[order], handle, *chunk, n, x, len(payload)) + payload

    def answer(self) -> Frame:
        """Send what is unsent, and serve calls until an answer comes."""
        outer = self.frame, self.node_id
        hooks, instances, node_ids = self.hooks, self.instances, self.node_ids
        send, receive = self.mailboxes.send, self.mailboxes.receive
        unpack, size = _FRAME.unpack_from, _FRAME.size
        while True:
            send(self.unsent)
            self.unsent = b""
            message = receive()
            frame = [*unpack(message), message[size:]]
            call, handle = frame[_CALL], frame[_HANDLE]
            if call <= REFUSAL:
                break
            self.frame = frame
            try:
                if call == NEW:
                    result = self.new(frame)
                else:
                    self.node_id = node_ids[handle]
                    result = hooks[call](instances[handle], frame)
            except BaseException as error:
                self.fail(error)
            self.unsent += result
        self.frame, self.node_id = outer
        if call == REFUSAL:
            raise ValueError(frame[-1].decode())
        return frame

    def new(self, frame: Frame) -> bytes:
        """Make the instance of a policy or an eviction for one node."""
        facts = json.loads(frame[-1])
        cls = self.classes[facts["Class"]]
        self.node_id = facts["ID"]
        if self.node_id not in self.streams:
            seed = f"{facts['Seed']} {self.node_id}"
            if not self.streams:
                # Emulated nodes must not all draw the same numbers.
                random.seed("shared " + seed)
            self.streams[self.node_id] = random.Random(seed)
        instance: Any = object.__new__(cls)
        needs = cls.needs if issubclass(cls, cachenet.Policy) else None
        if facts["Policy"] >= 0:
            instance.policy = self.instances[facts["Policy"]]
            needs = instance.policy.needs
        instance.node = cachenet.Node(
            frame[_HANDLE], facts, self.streams[self.node_id], needs)
        for name, param in loader.params(cls):
            kind, text = param._declared["Kind"], facts["Values"].get(name)
            read = {"integer": int, "number": float, "duration": float}
            setattr(instance, name, None if text is None
                    else read.get(str(kind), str)(text))
        self.instances.append(instance)
        self.node_ids.append(self.node_id)
        instance.__init__()
        return NO

    def fail(self, error: BaseException) -> NoReturn:
        """Give cachenet the traceback, without the frames of its own code."""
        if isinstance(error, loader.Mistake):
            text = str(error)
        else:
            report = traceback.TracebackException.from_exception(error)
            report.stack[:] = users(report.stack)
            text = "an exception was raised\n" + "".join(report.format())
        self.unsent = b""
        self.tell("fail", payload=text.rstrip().encode(errors="replace"))
        self.mailboxes.send(self.unsent)
        leave()


def users(stack: traceback.StackSummary) -> list[traceback.FrameSummary]:
    return [f for f in stack
            if not f.filename.startswith(("<cachenet", "<string>"))][-12:]


def show_place(_: int, frame: Optional[FrameType]) -> None:
    lines = traceback.format_list(users(traceback.extract_stack(frame)))
    os.write(2, "".join(lines).encode(errors="replace"))


def main(start: dict[str, Any]) -> None:
    end_with_cachenet()
    signal.signal(signal.SIGUSR1, show_place)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True, errors="backslashreplace")
    link = cachenet._link = Link(start["Spin"])
    random.seed(start["Seed"])
    files = {f["Path"]: base64.b64decode(f["Source"] or "")
             for f in start["Files"]}
    try:
        classes = [loader.describe(cls, link.classes)
                   for path, source in files.items()
                   for cls in loader.load(path, source)]
        link.unsent = returning(payload=json.dumps({
            "Interpreter": sys.executable, "Digest": loader.digest(files),
            "Classes": classes}).encode())
    except BaseException as error:
        link.fail(error)
    link.answer()  # Its answer says that the run is over.
