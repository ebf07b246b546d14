"""A program that passes `wkserver conform` for every task but `lp`.

It follows docs/conformance.md, uses the standard library only, and is plain rather than fast.
"""

import json
import math
import random
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations, islice
from typing import NotRequired, TypedDict


class Entry(TypedDict):
    weight: str
    count: NotRequired[int]
    start: NotRequired[str]


class Instance(TypedDict):
    servers: list[Entry]
    requests: list[str]


Move = TypedDict("Move", {"time": int, "weight": str, "from": str | None, "to": str})


class Mass(TypedDict):
    time: int
    weight: str
    point: str
    mass: str


class Stay(TypedDict):
    weight: str
    point: str
    begin: int
    end: int


Reply = dict[str, object]
Places = list[str | None]


def fleet(instance: Instance, factor: Fraction | int = 1) -> dict[str, Places]:
    """By weight, heaviest first, where each server is. An augmentation adds unplaced ones."""
    classes: dict[str, Places] = {}
    for entry in instance["servers"]:
        classes.setdefault(entry["weight"], []).extend([entry.get("start")] * entry.get("count", 1))
    return {w: at + [None] * (math.floor(factor * len(at)) - len(at)) for w, at in classes.items()}


def bring(at: Places, needed: set[str], time: int, weight: str, point: str) -> list[Move]:
    """Unless a server is on the point, bring one that no needed point depends on."""
    if point in at:
        return []
    i = next(i for i, v in enumerate(at) if v not in needed or v in at[:i])
    source, at[i] = at[i], point
    return [{"time": time, "weight": weight, "from": source, "to": point}]


def optimum(instance: Instance) -> Reply:
    """The cheapest way to each configuration. A server need move only on a miss."""
    servers = [(weight, v) for weight, at in fleet(instance).items() for v in at]
    best: dict[tuple[tuple[str, str | None], ...], tuple[Fraction, list[Move]]]
    best = {tuple(servers): (Fraction(0), [])}
    for time, point in enumerate(instance["requests"], start=1):
        before, best = best, {}
        for state, (cost, moves) in before.items():
            options = [(state, cost, moves)] if any(v == point for _, v in state) else []
            for i, (weight, v) in enumerate([] if options else state):
                after = sorted([*state[:i], (weight, point), *state[i + 1 :]], key=str)
                move: Move = {"time": time, "weight": weight, "from": v, "to": point}
                options.append((tuple(after), cost + Fraction(weight), [*moves, move]))
            for new, total, path in options:
                if new not in best or total < best[new][0]:
                    best[new] = total, path
    cost, moves = min(best.values(), key=lambda entry: entry[0])
    return {"cost": cost, "moves": moves}


def check(instance: Instance, moves: list[Move], augmentation: str) -> Reply:
    classes, requests = fleet(instance, Fraction(augmentation)), instance["requests"]
    feasible = all(1 <= move["time"] <= len(requests) for move in moves)
    for time, point in enumerate(requests, start=1):
        for move in (move for move in moves if move["time"] == time):
            at = classes.get(move["weight"], [])
            if move["from"] not in at:
                return {"feasible": False}
            at[at.index(move["from"])] = move["to"]
        feasible &= any(point in at for at in classes.values())
    return {"feasible": feasible, "cost": sum(Fraction(move["weight"]) for move in moves)}


def discretize(
    instance: Instance, masses: list[Mass], scale: str, gap: str, highest_level: int | None = None
) -> Reply:
    return {"stays": list(stage_one(instance, masses, scale, gap, highest_level))}


def stage_one(
    instance: Instance, masses: list[Mass], scale: str, gap: str, highest_level: int | None = None
) -> Iterator[Stay]:
    starts = ((w, v) for w, at in fleet(instance).items() for v in at if v is not None)
    x = {place: {0: Fraction(1)} for place in starts}
    for m in masses:
        x.setdefault((m["weight"], m["point"]), {})[m["time"]] = Fraction(m["mass"])
    s, g, end = Fraction(scale), Fraction(gap), len(instance["requests"]) + 1
    for (weight, point), steps in x.items():
        for level in range(1, (highest_level or math.floor(s)) + 1):
            begin = None
            for time, mass in [*steps.items(), (end, Fraction(0))]:
                if begin is None and s * mass >= level:
                    begin = time
                elif begin is not None and s * mass <= level - g:
                    yield {"weight": weight, "point": point, "begin": begin, "end": time}
                    begin = None


def cover(instance: Instance, stays: list[Stay]) -> Reply:
    return {"stays": (chosen := stage_two(instance, stays)), "cost": price(chosen)}


def price(stays: list[Stay]) -> Fraction:
    return sum((Fraction(stay["weight"]) for stay in stays if stay["begin"]), Fraction(0))


def stage_two(instance: Instance, stays: list[Stay]) -> list[Stay]:
    chosen = []
    for point in dict.fromkeys(instance["requests"]):
        times = [t for t, v in enumerate(instance["requests"], start=1) if v == point]
        best: list[list[Stay]] = [[]]  # The cheapest cover of the point's first i requests.
        for time in times:
            offers = [s for s in stays if s["point"] == point and s["begin"] <= time < s["end"]]
            covers = ([*best[sum(t < s["begin"] for t in times)], s] for s in offers)
            best.append(min(covers, key=price))
        chosen += best[-1]
    return chosen


def rounding(instance: Instance, masses: list[Mass], scale: str, gap: str) -> Reply:
    chosen = stage_two(instance, list(stage_one(instance, masses, scale, gap)))
    return assign(instance, chosen, Fraction(scale) / (1 - Fraction(gap)))


def assign(instance: Instance, chosen: list[Stay], augmentation: Fraction | int) -> Reply:
    classes, moves = fleet(instance, augmentation), []
    for stay in sorted(chosen, key=lambda stay: stay["begin"]):
        weight, time = stay["weight"], stay["begin"]
        busy = {
            s["point"] for s in chosen if s["weight"] == weight and s["begin"] <= time < s["end"]
        }
        moves += bring(classes[weight], busy, time, weight, stay["point"])
    return {"moves": moves, "cost": sum(Fraction(move["weight"]) for move in moves)}


def sharp(instance: Instance, masses: list[Mass], copies: int) -> Reply:
    stays = [s for weight in fleet(instance) for s in keep_copies(instance, masses, copies, weight)]
    return assign(instance, stage_two(instance, stays), copies)


def keep_copies(instance: Instance, masses: list[Mass], copies: int, weight: str) -> list[Stay]:
    """Belady's rule on one class's copies. A request needs the first ⌊C·x⌋ of its point."""
    at, end = fleet(instance)[weight], len(instance["requests"]) + 1
    x = {v: Fraction(1) for v in at if v is not None}
    needs = [[(v, h) for v in x for h in range(copies)]]
    for time, v in enumerate(instance["requests"], start=1):
        changes = (m for m in masses if (m["time"], m["weight"]) == (time, weight))
        x |= {m["point"]: Fraction(m["mass"]) for m in changes}
        needs.append([(v, h) for h in range(math.floor(copies * x.get(v, 0)))])
    held: dict[tuple[str, int], Stay] = {}
    stays = []
    for time, needed in enumerate(needs):
        for copy in [copy for copy in needed if copy not in held]:
            if len(held) == copies * len(at):
                due = {c: min([t for t in range(time, end) if c in needs[t]] + [end]) for c in held}
                held.pop(max(due, key=due.__getitem__))["end"] = time
            held[copy] = {"weight": weight, "point": copy[0], "begin": time, "end": end}
            stays.append(held[copy])
    return stays


def gap(limit: int, classes: int, ratio: int, base: int, points: int) -> Reply:
    def generate(depth: int, within: tuple[int, ...]) -> Iterator[str]:
        for _ in range(base):
            if depth == classes - 1:
                yield from map(str, within)
                continue
            for subset in combinations(within, len(within) // ratio):
                yield from generate(depth + 1, subset)

    servers = [
        {"weight": base ** (classes - 1 - r), "count": points // ratio**r // classes}
        for r in range(classes)
    ]
    requests = islice(generate(0, tuple(range(1, points + 1))), limit)
    return {"instance": {"servers": servers, "requests": list(requests)}}


def vertex_cover(limit: int, edges: list[list[str]], cover: int, weight: int) -> Reply:
    requests = [v for edge in edges for v in edge * weight] * weight
    servers = [{"weight": weight, "count": cover}, {"weight": 1}]
    return {"instance": {"servers": servers, "requests": requests[:limit]}}


class Online:
    """The flow, and for each class K caches of K points, of which the servers follow one."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self.delta = 1 / (2 * len(fleet(instance)))
        self.at = fleet(instance, 2 * len(fleet(instance)))
        self.x: dict[str, dict[str | int, float]] = {}  # An integer is a dummy point.
        for weight, at in self.at.items():
            points = [*dict.fromkeys(v for v in at if v is not None), *range(len(at))]
            self.x[weight] = dict.fromkeys(points[: len(at)], self.delta)
        self.caches = {w: [set(x) for _ in x] for w, x in self.x.items()}
        rng = random.Random(seed)
        self.followed = {w: rng.choice(caches) for w, caches in self.caches.items()}
        self.cost = 0.0

    def serve(self, time: int, request: str) -> Reply:
        weight = "0" if "0" in self.at else self.flow(request)
        if weight != "0":
            self.load(weight, request)
        needed = {v for v in self.followed[weight] if isinstance(v, str) and weight != "0"}
        moves = bring(self.at[weight], needed, time, weight, request)
        return {"moves": moves, "fractional_cost": self.cost}

    def flow(self, point: str) -> str:
        """Move mass to the point, event by event, until a class has δ there; give that class."""
        top = 1 + self.delta  # On each other point, top − x grows by a common factor.
        while not (full := [w for w, x in self.x.items() if x.get(point, 0) > self.delta - 1e-13]):
            others = {w: [v for v in x if v != point] for w, x in self.x.items()}
            pace = {w: float(Fraction(w)) * len(others[w]) for w in others}
            wait = math.inf
            for w, x in self.x.items():
                to_fill = 1 + (self.delta - x.get(point, 0)) / sum(top - x[v] for v in others[w])
                to_empty = top / (top - min(x[v] for v in others[w]))
                wait = min(wait, pace[w] * math.log(min(to_fill, to_empty)))
            for w, x in self.x.items():
                for v in others[w]:
                    moved = (top - x[v]) * math.expm1(wait / pace[w])
                    x[point], x[v] = x.get(point, 0) + moved, x[v] - moved
                    self.cost += float(Fraction(w)) * moved / self.delta
                    if x[v] < 1e-13:
                        del x[v]
        return full[-1]

    def load(self, weight: str, point: str) -> None:
        """Put the point into all caches. No v may be missing from more than 2(1 − x/δ) of them."""
        caches, x = self.caches[weight], self.x[weight]

        def room(v: str | int) -> float:
            return 2 * (1 - x.get(v, 0) / self.delta) - sum(v not in c for c in caches) / len(
                caches
            )

        while lacking := [cache for cache in caches if point not in cache]:
            v = max(sorted(set().union(*caches) - {point}, key=repr), key=room)
            a = next(cache for cache in lacking + caches if v in cache)
            b = a if point not in a else lacking[0]
            u = v if a is b else min(b - a, key=repr)
            a ^= {v} ^ {u}
            b ^= {u, point}


TASKS: dict[str, Callable[..., Reply]] = {
    function.__name__.replace("_", "-"): function
    for function in (optimum, check, discretize, cover, rounding, sharp, gap, vertex_cover)
}


def main() -> None:
    for line in sys.stdin:
        case = json.loads(line)
        task, reply = case.pop("task"), {"id": case.pop("id")}
        if case.pop("version") != 1 or task not in [*TASKS, "online"]:
            sys.exit(f"this program does not know that version of the task {task}")
        if task != "online":
            reply |= TASKS[task](**case)
        elif "instance" in case:
            run = Online(**case)
        else:
            reply |= run.serve(**case)
        print(json.dumps(reply, default=str), flush=True)


if __name__ == "__main__":
    main()
