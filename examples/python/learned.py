"""Learned admission: keep a chunk if it is likely to be asked for again soon.

During the warm-up each router keeps everything, and trains a logistic
regression on its own Interests. It then keeps what the model expects back.
"""

import json
import math
from collections import deque

import cachenet
from cachenet import Chunk, Data, Interest


class Learned(cachenet.Policy):
    """keeps a chunk if a model trained in the warm-up expects it again soon"""

    name = "learned"
    horizon = cachenet.Integer(1000, 1, doc="soon, in Interests at a router")
    threshold = cachenet.Number(0.5, 0, 1, "the least chance to keep a chunk")
    save = cachenet.Text("model", "the start of the saved files' names")

    def __init__(self) -> None:
        self.weights = [0.0, 0.0, 0.0]
        self.clock = 0  # counts this router's Interests
        self.seen: dict[Chunk, tuple[int, int]] = {}  # how often, when last
        self.unlabelled: deque[tuple[int, Chunk, list[float]]] = deque()

    def chance(self, features: list[float]) -> float:
        score = sum(w * x for w, x in zip(self.weights, features))
        return 0.5 + 0.5 * math.tanh(score / 2)

    def arrive(self, interest: Interest) -> bool:
        self.clock += 1
        times, last = self.seen.get(interest.chunk, (0, 0))
        self.seen[interest.chunk] = times + 1, self.clock
        frequency = times * self.horizon / max(self.clock, self.horizon)
        recency = math.exp((last - self.clock) / self.horizon) if times else 0
        features = [1.0, math.log1p(frequency), recency]
        if self.node.warmed_up():
            # The note stays at this router, and comes back in keep.
            interest.note = int(self.chance(features) >= self.threshold)
        else:
            interest.note = 1
            self.unlabelled.append((self.clock, interest.chunk, features))
            if len(self.unlabelled) > self.horizon:
                self.train(*self.unlabelled.popleft())
        return True

    def train(self, then: int, chunk: Chunk, features: list[float]) -> None:
        """Take one gradient step, now that the horizon has passed."""
        came_again = self.seen[chunk][1] > then
        error = came_again - self.chance(features)
        self.weights = [w + 0.05 * error * x
                        for w, x in zip(self.weights, features)]

    def keep(self, interest: Interest, data: Data) -> bool:
        return interest.note == 1

    def run_ended(self) -> None:
        if self.clock > 0:  # Producers have an instance too, but no model.
            path = f"{self.save}-{self.node.name}-seed{self.node.seed}.json"
            with open(path, "w") as file:
                json.dump(self.weights, file)
