"""From an algorithm's name to its result."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Unpack

from wkserver.algorithms import offline_results, online_results
from wkserver.algorithms.comparison import Comparison
from wkserver.algorithms.job import Job
from wkserver.algorithms.options import Options, read_options
from wkserver.algorithms.rounded_weights import DEPEND_ON_ELL, with_rounded_weights
from wkserver.errors import InputError, UndecidedError, unknown_name
from wkserver.instance import Instance
from wkserver.online.own import Builder, OwnAlgorithm, own_algorithm
from wkserver.result import Result

Runner = Callable[[Job], Result]
Algorithm = str | Builder | OwnAlgorithm
"""One of `ALGORITHMS`, or one's own online algorithm: a class, FILE.py:NAME or MODULE:NAME."""

_RUNNERS: dict[str, Runner] = {
    "optimum": offline_results.optimum,
    "lp": offline_results.lp,
    "rounding": offline_results.rounding,
    "sharp": offline_results.sharp,
    "scaling": offline_results.scaling,
    "online": online_results.online,
    "lru": online_results.lru,
    "work-function": online_results.work_function,
    "memoryless": online_results.memoryless,
    "fifo": online_results.fifo,
}
ALGORITHMS = tuple(_RUNNERS)
"""The names that `solve` and `compare` know."""


def solve(
    instance: Instance, algorithm: Algorithm = "optimum", **options: Unpack[Options]
) -> Result:
    """Run one of `ALGORITHMS` on the instance, with any of the `Options`.

    An online algorithm of one's own may stand for the name: a class that is built from the classes
    of servers and has `serve(point)`, or that class's name as "FILE.py:NAME" or "MODULE:NAME".

    Bad input raises `InputError`. When the time limit runs out, an algorithm that has an answer
    gives it, marked as not certified, and one that has none raises `UndecidedError`.

    >>> solve(Instance.of("1@10,1@1", "ab" * 20)).cost
    Fraction(11, 1)
    """
    return compare(instance, [algorithm], **options).results[0]


def compare(
    instance: Instance, algorithms: Algorithm | Iterable[Algorithm] = (), **options: Unpack[Options]
) -> Comparison:
    """Run the named algorithms as `solve` does, but solve (LP) only once for all of them.

    With no names, run all of `ALGORITHMS`. One that does not suit the instance, or that runs out
    of time, is then left out with its reason, and raises no error.

    >>> comparison = compare(Instance.of("1@10,1@1", "ab" * 20))
    >>> print(comparison["optimum"].cost, comparison["online"].cost)
    11 2
    """
    if isinstance(algorithms, str) or not isinstance(algorithms, Iterable):
        algorithms = [algorithms]
    names = list(algorithms)
    runners = _runners_for(names) or _RUNNERS
    job = Job(instance, read_options(instance, options))
    results = []
    left_out = {}
    for name, runner in runners.items():
        job.restart_clock()
        try:
            if job.settings.round_weights and name in DEPEND_ON_ELL:
                results.append(with_rounded_weights(job, name, runner))
            else:
                results.append(runner(job))
        except (InputError, UndecidedError) as error:
            if names:
                raise
            left_out[name] = str(error)
    return Comparison(tuple(results), left_out)


def resolve(algorithm: Algorithm) -> str | OwnAlgorithm:
    """One of `ALGORITHMS`, or else one's own, loaded. What is neither raises `InputError`."""
    if isinstance(algorithm, str) and ":" not in algorithm and not algorithm.endswith(".py"):
        if algorithm not in _RUNNERS:
            raise unknown_name("algorithm", algorithm, _RUNNERS)
        return str(algorithm)
    own = own_algorithm(algorithm)
    if own.name in _RUNNERS:  # Its result must not pass for that of the built-in one.
        return replace(own, name=f"own {own.name}")
    return own


def runner_for(algorithm: Algorithm) -> Runner:
    """The function that runs an algorithm. An unknown name raises `InputError`."""
    found = resolve(algorithm)
    return _RUNNERS[found] if isinstance(found, str) else partial(online_results.own, found)


def _runners_for(algorithms: list[Algorithm]) -> dict[str, Runner]:
    """By name, each algorithm once. Different ones of one name are numbered."""
    named: dict[str, str | OwnAlgorithm] = {}
    for algorithm in dict.fromkeys(map(resolve, algorithms)):
        if isinstance(algorithm, str):
            named[algorithm] = algorithm
            continue
        name, number = algorithm.name, 1
        while name in named:
            number += 1
            name = f"{algorithm.name} ({number})"
        named[name] = replace(algorithm, name=name)
    return {name: runner_for(algorithm) for name, algorithm in named.items()}
