"""The exact competitive ratio of an algorithm, or of the best one, on a given number of points."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from wkserver import limits
from wkserver.algorithms.dispatch import Algorithm, resolve
from wkserver.budget import Budget, Progress
from wkserver.display import counted, exact, short_repr
from wkserver.errors import InputError, LimitError
from wkserver.exact import RationalLike, augmentation_factor, in_units, whole_number
from wkserver.instance import Instance, Point
from wkserver.online.own import OwnAlgorithm
from wkserver_proofs.checkers.game import Board, Game, RatioCertificate, Strategy
from wkserver_proofs.checkers.ratio import check_ratio
from wkserver_proofs.games.board import explore
from wkserver_proofs.games.choices import View, free_rules, machine_rules
from wkserver_proofs.games.reading import BUILT_IN, Reader, Requests, name_of
from wkserver_proofs.games.solving import Ratio, solve_game

MAX_STATES = 1_000_000

_POINTS = 12
_CONFIGURATIONS = 3_000
_WEIGHT_UNITS = 10_000
_REPLAYED = 2_000


@short_repr
@dataclass(frozen=True)
class RatioResult:
    """A competitive ratio on exactly so many `points`. On more points it is only a lower bound."""

    algorithm: str | None
    """None for the best of all deterministic algorithms."""
    ratio: Ratio
    """`math.inf` if it is unbounded."""
    certified: bool
    """Whether there are no `faults`, and nothing is `assumed`."""
    points: int
    states: int
    servers: Instance
    """The optimum's, with no requests."""
    augmentation: Fraction
    prefix: tuple[Point, ...]
    cycle: tuple[Point, ...]
    """Repeated after the `prefix`, it attains an algorithm's ratio in the limit."""
    assumed: str | None
    faults: tuple[str, ...]
    """What the checker found wrong with the certificate. Any of these is a fault of wkserver's."""
    certificate: RatioCertificate = field(repr=False, compare=False)

    def instance(self, rounds: int) -> Instance:
        """The optimum's servers, with the prefix and so many rounds of the cycle."""
        if not self.cycle:
            raise InputError("there is no worst cycle, as no algorithm was named or its ratio is 0")
        limits.require_at_most(limits.REQUESTS, rounds * len(self.cycle), "requests")
        return replace(self.servers, requests=self.prefix + self.cycle * rounds)


def competitive_ratio(
    servers: str,
    points: int,
    algorithm: Algorithm | None = None,
    *,
    augmentation: RationalLike = 1,
    max_states: int = MAX_STATES,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> RatioResult:
    """The least c with cost ≤ c × optimum + a constant, for all requests to so many points.

    Args:
        servers: Like "1@5,1@1". They start unplaced, and must be fewer than the points.
        points: How many there are. An algorithm knows them as "1", "2", …
        algorithm: "lru", "fifo", "work-function", or one's own as `solve` takes it. It must be
            deterministic, with finitely many states. With none, the result is the best ratio
            that any deterministic algorithm has.
        augmentation: The algorithm gets ⌊augmentation·k_j⌋ servers in class j, the optimum k_j.
        max_states: A larger game raises `LimitError`, as does one that would need over 4 GB.
        time_limit: After so many seconds the search raises `UndecidedError`.
        progress: Is told how far the search has come.

    Returns:
        The ratio, with certificates for both bounds that `check_ratio` has checked.

    Example:
        >>> print(competitive_ratio("1@5,1@1", points=3).ratio)
        11/3
        >>> print(competitive_ratio("1@5,1@1", 3, "fifo").ratio)
        9/2
    """
    offline = Instance.of(servers)
    online = offline.augmented(augmentation)
    unit, weights = in_units(offline.weights)
    game = Game(whole_number(points, "points"), tuple(weights), offline.counts, online.counts, None)
    _require_playable(game)
    if whole_number(max_states, "max_states") < 1:
        raise InputError(f"max_states must be at least 1, but is {max_states}")
    budget = Budget(math.inf if time_limit is None else time_limit, progress)

    name = assumed = None
    if algorithm is None:
        board, payments = explore(game, free_rules(game), max_states, budget)
        ratio, potential, strategy = solve_game(board.successors, payments, budget)
        certificate = RatioCertificate(game, ratio, board, potential, strategy)
    else:
        own = _deterministic(algorithm)
        reader = Reader(own, online.classes, game.points, unit)
        certificate = _play_against(reader, game, max_states, budget)
        name = own.name
        assumed = reader.assumption()

    budget.report("checking the certificates", 0, 1)
    faults = tuple(check_ratio(certificate))
    return RatioResult(
        algorithm=name,
        ratio=certificate.ratio,
        certified=not faults and assumed is None,
        points=game.points,
        states=len(certificate.board.states),
        servers=offline,
        augmentation=augmentation_factor(augmentation),
        prefix=tuple(map(name_of, certificate.prefix)),
        cycle=tuple(map(name_of, certificate.cycle)),
        assumed=assumed,
        faults=faults,
        certificate=certificate,
    )


def _play_against(reader: Reader, game: Game, max_states: int, budget: Budget) -> RatioCertificate:
    """Solve the game for one algorithm, and try the worst cycle on the algorithm itself."""
    machine, paths = reader.read(budget)
    rules, views = machine_rules(machine, game.points)
    board, payments = explore(game, rules, max_states, budget)
    ratio, potential, strategy = solve_game(board.successors, payments, budget)
    certificate = RatioCertificate(game._replace(machine=machine), ratio, board, potential)
    if strategy is None:
        return certificate
    state, cycle = _cycle(board, views, strategy)
    reader.test(machine, paths[state] + cycle * (3 + _REPLAYED // len(cycle)))
    return replace(certificate, prefix=paths[state], cycle=cycle)


def _require_playable(game: Game) -> None:
    servers = sum(game.online_counts)
    if game.points <= servers:
        raise InputError(
            f"points must be more than the algorithm's {counted(servers, 'server(s)')}, "
            f"not {game.points}: with a server for each point, nothing need ever move again"
        )
    limits.require_at_most(_POINTS, game.points, "points")
    if game.weights[0] > _WEIGHT_UNITS:
        raise LimitError(
            f"the heaviest weight is {exact(game.weights[0])} times the weights' greatest common "
            f"divisor, which is past the limit of {_WEIGHT_UNITS:,}; take rounder or closer weights"
        )
    sets = [sum(math.comb(game.points, i) for i in range(count + 1)) for count in game.counts]
    limits.require_at_most(_CONFIGURATIONS, math.prod(sets), "ways to place the optimum's servers")


def _deterministic(algorithm: Algorithm) -> OwnAlgorithm:
    found = resolve(algorithm)
    if not isinstance(found, str):
        return found
    if found not in BUILT_IN:
        raise InputError(
            f"{found} is not a deterministic online algorithm, so it has no exact ratio here. "
            f"Take one of {', '.join(BUILT_IN)}, or let `wkserver hunt` search for its worst case"
        )
    return OwnAlgorithm(found, BUILT_IN[found])


def _cycle(board: Board, views: list[View], strategy: Strategy) -> tuple[int, Requests]:
    """A state of the machine, and the strategy's cycle from there, with the renamings undone."""
    position = start = int(np.flatnonzero(strategy.requests >= 0)[0])
    view = views[board.states[start]]
    real = view.points
    requests: list[int] = []
    while not requests or (position, real) != (start, view.points):
        i = strategy.requests[position]
        requests.append(real[i])
        (choice,) = board.rules.choices[board.states[position]][i]
        renaming = choice.renamings[board.renamings[i, 0, position]]
        real = tuple(real[renaming.index(v)] for v in range(len(real)))
        position = int(board.successors[i, 0, position])
    length = len(requests)
    period = next(p for p in range(1, length + 1) if requests[:p] * (length // p) == requests)
    return view.state, tuple(requests[:period])
