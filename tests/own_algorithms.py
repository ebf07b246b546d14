"""Online algorithms as their authors might write them, mistakes included."""

import random

from wkserver import Move


class Stamped:
    """LRU, by a clock and timestamps that never repeat."""

    def __init__(self, classes):
        self.weights = sorted(c.weight for c in classes for _ in range(c.count))
        self.places = [None] * len(self.weights)
        self.used = [0] * len(self.weights)
        self.time = 0

    def serve(self, point):
        self.time += 1
        moves = []
        if point not in self.places:
            i = self.choose()
            moves.append(Move(self.time, self.weights[i], self.places[i], point))
            self.places[i] = point
        self.used[self.places.index(point)] = self.time
        return moves

    def choose(self):
        return min(range(len(self.used)), key=self.used.__getitem__)


class Lightest(Stamped):
    def choose(self):
        return 0


class LeastName(Stamped):
    def choose(self):
        return min(range(len(self.places)), key=lambda i: self.places[i] or "")


class DislikesTwo(Stamped):
    """If its first request is to 2, it moves only the heaviest."""

    def serve(self, point):
        self.first = getattr(self, "first", point)
        return super().serve(point)

    def choose(self):
        return -1 if self.first == "2" else super().choose()


class Seeded(Stamped):
    def __init__(self, classes, seed):
        super().__init__(classes)
        self.rng = random.Random(seed)

    def choose(self):
        return self.rng.randrange(len(self.places))


class Unseeded(Stamped):
    def choose(self):
        return random.SystemRandom().randrange(len(self.places))
