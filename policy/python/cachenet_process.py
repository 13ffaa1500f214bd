"""The interpreter's tie to cachenet. policy/python_unix.go explains it."""

from __future__ import annotations

import fcntl
import mmap
import os
import select
import signal
import sys
import threading
from typing import NoReturn

WAKE_US_FD, WAKE_THEM_FD, LIFELINE_FD, MEMORY_FD = 3, 4, 5, 6
# A mailbox begins with the words turn, size, more and asleep.
MAILBOX, HEADER = 1 << 16, 16
ROOM = MAILBOX - HEADER
IN_TURN, IN_SIZE, IN_MORE, WE_SLEEP = range(4)
OUT_TURN, OUT_SIZE, OUT_MORE, THEY_SLEEP = range(MAILBOX // 4, MAILBOX)[:4]
OUT = MAILBOX + HEADER
SPINS, MAX_SPIN_PAUSE = range(2000), 1024


class Mailboxes:
    def __init__(self, spin: bool) -> None:
        self.memory = mmap.mmap(MEMORY_FD, 2 * MAILBOX)
        self.words = memoryview(self.memory).cast("I")
        self.spin, self.spin_pause, self.until_spin = spin, 0, 0
        self.turn = 0
        # Taking a lock makes earlier stores visible before later loads.
        self.fence = threading.Lock()
        for fd in WAKE_US_FD, WAKE_THEM_FD:
            os.set_inheritable(fd, False)

    def send(self, message: bytes, more: bool = False) -> None:
        while len(message) > ROOM:
            self.send(message[:ROOM], True)
            self.receive()
            message = message[ROOM:]
        words, size = self.words, len(message)
        self.memory[OUT:OUT + size] = message
        words[OUT_SIZE], words[OUT_MORE] = size, more
        words[OUT_TURN] = self.turn ^ 1
        self.fence.acquire()
        self.fence.release()
        if words[THEY_SLEEP] or not self.spin:
            try:
                os.write(WAKE_THEM_FD, b".")
            except BrokenPipeError:
                leave()

    def receive(self) -> bytes:
        words, seen = self.words, self.turn
        if not self.spin:
            self.read()
        elif self.until_spin:
            self.until_spin -= 1
            self.sleep()
        else:
            for _ in SPINS:
                if words[IN_TURN] != seen:
                    self.spin_pause >>= 1
                    break
            else:
                self.spin_pause = min(2 * self.spin_pause + 1, MAX_SPIN_PAUSE)
                self.until_spin = self.spin_pause
                self.sleep()
        self.turn = seen ^ 1
        message = self.memory[HEADER:HEADER + words[IN_SIZE]]
        if words[IN_MORE]:
            self.send(b"")
            message += self.receive()
        return message

    def sleep(self) -> None:
        self.words[WE_SLEEP] = 1
        with self.fence:
            while self.words[IN_TURN] == self.turn:
                self.read()
        self.words[WE_SLEEP] = 0

    def read(self) -> None:
        if not os.read(WAKE_US_FD, 256):
            leave()


def leave() -> NoReturn:
    """End at once, whatever exceptions the user's code would catch."""
    try:
        sys.stdout.flush()
        sys.stderr.flush()
    finally:
        os._exit(1)


def end_with_cachenet() -> None:
    """Have this process group killed when the lifeline closes."""
    if sys.platform == "linux":
        # The kernel does it, so it works in a call that never returns too.
        fcntl.fcntl(LIFELINE_FD, fcntl.F_SETOWN, -os.getpgrp())
        fcntl.fcntl(LIFELINE_FD, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(LIFELINE_FD, fcntl.F_SETFL, os.O_ASYNC)
    else:
        def watch() -> None:
            os.read(LIFELINE_FD, 1)
            os.killpg(0, signal.SIGKILL)
        threading.Thread(target=watch, daemon=True).start()
    if select.select([LIFELINE_FD], [], [], 0)[0]:
        leave()
